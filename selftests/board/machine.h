/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BOARD_MACHINE_H
#define BOARD_MACHINE_H

#include <stdbool.h>

#include "page.h"

#define MAX_STEPS	25
#define MAX_CLUSTERS	3

struct step {
	unsigned int mhz;
	unsigned int uv;	/* 0: estimated from the frequency */
	bool overdrive;
};

struct cluster {
	const char *zone;
	unsigned int cpus;
	struct step steps[MAX_STEPS + 1];	/* from the fastest, up to an empty one */
};

/* How the guest's cpufreq driver reaches the clocks. */
enum wiring {
	WIRED_BY_PORTS,		/* an I/O port for each CPU, which the host reads */
	WIRED_BY_MSRS,		/* kmod/msrs.c */
	WIRED_BY_DEVICE_TREE,	/* kmod/soc.c */
};

/*
 * With a device tree, each cluster has a clock and a zone, and all share one
 * heat sink. Otherwise the one cluster stands for as many CPUs as a test asks
 * for, and each zone is a socket with its own sink.
 */
struct machine {
	const char *name;
	enum wiring wiring;
	unsigned int turbo_mhz;		/* hidden in the fastest step, or 0 */
	double idle_c, rise_c, shared;	/* see struct board_settings */
	struct cluster clusters[MAX_CLUSTERS + 1];
};

/* Exits if there is none. */
const struct machine *find_machine(const char *name);

const struct cluster *cluster_of(const struct machine *machine, unsigned int cpu);

/* The fastest step that is not overdrive. */
const struct step *stock_step(const struct cluster *cluster);

/* Print the source of the firmware's part: an ACPI table, or nodes for a device tree. */
void print_ssdt(const struct machine *machine, const struct board_wires *wires);
void print_device_tree(const struct machine *machine);

#endif
