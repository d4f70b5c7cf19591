// SPDX-License-Identifier: GPL-2.0
/*
 * The host's half of the test board. It starts QEMU with the board wired in,
 * follows each CPU's frequency, and sets the temperatures that the guest reads.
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

#define MAX_ARGS	1024
#define MEMORY_MIB	1024
#define PIPE_BYTES	4096

static const char usage[] =
	"usage: host shape MACHINE\n"
	"       host firmware MACHINE CPUS THREADS ZONES\n"
	"       host real|virtual MACHINE CPUS THREADS ZONES QEMU [ARGUMENT...]";

static struct chip chip;
static int pstate_fd[BOARD_MAX_CPUS];
static unsigned int pstate_ports;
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
	page = mmap(NULL, BOARD_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, BOARD_OFFSET);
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
	if (chip.machine->wiring == WIRED_BY_DEVICE_TREE) {
		/* Arm has no ports, so its clock writes to the debugger's console. */
		add_arg("-semihosting-config");
		add_arg("enable=on,userspace=on,chardev=port%x", port);
	} else {
		add_arg("-device");
		add_arg("isa-debugcon,chardev=port%x,iobase=%#x", port, port);
	}
	return ends[0];
}

static void take_pstates(unsigned int index)
{
	struct board_cpu *cpu = &chip.page->wires.cpu[index];
	uint8_t states[PIPE_BYTES];
	ssize_t got;

	do {
		got = read(pstate_fd[index], states, sizeof(states));
		for (ssize_t i = 0; i < got && states[i] < MAX_STEPS; i++)
			cpu->khz = chip.machine->clusters->steps[states[i]].mhz * 1000;
	} while (got == sizeof(states));
}

static void read_clocks(void)
{
	for (unsigned int cpu = 0; cpu < pstate_ports; cpu++)
		take_pstates(cpu);
	chip_read_clocks(&chip);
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
	char rings[PIPE_BYTES];

	poll(&port, 1, 100);
	if (read(clock_fd, rings, sizeof(rings)) <= 0)
		return;
	to_ns = chip.page->guest_ns;
	if (to_ns <= from_ns)
		return;
	keep_pace(to_ns - from_ns);
	/* A change of frequency bears no time: on average it came half way. */
	chip_advance(&chip, from_ns + (to_ns - from_ns) / 2);
	read_clocks();
	chip_advance(&chip, to_ns);
}

static void step_real(uint64_t start_ns)
{
	sleep_until(clock_ns() + chip.page->settings.tick_ms * NS_PER_MS);
	read_clocks();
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

	while (chip.machine->wiring == WIRED_BY_PORTS && pstate_ports < chip.page->wires.cpus) {
		pstate_fd[pstate_ports] = wire_port(BOARD_PSTATE_PORT + pstate_ports);
		pstate_ports++;
	}
	chip_power_on(&chip);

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

/* The CPUs and zones of a machine that has a fixed number. */
static int print_shape(void)
{
	unsigned int cpus = 0, zones = 0;

	while (chip.machine->clusters[zones].cpus)
		cpus += chip.machine->clusters[zones++].cpus;
	printf("%u %u\n", cpus, zones);
	return 0;
}

int main(int argc, char **argv)
{
	struct board_wires wires = { 0 };
	bool device_tree;

	if (argc < 3)
		errx(2, "%s", usage);
	chip.machine = find_machine(argv[2]);
	device_tree = chip.machine->wiring == WIRED_BY_DEVICE_TREE;
	if (!strcmp(argv[1], "shape"))
		return print_shape();
	if (argc < 6)
		errx(2, "%s", usage);
	wires.cpus = count(argv[3], 1);
	wires.threads = count(argv[4], 1);
	wires.zones = count(argv[5], 0);
	if (wires.zones * wires.threads > wires.cpus)
		errx(2, "more zones than cores");

	if (!strcmp(argv[1], "firmware")) {
		if (device_tree)
			print_device_tree(chip.machine);
		else
			print_ssdt(chip.machine, &wires);
		return 0;
	}
	if (argc < 7 || (strcmp(argv[1], "real") && strcmp(argv[1], "virtual")))
		errx(2, "%s", usage);
	for (int i = 6; i < argc; i++) {
		if (!device_tree && !strcmp(argv[i - 1], "-append"))
			add_arg("memmap=%#x$%#x %s", BOARD_BYTES, BOARD_OFFSET, argv[i]);
		else
			add_arg("%s", argv[i]);
	}
	chip.page = wire_memory();
	chip.page->wires = wires;
	return run(!strcmp(argv[1], "virtual"));
}
