// SPDX-License-Identifier: GPL-2.0
/* The firmware that makes stock acpi-cpufreq and the ACPI thermal driver bind. */
#include <stdio.h>

#include "machine.h"

#define CRITICAL_C	170
#define PORT_LATENCY_US	10
#define HIGHEST_PERF	255
#define HW_ALL		0xfe

/* From these the driver works out cpuinfo.max_freq. */
static void print_cppc(const struct machine *machine)
{
	unsigned int base_mhz = machine->clusters->steps->mhz;

	printf("  Name (_CPC, Package () { 23, 3, %d, %u, 1, 1,\n", HIGHEST_PERF,
	       HIGHEST_PERF * base_mhz / machine->turbo_mhz);
	for (int unused = 0; unused < 15; unused++)
		puts("    ResourceTemplate () { Register (SystemMemory, 0, 0, 0, 0) },");
	printf("    0, %u })\n", base_mhz);
}

/* A port takes the number of a P-state, and the MSR its megahertz. */
static void print_pstates(const struct machine *machine, unsigned int cpu)
{
	const struct step *steps = machine->clusters->steps;
	bool port = machine->wiring == WIRED_BY_PORTS;
	int latency_us = port ? PORT_LATENCY_US : 0;

	puts("  Name (_PPC, 0)");
	puts("  Name (_PCT, Package () {");
	/* One register is both the control and the status. */
	for (int i = 0; i < 2; i++)
		printf("    ResourceTemplate () { Register (%s, 0, %#x) },\n",
		       port ? "SystemIO, 8" : "FFixedHW, 0", port ? BOARD_PSTATE_PORT + cpu : 0);
	puts("  })");
	puts("  Name (_PSS, Package () {");
	for (unsigned int state = 0; steps[state].mhz; state++) {
		unsigned int mhz = steps[state].mhz, value = port ? state : mhz;

		printf("    Package () { %u, %u, %d, %d, %u, %u },\n",
		       mhz, mhz * 10, latency_us, latency_us, value, value);
	}
	puts("  })");
}

static void print_cpu(const struct machine *machine, unsigned int cpu, unsigned int threads)
{
	printf("External (\\_SB.CPUS.C%03X, ProcessorObj)\n", cpu);
	printf("Scope (\\_SB.CPUS.C%03X) {\n", cpu);
	print_pstates(machine, cpu);
	if (machine->turbo_mhz) {
		print_cppc(machine);
		/* A policy for each thread, and freqdomain_cpus for the core. */
		printf("  Name (_PSD, Package () { Package () { 5, 0, %u, %#x, %u } })\n",
		       cpu / threads, HW_ALL, threads);
	}
	puts("}");
}

static void print_zone(unsigned int zone)
{
	printf("ThermalZone (\\_TZ.TZ%02X) {\n", zone);
	printf("  OperationRegion (SENS, SystemMemory, %#x, 4)\n", BOARD_OFFSET + 4 * zone);
	puts("  Field (SENS, DWordAcc, NoLock, Preserve) { TEMP, 32 }");
	puts("  Method (_TMP) { Return (TEMP) }");
	printf("  Method (_CRT) { Return (%d) }\n", BOARD_DK_AT_0_C + CRITICAL_C * 10);
	puts("}");
}

void print_ssdt(const struct machine *machine, const struct board_wires *wires)
{
	puts("DefinitionBlock (\"\", \"SSDT\", 2, \"LIFEBK\", \"BOARD\", 1) {");
	/* Linux reads _CPC only if the firmware grants it. */
	if (machine->turbo_mhz)
		puts("Method (\\_SB._OSC, 4) { Return (Arg3) }");
	for (unsigned int cpu = 0; cpu < wires->cpus; cpu++)
		print_cpu(machine, cpu, wires->threads);
	for (unsigned int zone = 0; zone < wires->zones; zone++)
		print_zone(zone);
	puts("}");
}
