/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that the policies know of a chip's cooling, and they learn it by watching.
 * Activity stands in for power: the busy share times the square of the speed.
 */
#ifndef _LIFEBANK_HEATING_H
#define _LIFEBANK_HEATING_H

#include <lifebank/purse.h>

/* A response under this is within a sensor's noise, and counts as slow. */
#define LB_QUICK_RESPONSE_MC	3000

/**
 * struct lb_trial - a large change of activity, and the answer to it
 * @samples: since the change; 0 while there is none
 * @activity: before it
 * @change: its size
 * @answer_mc: the largest move of the temperature since
 */
struct lb_trial {
	s32 samples;
	s32 activity;
	s32 change;
	s32 answer_mc;
};

/**
 * struct lb_heating - how hard the temperature answers to work
 * @response_mc: the rise within one sample, from idle to busy at the top step
 * @doubt_mc: by how much that rise has lately been steeper
 * @evidence: the weight of what @response_mc rests on
 * @delay: how many samples more than one that rise takes to show
 * @activity: of the last sample: a part
 * @temp_mc: of the last sample
 * @rise_mc: from the sample before to that one
 * @change: of activity, over the same time
 * @fading: the part by which a rise falls short of the one before, while work is steady
 * @interval_ms: the setting that all this was learned at
 * @trial: the one in progress
 * @was_blind: set this when a sample is missed, so that the gap teaches nothing
 */
struct lb_heating {
	s32 response_mc;
	s32 doubt_mc;
	s32 evidence;
	s32 delay;
	s32 activity;
	s32 temp_mc;
	s32 rise_mc;
	s32 change;
	s32 fading;
	s32 interval_ms;
	struct lb_trial trial;
	bool was_blind;
};

void lb_heating_learn(struct lb_heating *heating, const struct lb_view *view, s32 activity);

/* The temperature to fear after one more sample, busy at the part @speed of the top step. */
s32 lb_heating_next_mc(const struct lb_heating *heating, s32 speed);

/* How far it can be trusted to fall within that sample. */
s32 lb_heating_relief_mc(const struct lb_heating *heating, s32 speed);

/* The two together, erring on the hot side, and with the rise that is still under way. */
s32 lb_heating_worst_mc(const struct lb_heating *heating, s32 speed);

#endif
