// SPDX-License-Identifier: GPL-2.0
/* The machines that the board can be. Their steps are the real chips'; their heat is made up. */
#include <err.h>
#include <string.h>

#include "machine.h"

#define RK3588J_A76	{ { 2016, 950000, true }, { 1608, 787500, false }, \
			  { 1416, 762500, false }, { 1200, 750000, false } }

static const struct machine machines[] = {
	{
		.name = "acpi", .wiring = WIRED_BY_PORTS, .idle_c = 45, .rise_c = 60,
		.clusters = { { .steps = {
			{ .mhz = 3600 }, { .mhz = 3500 }, { .mhz = 3400 }, { .mhz = 3300 },
			{ .mhz = 3200 }, { .mhz = 3100 }, { .mhz = 3000 }, { .mhz = 2900 },
			{ .mhz = 2800 }, { .mhz = 2700 }, { .mhz = 2600 }, { .mhz = 2500 },
			{ .mhz = 2400 }, { .mhz = 2300 }, { .mhz = 2200 }, { .mhz = 2100 },
			{ .mhz = 2000 }, { .mhz = 1900 }, { .mhz = 1800 }, { .mhz = 1700 },
			{ .mhz = 1600 }, { .mhz = 1500 }, { .mhz = 1400 }, { .mhz = 1300 },
			{ .mhz = 1200 },
		} } },
	}, {
		.name = "epyc", .wiring = WIRED_BY_MSRS, .turbo_mhz = 3800,
		.idle_c = 45, .rise_c = 60, .shared = 0.5,
		.clusters = { { .steps = { { .mhz = 3250 }, { .mhz = 2300 }, { .mhz = 1500 } } } },
	}, {
		.name = "rk3588j", .wiring = WIRED_BY_DEVICE_TREE,
		.idle_c = 45, .rise_c = 35, .shared = 0.5,
		.clusters = {
			{ "littlecore-thermal", 4, { { 1704, 937500, true }, { 1296, 775000, false },
						     { 1200, 750000, false } } },
			{ "bigcore0-thermal", 2, RK3588J_A76 },
			{ "bigcore2-thermal", 2, RK3588J_A76 },
		},
	}, {
		.name = "am335x", .wiring = WIRED_BY_DEVICE_TREE, .idle_c = 75, .rise_c = 35,
		.clusters = {
			{ "cpu-thermal", 1, { { 1000, 1325000, false }, { 800, 1260000, false },
					      { 720, 1200000, false }, { 600, 1100000, false },
					      { 300, 950000, false } } },
		},
	},
};

const struct machine *find_machine(const char *name)
{
	for (size_t i = 0; i < sizeof(machines) / sizeof(*machines); i++)
		if (!strcmp(name, machines[i].name))
			return &machines[i];
	errx(2, "no machine is named '%s'", name);
}

const struct cluster *cluster_of(const struct machine *machine, unsigned int cpu)
{
	const struct cluster *cluster = machine->clusters;

	while (cluster[1].cpus && cpu >= cluster->cpus)
		cpu -= cluster++->cpus;
	return cluster;
}

const struct step *stock_step(const struct cluster *cluster)
{
	const struct step *step = cluster->steps;

	while (step->overdrive)
		step++;
	return step;
}
