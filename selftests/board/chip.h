/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BOARD_CHIP_H
#define BOARD_CHIP_H

#include "page.h"

struct chip {
	struct board_page *page;
	uint8_t pstate[BOARD_MAX_CPUS];
	uint64_t counted_busy_ns[BOARD_MAX_CPUS];
};

/* The reference chip, idle and cold. */
void chip_reset(struct chip *chip);

/* Heat and wear every core up to @now_ns, at the P-states now set. */
void chip_advance(struct chip *chip, uint64_t now_ns);

#endif
