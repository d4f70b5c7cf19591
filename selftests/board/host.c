// SPDX-License-Identifier: GPL-2.0
/*
 * The host's half of the test board. It starts QEMU with the board wired in,
 * takes each P-state write, and sets the temperatures that the guest reads.
 *
 * With the virtual clock the guest's time is a count of instructions, and the
 * two run in lock step: the guest shows its time and then writes to the clock
 * port until the model has caught up. A port write costs it few instructions,
 * and none once the pipe is full, so a slow host hardly shows.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "chip.h"
#include "clock.h"
#include "ssdt.h"

#define MAX_ARGS	1024
#define MEMORY_MIB	1024
#define PIPE_BYTES	4096

static const char usage[] =
	"usage: host ssdt CPUS ZONES\n"
	"       host real|virtual CPUS THREADS ZONES QEMU [ARGUMENT...]";

static struct chip chip;
static int pstate_fd[BOARD_MAX_CPUS];
static char *qemu[MAX_ARGS];
static int qemu_count;

static __attribute__((format(printf, 1, 2))) void add_arg(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (qemu_count == MAX_ARGS - 1 || vasprintf(&qemu[qemu_count++], format, args) < 0)
		errx(1, "too many arguments for QEMU");
	va_end(args);
}

static unsigned int count(const char *text, unsigned int least)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	if (end == text || *end || value < least || value > BOARD_MAX_CPUS)
		errx(2, "'%s' is not a number from %u to %d", text, least, BOARD_MAX_CPUS);
	return value;
}

static struct board_page *wire_memory(void)
{
	int fd = memfd_create("guest", 0);
	void *page;

	if (fd < 0 || ftruncate(fd, (off_t)MEMORY_MIB << 20))
		err(1, "the guest's memory");
	page = mmap(NULL, BOARD_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, BOARD_ADDRESS);
	if (page == MAP_FAILED)
		err(1, "mmap");
	add_arg("-object");
	add_arg("memory-backend-file,id=ram,mem-path=/dev/fd/%d,share=on,size=%dM", fd, MEMORY_MIB);
	add_arg("-machine");
	add_arg("memory-backend=ram");
	add_arg("-m");
	add_arg("%d", MEMORY_MIB);
	return page;
}

/* Returns a descriptor that gives each byte written to @port. */
static int wire_port(unsigned int port)
{
	int ends[2];

	if (pipe2(ends, O_NONBLOCK))
		err(1, "pipe");
	if (port == BOARD_CLOCK_PORT)
		fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
	add_arg("-chardev");
	add_arg("file,id=port%x,path=/dev/fd/%d", port, ends[1]);
	add_arg("-device");
	add_arg("isa-debugcon,chardev=port%x,iobase=%#x", port, port);
	return ends[0];
}

/* Returns the last byte that has come, or -1. */
static int drain(int fd)
{
	uint8_t bytes[PIPE_BYTES];
	int last = -1;
	ssize_t got;

	do {
		got = read(fd, bytes, sizeof(bytes));
		if (got > 0)
			last = bytes[got - 1];
	} while (got == sizeof(bytes));
	return last;
}

static void take_pstates(void)
{
	for (unsigned int cpu = 0; cpu < chip.page->cpus; cpu++) {
		int state = drain(pstate_fd[cpu]);

		if (state >= 0 && state < BOARD_PSTATES)
			chip.pstate[cpu] = state;
	}
}

/* Hold the guest back for someone who is watching. Lost time is made up for a second. */
static void keep_pace(uint64_t step_ns)
{
	static uint64_t due_ns;
	double pace = chip.page->settings.pace;

	if (pace <= 0)
		return;
	due_ns += step_ns / pace;
	if (due_ns + NS_PER_S < clock_ns())
		due_ns = clock_ns();
	sleep_until(due_ns);
}

static void step_virtual(int clock_fd)
{
	struct pollfd port = { .fd = clock_fd, .events = POLLIN };
	uint64_t from_ns = chip.page->model_ns, to_ns;

	poll(&port, 1, 100);
	drain(clock_fd);
	to_ns = chip.page->guest_ns;
	if (to_ns <= from_ns)
		return;
	keep_pace(to_ns - from_ns);
	/* A P-state write bears no time: on average it came half way. */
	chip_advance(&chip, from_ns + (to_ns - from_ns) / 2);
	take_pstates();
	chip_advance(&chip, to_ns);
}

static void step_real(uint64_t start_ns)
{
	sleep_until(clock_ns() + chip.page->settings.tick_ms * NS_PER_MS);
	take_pstates();
	chip_advance(&chip, clock_ns() - start_ns);
}

static pid_t start_qemu(void)
{
	pid_t pid = fork();

	if (pid < 0)
		err(1, "fork");
	if (pid)
		return pid;
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	execvp(qemu[0], qemu);
	err(1, "%s", qemu[0]);
}

static int run(bool virtual)
{
	int clock_fd = wire_port(BOARD_CLOCK_PORT), status;
	uint64_t start_ns = clock_ns();
	pid_t pid;

	for (unsigned int cpu = 0; cpu < chip.page->cpus; cpu++)
		pstate_fd[cpu] = wire_port(BOARD_PSTATE_PORT + cpu);
	chip_reset(&chip);

	pid = start_qemu();
	while (waitpid(pid, &status, WNOHANG) != pid) {
		if (virtual)
			step_virtual(clock_fd);
		else
			step_real(start_ns);
	}
	if (WIFSIGNALED(status))
		errx(1, "QEMU died: %s", strsignal(WTERMSIG(status)));
	return WEXITSTATUS(status);
}

int main(int argc, char **argv)
{
	if (argc == 4 && !strcmp(argv[1], "ssdt")) {
		print_ssdt(count(argv[2], 0), count(argv[3], 0));
		return 0;
	}
	if (argc < 6 || (strcmp(argv[1], "real") && strcmp(argv[1], "virtual")))
		errx(2, "%s", usage);

	for (int i = 5; i < argc; i++) {
		if (!strcmp(argv[i - 1], "-append"))
			add_arg("memmap=%#x$%#x %s", BOARD_BYTES, BOARD_ADDRESS, argv[i]);
		else
			add_arg("%s", argv[i]);
	}
	chip.page = wire_memory();
	chip.page->cpus = count(argv[2], 1);
	chip.page->threads = count(argv[3], 1);
	chip.page->zones = count(argv[4], 0);
	if (chip.page->zones * chip.page->threads > chip.page->cpus)
		errx(2, "more zones than cores");
	return run(!strcmp(argv[1], "virtual"));
}
