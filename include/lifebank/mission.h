/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A core's mission profile: its time at each temperature and speed, from which
 * its age can be worked out again under any model.
 *
 * A fixed grid would not do. Wear rises by half across 5 K, and doubles with
 * 15 mV, so each cell keeps the means of what fell into it. Temperature is cut
 * into fixed bins. Within a bin each speed gets a cell, until they run out.
 * From then on, neighbours in speed share one where that matters least to wear.
 */
#ifndef _LIFEBANK_MISSION_H
#define _LIFEBANK_MISSION_H

#include <lifebank/wear.h>

/* A bin holds its upper edge and not its lower one, as in a rating's "up to 90 C". */
#define LB_MISSION_BIN_MC	5000
#define LB_MISSION_BINS		((LB_TEMP_MAX_MC - LB_TEMP_MIN_MC) / LB_MISSION_BIN_MC)

/* A core has 8 KiB in all, and its mission profile passes through sysfs in one page. */
#define LB_MISSION_CELLS	128

enum { LB_MEAN_HEAT, LB_MEAN_BUSY_HEAT, LB_MEAN_FREQ, LB_MEAN_VOLTAGE, LB_MEANS };

/* Read one with lb_mission_point(). */
struct lb_mission_cell {
	u64 time_ns;
	u32 means[LB_MEANS];
};

/**
 * struct lb_mission - all zeros is a new core's
 * @count: how many of @cells are in use
 * @peak_mc: the highest temperature, unless @count is 0
 * @price: the log of the error that earns a speed a cell of its own
 * @dither: rounds the means, so that a sample still counts after ten years
 * @error: what has been run up towards @price, a ratio
 * @keys: of each cell, in rising order: its bin, and then its speed
 * @cells: the time spent
 */
struct lb_mission {
	u32 count;
	s32 peak_mc;
	u32 price;
	u32 dither;
	u64 error;
	u32 keys[LB_MISSION_CELLS];
	struct lb_mission_cell cells[LB_MISSION_CELLS];
};

/* The temperature must be believable. */
void lb_mission_add(struct lb_mission *mission, const struct lb_point *point, u64 dt_ns);

/* Add all the time of another mission. */
void lb_mission_merge(struct lb_mission *mission, const struct lb_mission *other);

/* Shorten all cells in proportion, to @keep_ns in all if they have more. */
void lb_mission_shrink(struct lb_mission *mission, u64 keep_ns);

/* Whether a mission that comes from outside is safe to use. */
bool lb_mission_valid(const struct lb_mission *mission);

/*
 * The steady conditions that wear as cell number @cell did. The temperature is
 * a mean kinetic one, which counts the warmer moments for more, and so is the
 * busy share. A frequency or voltage of 0 was not known.
 */
struct lb_point lb_mission_point(const struct lb_mission *mission, u32 cell);

u64 lb_mission_time_ns(const struct lb_mission *mission);

/* Exact for a multiple of LB_MISSION_BIN_MC. Any other counts the whole bin that it cuts. */
u64 lb_mission_above_ns(const struct lb_mission *mission, s32 temp_mc);

/* The bin of a believable temperature. */
static inline u32 lb_mission_bin(s32 temp_mc)
{
	return (u32)lb_max(temp_mc - LB_TEMP_MIN_MC - 1, 0) / LB_MISSION_BIN_MC;
}

static inline s32 lb_mission_bin_floor_mc(u32 bin)
{
	return LB_TEMP_MIN_MC + (s32)bin * LB_MISSION_BIN_MC;
}

#endif
