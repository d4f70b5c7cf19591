// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/choose.h"
#include "lib/util.h"

const char *const level_method_names[NR_LEVEL_METHODS] = {
	[LEVEL_RICHEST] = "richest",
	[LEVEL_ROUND_ROBIN] = "round_robin",
};

struct candidate {
	struct level_core *core;
	double balance_s;
	int place;
};

/* Round robin settles ties, so cores that are all blind still take turns. */
static int by_merit(const void *left, const void *right)
{
	const struct candidate *a = left, *b = right;

	if (a->balance_s != b->balance_s)
		return a->balance_s > b->balance_s ? -1 : 1;
	return a->place - b->place;
}

void level_choose(struct level_core *cores, int nr_cores, int node, int count,
		  enum level_method method, u64 turn)
{
	struct candidate *queue = xcalloc(nr_cores, sizeof(*queue));
	int length = 0;

	for (int i = 0; i < nr_cores; i++) {
		if (cores[i].node == node)
			queue[length++].core = &cores[i];
	}
	for (int i = 0; i < length; i++) {
		int head = turn % length * count % length;

		queue[i].place = (i - head + length) % length;
		queue[i].balance_s = method == LEVEL_RICHEST ? queue[i].core->balance_s : 0;
	}
	qsort(queue, length, sizeof(*queue), by_merit);
	for (int i = 0; i < length; i++)
		queue[i].core->chosen = i < count;
	free(queue);
}

static bool is_better_home(const struct level_node *a, const struct level_node *b)
{
	if (a->memory_bytes != b->memory_bytes)
		return a->memory_bytes > b->memory_bytes;
	return a->mean_balance_s > b->mean_balance_s;
}

void level_share_out(struct level_node *nodes, int nr_nodes, int count)
{
	struct level_node *end = nodes + nr_nodes, *node, *best;
	int room = 0;

	for (node = nodes; node < end; node++)
		node->quota = 0;
	while (room < count) {
		best = NULL;
		for (node = nodes; node < end; node++) {
			if (node->cores && !node->quota && (!best || is_better_home(node, best)))
				best = node;
		}
		if (!best)
			return;
		best->quota = best->cores;
		room += best->cores;
	}

	/* Rest the same share of every home node, so that they age alike. */
	for (; room > count; room--) {
		best = nodes;
		for (node = nodes; node < end; node++) {
			if (!best->quota || node->quota * best->cores > best->quota * node->cores)
				best = node;
		}
		best->quota--;
	}
}
