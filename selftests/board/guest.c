// SPDX-License-Identifier: GPL-2.0
/* The guest's half of the test board: the command `board`. */
#include <err.h>
#include <fcntl.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __x86_64__
#include <sys/io.h>
#endif

#include "burn.h"
#include "clock.h"
#include "page.h"

#define LOAD_PERIOD_NS	(4 * NS_PER_MS)
#define BLOCK_BYTES	4096

static const char usage[] =
	"usage: board get NAME[,NAME...] [CPU]\n"
	"       board watch NAME[,NAME...] STEP_MS COUNT CPU...    a line after each step\n"
	"       board set NAME VALUE [CPU...]\n"
	"       board restart | reset        zero the sums | also restore every default\n"
	"       board load PERCENT           until killed\n"
	"       board play | spread STEP_MS PERCENT...    here | on every CPU\n"
	"       board bursts SLEEP_MS BURST_MS COUNT\n"
	"       board io DEVICE WORK_MS SECONDS    read a block, work, and so on\n"
	"       board clock";

#define SETTING(name)	{ #name, offsetof(struct board_page, settings.name), false }
#define CORE(name)	{ #name, offsetof(struct board_page, core[0].name), true }
#define SUM(name)	{ #name, offsetof(struct board_page, core[0].sums.name), true }

static const struct {
	const char *name;
	size_t offset;
	bool per_core;
} fields[] = {
	SETTING(idle_c), SETTING(rise_c), SETTING(shared), SETTING(tau_s), SETTING(qual_c),
	SETTING(income), SETTING(em_only), SETTING(pace), SETTING(tick_ms),
	CORE(held_c), CORE(temp_c), CORE(khz), CORE(rate),
	SUM(elapsed_s), SUM(age_s), SUM(balance_s), SUM(min_balance_s), SUM(busy_s),
	SUM(work_s), SUM(boost_s), SUM(peak_c),
};

/* NULL on mock hardware, where only the load works. */
static struct board_page *page;

static void map_page(void)
{
	int fd = open("/dev/mem", O_RDWR);

	page = mmap(NULL, BOARD_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, BOARD_ADDRESS);
	if (page == MAP_FAILED)
		err(1, "/dev/mem");
	close(fd);
}

static double number(const char *text)
{
	char *end;
	double value = strtod(text, &end);

	if (end == text || *end)
		errx(2, "'%s' is not numeric", text);
	return value;
}

static double *field(const char *name, unsigned int cpu)
{
	if (cpu >= page->wires.cpus)
		errx(2, "no CPU %u", cpu);
	for (size_t i = 0; i < sizeof(fields) / sizeof(*fields); i++) {
		size_t core = fields[i].per_core ? cpu / page->wires.threads : 0;

		if (!strcmp(name, fields[i].name))
			return (double *)((char *)page + fields[i].offset +
					  core * sizeof(struct board_core));
	}
	errx(2, "the board has no '%s'", name);
}

/* The host may be in the middle of a step, so see two go by. */
static void wait_for_host(void)
{
	for (int steps = 0; steps < 2 || page->restart; steps++) {
		uint64_t seen_ns = page->model_ns;

		while (page->model_ns == seen_ns)
			sleep_until(clock_ns() + 2 * NS_PER_MS);
	}
}

static void get(const char *names, unsigned int cpu, char end)
{
	char copy[256], *rest = copy;

	snprintf(copy, sizeof(copy), "%s", names);
	while (rest) {
		double value = *field(strsep(&rest, ","), cpu);

		printf("%.10g%c", value, rest ? ' ' : end);
	}
}

static void watch(const char *names, uint64_t step_ns, int count, char **cpus)
{
	for (uint64_t due_ns = clock_ns() + step_ns; count > 0; count--, due_ns += step_ns) {
		sleep_until(due_ns);
		for (char **cpu = cpus; *cpu; cpu++)
			get(names, number(*cpu), cpu[1] ? ' ' : '\n');
		fflush(stdout);
	}
}

static void set(const char *name, double value, char **cpus)
{
	for (unsigned int cpu = 0; !cpus[0] && cpu < page->wires.cpus; cpu++)
		*field(name, cpu) = value;
	for (; *cpus; cpus++)
		*field(name, number(*cpus)) = value;
	wait_for_host();
}

static void restart(enum board_restart what)
{
	page->restart = what;
	wait_for_host();
}

/* Tell the board of time spent busy, and return it as time at full speed. */
static double account(uint64_t busy_ns)
{
	unsigned int index = sched_getcpu();
	struct board_cpu *cpu;
	uint64_t khz;

	if (!page)
		return busy_ns;
	cpu = &page->wires.cpu[index];
	khz = board_core_khz(&page->wires, index);
	cpu->busy_ns += busy_ns;
	cpu->cycles += busy_ns * khz / NS_PER_MS;
	return (double)busy_ns * khz / cpu->top_khz;
}

/* Do @work_ns of work at the top frequency, or as much as fits before @end_ns. */
static void work(double work_ns, uint64_t end_ns)
{
	static double ahead_ns;
	uint64_t now_ns = clock_ns();

	work_ns -= ahead_ns;
	while (work_ns > 0 && now_ns < end_ns) {
		uint64_t from_ns = now_ns;

		burn_slice();
		now_ns = clock_ns();
		work_ns -= account(now_ns - from_ns);
	}
	ahead_ns = work_ns < 0 && now_ns < end_ns ? -work_ns : 0;
}

