/* SPDX-License-Identifier: GPL-2.0 */
/* Which cores work next. It touches no file, so `lifebank plan level` runs it too. */
#ifndef LIFEBANK_CHOOSE_H
#define LIFEBANK_CHOOSE_H

#include <lifebank/types.h>

enum level_method { LEVEL_RICHEST, LEVEL_ROUND_ROBIN, NR_LEVEL_METHODS };

extern const char *const level_method_names[NR_LEVEL_METHODS];

/* @balance_s is -INFINITY for a core whose wear is not being counted. */
struct level_core {
	double balance_s;
	int node;
	bool chosen;
};

/* Choose @count of the cores on @node, or all that it has. @turn counts the periods. */
void level_choose(struct level_core *cores, int nr_cores, int node, int count,
		  enum level_method method, u64 turn);

/* @quota is how many of a node's @cores work at a time. */
struct level_node {
	int cores;
	double memory_bytes;
	double mean_balance_s;
	int quota;
};

/* Share @count out over as few nodes as hold it, first those with the work's memory. */
void level_share_out(struct level_node *nodes, int nr_nodes, int count);

#endif
