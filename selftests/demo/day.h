/* SPDX-License-Identifier: GPL-2.0 */
#ifndef DEMO_DAY_H
#define DEMO_DAY_H

#define STEPS_PER_HOUR	6
#define STEPS		(24 * STEPS_PER_HOUR)

#define CORES		4

/* Ten minutes of the day last this long on the board, and the module samples this often. */
#define STEP_MS		240
#define INTERVAL_MS	20
#define TIME_SCALE	(3600.0 * 1000 / STEPS_PER_HOUR / STEP_MS)

#endif