/* Demand is a share of full speed, and what is not served in its period is lost. */
static void load(double percent, uint64_t from_ns, uint64_t until_ns)
{
	for (uint64_t end_ns = from_ns; end_ns < until_ns;) {
		uint64_t period_ns = MIN(LOAD_PERIOD_NS, until_ns - end_ns);

		end_ns += period_ns;
		work(percent < 100 ? percent / 100 * period_ns : NS_PER_S, end_ns);
		if (clock_ns() < end_ns)
			sleep_until(end_ns);
	}
}

static void play(uint64_t from_ns, uint64_t step_ns, char **percents)
{
	for (; *percents; from_ns += step_ns)
		load(number(*percents++), from_ns, from_ns + step_ns);
}

/* CPUs that wake together, and with the tick, cost the emulator a third as much. */
static void play_everywhere(uint64_t step_ns, char **percents)
{
	uint64_t from_ns = roundup(clock_ns(), LOAD_PERIOD_NS);
	cpu_set_t set;

	for (long cpu = sysconf(_SC_NPROCESSORS_ONLN); cpu--;) {
		if (fork())
			continue;
		CPU_ZERO(&set);
		CPU_SET(cpu, &set);
		if (sched_setaffinity(0, sizeof(set), &set))
			err(1, "CPU %ld", cpu);
		play(from_ns, step_ns, percents);
		return;
	}
	while (wait(NULL) > 0)
		;
}

/* Unlike a load of 0, the sleep is unbroken. */
static void bursts(uint64_t sleep_ns, uint64_t burst_ns, int count)
{
	while (count-- > 0) {
		sleep_until(clock_ns() + sleep_ns);
		work(INFINITY, clock_ns() + burst_ns);
	}
}

/* A read that bypasses the page cache leaves its CPU in iowait. */
static void read_and_work(const char *device, double work_ns, uint64_t end_ns)
{
	static _Alignas(BLOCK_BYTES) char block[BLOCK_BYTES];
	int fd = open(device, O_RDONLY | O_DIRECT);

	while (clock_ns() < end_ns) {
		if (fd < 0 || pread(fd, block, sizeof(block), 0) != sizeof(block))
			err(1, "%s", device);
		work(work_ns, end_ns);
	}
}

/* Write a byte to the host's pipe. */
static void ring(void)
{
#ifdef __x86_64__
	outb(0, BOARD_CLOCK_PORT);
#elif defined(__aarch64__)
	/* Semihosting's SYS_WRITEC. */
	register long call asm("x0") = 3;
	register const char *byte asm("x1") = "";

	asm volatile("hlt 0xf000" : "+r"(call) : "r"(byte) : "memory");
#else
	register long call asm("r0") = 3;
	register const char *byte asm("r1") = "";

	/* In Thumb, which Debian's compiler defaults to. */
	asm volatile("svc 0xab" : "+r"(call) : "r"(byte) : "memory");
#endif
}

/* The guest's side of the lock step that host.c describes. */
static void run_clock(void)
{
	struct sched_param first = { .sched_priority = 1 };

#ifdef __x86_64__
	if (ioperm(BOARD_CLOCK_PORT, 1, 1))
		err(1, "the clock's port");
#endif
	if (sched_setscheduler(0, SCHED_FIFO, &first))
		err(1, "the clock");
	for (;;) {
		uint64_t now_ns = clock_ns();

		page->guest_ns = now_ns;
		while (page->model_ns < now_ns)
			ring();
		sleep_until(now_ns + page->settings.tick_ms * NS_PER_MS);
	}
}

int main(int argc, char **argv)
{
	const char *verb = argc > 1 ? argv[1] : "";
	const char *hardware = getenv("HARDWARE");

	if (hardware && strcmp(hardware, "mock"))
		map_page();

	if (!strcmp(verb, "load") && argc == 3)
		load(number(argv[2]), clock_ns(), UINT64_MAX);
	else if (!strcmp(verb, "play") && argc > 3)
		play(clock_ns(), number(argv[2]) * NS_PER_MS, argv + 3);
	else if (!strcmp(verb, "spread") && argc > 3)
		play_everywhere(number(argv[2]) * NS_PER_MS, argv + 3);
	else if (!strcmp(verb, "bursts") && argc == 5)
		bursts(number(argv[2]) * NS_PER_MS, number(argv[3]) * NS_PER_MS, number(argv[4]));
	else if (!strcmp(verb, "io") && argc == 5)
		read_and_work(argv[2], number(argv[3]) * NS_PER_MS,
			      clock_ns() + number(argv[4]) * NS_PER_S);
	else if (!page)
		errx(2, "on mock hardware there are only the loads");
	else if (!strcmp(verb, "get") && (argc == 3 || argc == 4))
		get(argv[2], argc == 4 ? number(argv[3]) : 0, '\n');
	else if (!strcmp(verb, "watch") && argc >= 6)
		watch(argv[2], number(argv[3]) * NS_PER_MS, number(argv[4]), argv + 5);
	else if (!strcmp(verb, "set") && argc >= 4)
		set(argv[2], number(argv[3]), argv + 4);
	else if (!strcmp(verb, "restart"))
		restart(BOARD_RESTART_SUMS);
	else if (!strcmp(verb, "reset"))
		restart(BOARD_RESTART_ALL);
	else if (!strcmp(verb, "clock"))
		run_clock();
	else
		errx(2, "%s", usage);
	return 0;
}
