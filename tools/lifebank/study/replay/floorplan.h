/* SPDX-License-Identifier: GPL-2.0 */
/* HotSpot's floorplan, for the areas of its blocks. */
#ifndef LIFEBANK_REPLAY_FLOORPLAN_H
#define LIFEBANK_REPLAY_FLOORPLAN_H

#include "lib/text.h"

#define FLOORPLAN_MAX_BLOCKS	4096

/**
 * struct floorplan - blocks of different names; at least one
 * @name: of the file
 * @count: of @blocks
 * @blocks: each with its share of the area of all
 */
struct floorplan {
	char *name;
	int count;
	struct block {
		char *name;
		double share;
	} *blocks;
};

/* Closes @text. Returns NULL if that is NULL, or once the cause has been reported. */
struct floorplan *floorplan_read(struct text *text);
void floorplan_free(struct floorplan *plan);

/* The share of the block called @name, or 0 if there is none. */
double floorplan_share(const struct floorplan *plan, const char *name);

#endif
