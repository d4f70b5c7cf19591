// SPDX-License-Identifier: GPL-2.0
/* What QEMU's device tree lacks for stock cpufreq-dt and thermal-of to bind. */
#include <stdio.h>

#include "machine.h"

#define LATENCY_NS	40000
#define PASSIVE_C	160

/* Clear of those that QEMU has given out. */
enum phandle { SOC = 0x100, OPPS = 0x200, TRIP = 0x300 };

static void print_opps(const struct cluster *cluster, int index)
{
	printf("opp-table-%d { phandle = <%d>;\n", index, OPPS + index);
	puts("  compatible = \"operating-points-v2\"; opp-shared;");
	for (const struct step *step = cluster->steps; step->mhz; step++) {
		printf("  opp-%u000000 { opp-hz = /bits/ 64 <%u000000>;\n", step->mhz, step->mhz);
		printf("    opp-microvolt = <%u>; clock-latency-ns = <%d>; %s};\n", step->uv,
		       LATENCY_NS, step->overdrive ? "turbo-mode; " : "");
	}
	puts("};");
}

/* A clock has the number of its cluster's first CPU. */
static void print_cpus(const struct cluster *cluster, int index, unsigned int first)
{
	for (unsigned int cpu = first; cpu < first + cluster->cpus; cpu++) {
		printf("cpu%u: cpu@%u { #cooling-cells = <2>;\n", cpu, cpu);
		printf("  clocks = <%d %u>; operating-points-v2 = <%d>; };\n", SOC, first,
		       OPPS + index);
	}
}

static void print_zone(const struct cluster *cluster, int index, unsigned int first)
{
	printf("%s { thermal-sensors = <%d %d>;\n", cluster->zone, SOC, index);
	puts("  polling-delay = <0>; polling-delay-passive = <100>;");
	printf("  trips { alert { phandle = <%d>; type = \"passive\";\n", TRIP + index);
	printf("    temperature = <%d>; hysteresis = <2000>; }; };\n", PASSIVE_C * 1000);
	printf("  cooling-maps { map0 { trip = <%d>;\n", TRIP + index);
	printf("    cooling-device = <&cpu%u 0xffffffff 0xffffffff>; }; }; };\n", first);
}

void print_device_tree(const struct machine *machine)
{
	unsigned int address = BOARD_ARM_RAM + BOARD_OFFSET, first = 0;

	puts("/ { reserved-memory { #address-cells = <2>; #size-cells = <2>; ranges;");
	printf("  board@%x { reg = <0 %#x 0 %#x>; no-map; }; };\n", address, address, BOARD_BYTES);
	printf("soc { phandle = <%d>; compatible = \"%s\";\n", SOC, BOARD_COMPATIBLE);
	puts("  #clock-cells = <1>; #thermal-sensor-cells = <1>; }; };");

	for (int i = 0; machine->clusters[i].cpus; first += machine->clusters[i++].cpus) {
		puts("/ {");
		print_opps(&machine->clusters[i], i);
		puts("cpus {");
		print_cpus(&machine->clusters[i], i, first);
		puts("}; thermal-zones {");
		print_zone(&machine->clusters[i], i, first);
		puts("}; };");
	}
}
