/* SPDX-License-Identifier: GPL-2.0 */
/* The start of the board's page: the part that the guest's firmware and kernel use too. */
#ifndef BOARD_WIRES_H
#define BOARD_WIRES_H

#ifdef __KERNEL__
#include <linux/types.h>
#define BOARD_COUNTER		u64
#else
#include <stdatomic.h>
#include <stdint.h>
#define BOARD_COUNTER		atomic_ullong
#endif

/* Where the page lies in the guest's RAM, and where that starts on QEMU's Arm machine. */
#define BOARD_OFFSET		0x10000000
#define BOARD_ARM_RAM		0x40000000
#ifdef __x86_64__
#define BOARD_ADDRESS		BOARD_OFFSET
#else
#define BOARD_ADDRESS		(BOARD_ARM_RAM + BOARD_OFFSET)
#endif
#define BOARD_BYTES		0x10000
#define BOARD_MAX_CPUS		64

#define BOARD_COMPATIBLE	"lifebank,board"

/* ACPI counts tenths of a kelvin, and Linux takes this many for 0 C. */
#define BOARD_DK_AT_0_C		2732

struct board_cpu {
	BOARD_COUNTER busy_ns;		/* under the test's load */
	BOARD_COUNTER cycles;		/* delivered to that load */
	uint32_t khz;			/* what it asks of its core's clock */
	uint32_t top_khz;		/* full speed, with boost */
	uint32_t clock;			/* on Arm, the first CPU of its cluster */
};

struct board_wires {
	uint32_t zone_dk[BOARD_MAX_CPUS];	/* what the sensors read; first, for the SSDT */
	uint32_t cpus;
	uint32_t threads;			/* of one core */
	uint32_t zones;
	uint32_t base_khz;			/* of the P-state that turbo hides in */
	struct board_cpu cpu[BOARD_MAX_CPUS];
};

/* A core runs as fast as its fastest thread asks, even if that thread is idle. */
static inline uint32_t board_core_khz(const struct board_wires *wires, unsigned int cpu)
{
	unsigned int first = cpu - cpu % wires->threads;
	uint32_t khz = 0;

	for (cpu = first; cpu < first + wires->threads; cpu++)
		if (wires->cpu[cpu].khz > khz)
			khz = wires->cpu[cpu].khz;
	return khz;
}

#endif
