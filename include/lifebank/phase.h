/* SPDX-License-Identifier: GPL-2.0 */
/* Hot phases: stretches in which a core wears faster than income, or would like to. */
#ifndef _LIFEBANK_PHASE_H
#define _LIFEBANK_PHASE_H

#include <lifebank/purse.h>

#define LB_PHASE_MAX_NS ((s64)(366 * LB_NS_PER_DAY))

/**
 * struct lb_phase - the present hot phase, and what the past ones were like
 * @hot_ns: from its start to its last hot sample; 0 between phases
 * @cool_ns: since that sample; 0 between phases
 * @paused_ns: the pauses within @hot_ns
 * @length_ns: what a phase is expected to last; 0 until one has ended
 * @last_ns: what the last one lasted
 * @saved_ns: the funds that the present run of like phases has put by
 * @regular: the last two were alike
 */
struct lb_phase {
	s64 hot_ns;
	s64 cool_ns;
	s64 paused_ns;
	s64 length_ns;
	s64 last_ns;
	s64 saved_ns;
	bool regular;
};

void lb_phase_learn(struct lb_phase *phase, const struct lb_view *view);

/* What is left of a phase of @length_ns, or with 0 of the learned length. Always positive. */
s64 lb_phase_left_ns(const struct lb_phase *phase, const struct lb_view *view, s64 length_ns);

#endif
