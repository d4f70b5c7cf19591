// SPDX-License-Identifier: GPL-2.0
/* The firmware that makes stock acpi-cpufreq and the ACPI thermal driver bind. */
#include <stdio.h>

#include "page.h"
#include "ssdt.h"

#define CRITICAL_C	170
#define LATENCY_US	10

static void print_cpu(unsigned int cpu)
{
	printf("External (\\_SB.CPUS.C%03X, ProcessorObj)\n", cpu);
	printf("Scope (\\_SB.CPUS.C%03X) {\n", cpu);
	puts("  Name (_PPC, 0)");
	puts("  Name (_PCT, Package () {");
	/* One port is both the control and the status register. */
	for (int i = 0; i < 2; i++)
		printf("    ResourceTemplate () { Register (SystemIO, 8, 0, %#x) },\n",
		       BOARD_PSTATE_PORT + cpu);
	puts("  })");
	puts("  Name (_PSS, Package () {");
	for (int state = 0; state < BOARD_PSTATES; state++) {
		int mhz = (BOARD_TOP_KHZ - state * BOARD_STEP_KHZ) / 1000;

		printf("    Package () { %d, %d, %d, %d, %d, %d },\n",
		       mhz, mhz * 10, LATENCY_US, LATENCY_US, state, state);
	}
	puts("  })");
	puts("}");
}

static void print_zone(unsigned int zone)
{
	printf("ThermalZone (\\_TZ.TZ%02X) {\n", zone);
	printf("  OperationRegion (SENS, SystemMemory, %#x, 4)\n", BOARD_ADDRESS + 4 * zone);
	puts("  Field (SENS, DWordAcc, NoLock, Preserve) { TEMP, 32 }");
	puts("  Method (_TMP) { Return (TEMP) }");
	printf("  Method (_CRT) { Return (%d) }\n", BOARD_DK_AT_0_C + CRITICAL_C * 10);
	puts("}");
}

void print_ssdt(unsigned int cpus, unsigned int zones)
{
	puts("DefinitionBlock (\"\", \"SSDT\", 2, \"LIFEBK\", \"BOARD\", 1) {");
	for (unsigned int cpu = 0; cpu < cpus; cpu++)
		print_cpu(cpu);
	for (unsigned int zone = 0; zone < zones; zone++)
		print_zone(zone);
	puts("}");
}
