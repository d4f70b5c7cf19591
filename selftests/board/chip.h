/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BOARD_CHIP_H
#define BOARD_CHIP_H

#include "machine.h"

struct chip {
	const struct machine *machine;
	struct board_page *page;
	struct {
		uint64_t busy_ns, cycles;
	} counted[BOARD_MAX_CPUS];
};

/* Every CPU at its fastest stock step, and then a reset. */
void chip_power_on(struct chip *chip);

void chip_read_clocks(struct chip *chip);

/* Heat and wear every core up to @now_ns, at the frequencies last read. */
void chip_advance(struct chip *chip, uint64_t now_ns);

#endif
