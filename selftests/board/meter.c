// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: meter SECONDS idle|bursty|busy
 *
 * Spin on the last CPU, put that load on the others, and print the slices of
 * work done by all. The virtual clock counts the instructions of every CPU, so
 * each one that the kernel runs, anywhere, comes out of this figure.
 */
#include <err.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "burn.h"
#include "clock.h"

/* Prime to the tick, so that a governor sees every phase. */
#define PERIOD_NS	4300000
#define BURST_PERIODS	25

static atomic_ullong slices;

static void burn(int count)
{
	while (count--) {
		burn_slice();
		slices++;
	}
}

static void *busy(void *unused __attribute__((unused)))
{
	for (;;)
		burn(1);
	return NULL;
}

static void *bursty(void *unused __attribute__((unused)))
{
	uint64_t start_ns = clock_ns();

	for (uint64_t period = 1;; period++) {
		burn(period / BURST_PERIODS % 2 ? 8 : 1);
		sleep_until(start_ns + period * PERIOD_NS);
	}
	return NULL;
}

/* A thread that is started next stays there. */
static void move_to(int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	if (sched_setaffinity(0, sizeof(set), &set))
		err(1, "CPU %d", cpu);
}

static uint64_t spin(uint64_t for_ns)
{
	uint64_t before = slices, end_ns = clock_ns() + for_ns;

	while (clock_ns() < end_ns)
		burn(1);
	return slices - before;
}

int main(int argc, char **argv)
{
	int last = sysconf(_SC_NPROCESSORS_ONLN) - 1;
	pthread_t thread;

	if (argc != 3)
		errx(2, "usage: meter SECONDS idle|bursty|busy");
	for (int cpu = 0; cpu < last && strcmp(argv[2], "idle"); cpu++) {
		move_to(cpu);
		if (pthread_create(&thread, NULL, strcmp(argv[2], "busy") ? bursty : busy, NULL))
			errx(1, "cannot start a thread");
	}
	move_to(last);
	spin(NS_PER_S);
	printf("%llu\n", (unsigned long long)spin(strtoul(argv[1], NULL, 10) * NS_PER_S));
	return 0;
}
