// SPDX-License-Identifier: GPL-2.0
/* Learn how hard, and how late, the temperature answers to work. */
#include <lifebank/heating.h>

/* Until work has changed, take the die for slow. A quick one then swings, and shows itself. */
#define ASSUMED_RISE_MC		60000
#define ASSUMED_LAG_MS		10000

/* The guard cannot afford that, and takes it for quick. */
#define FEARED_RESPONSE_MC	30000

/* Smaller changes of activity say more about the sensor's noise than about the die. */
#define TELLING_CHANGE		(LB_UNIT / 8)
#define TELLING_RISE_MC		1000
#define FIRST_EVIDENCE		(LB_UNIT / 64)
#define AMPLE_EVIDENCE		(2 * LB_UNIT)
#define MOST_EVIDENCE		(4 * LB_UNIT)

/* No work heats a die this steeply. Such a jump has another cause, like a change of sensor. */
#define WILDEST_RESPONSE_MC	150000

#define DOUBT_SAMPLES		256

/* Samples to wait for a reading to move. A daemon may feed one every few seconds. */
#define LONGEST_WAIT		64

static void start_afresh(struct lb_heating *heating, const struct lb_view *view, s32 activity)
{
	s32 interval_ms = view->config->settings.interval_ms;

	*heating = (struct lb_heating){
		.response_mc = ASSUMED_RISE_MC * interval_ms / (interval_ms + ASSUMED_LAG_MS),
		.evidence = FIRST_EVIDENCE,
		.interval_ms = interval_ms,
		.activity = activity,
		.temp_mc = view->point->temp_mc,
	};
}

/* A running least-squares fit of answer to change. The delay errs on the long side. */
static void close_trial(struct lb_heating *heating)
{
	struct lb_trial *trial = &heating->trial;
	s32 square = lb_times(trial->change, trial->change);
	s32 response_mc = lb_level_of(trial->answer_mc, trial->change);

	if (response_mc <= WILDEST_RESPONSE_MC) {
		heating->response_mc += lb_mul_div_signed(response_mc - heating->response_mc,
							  square, heating->evidence + square);
		heating->evidence = lb_min(heating->evidence + square, MOST_EVIDENCE);
		heating->delay = lb_max(trial->samples - 2, heating->delay - 1);
	}
	*trial = (struct lb_trial){ 0 };
}

/* A burst that is over, and never showed. Whatever moves the reading next is not its answer. */
static bool went_unanswered(const struct lb_heating *heating, s32 activity)
{
	return heating->trial.samples > 1 + heating->delay &&
	       lb_abs(activity - heating->trial.activity) < TELLING_CHANGE;
}

/* The answer may come a sample late, or whenever the sensor is next read. */
static void continue_trial(struct lb_heating *heating, s32 activity, s32 rise_mc)
{
	struct lb_trial *trial = &heating->trial;
	/* A slow die would have gone on rising anyway; only the rest answers the change. */
	s32 answer_mc = lb_min(lb_abs(rise_mc), lb_abs(rise_mc - heating->rise_mc));

	trial->change = lb_max(trial->change, lb_abs(activity - trial->activity));
	trial->answer_mc = lb_max(trial->answer_mc, answer_mc);
	if (++trial->samples > 1 && trial->answer_mc)
		close_trial(heating);
	else if (trial->samples > LONGEST_WAIT || went_unanswered(heating, activity))
		*trial = (struct lb_trial){ 0 };
}

/*
 * The die is at least as quick as it has been seen to be. The first trial may
 * have caught only the start of its answer, and under a steady load no other
 * follows. So a climb still counts after it, if it lasts too long to be noise.
 */
static s32 least_response_mc(const struct lb_heating *heating, s32 rise_mc)
{
	if (heating->evidence >= AMPLE_EVIDENCE)
		return 0;
	if (heating->evidence == FIRST_EVIDENCE)
		return lb_min(lb_abs(rise_mc), LB_QUICK_RESPONSE_MC);
	return lb_clamp(lb_min(rise_mc, heating->rise_mc), 0, LB_QUICK_RESPONSE_MC);
}

/* What a change of work explains is taken out, unless that would be most of the rise. */
static void learn_fading(struct lb_heating *heating, s32 change, s32 rise_mc)
{
	s32 last_mc = lb_abs(heating->rise_mc), answer_mc, kept;

	if (last_mc < TELLING_RISE_MC)
		return;
	answer_mc = lb_times(heating->response_mc, heating->delay ? heating->change : change);
	if (lb_abs(answer_mc) > 2 * last_mc)
		return;
	rise_mc -= answer_mc;
	kept = lb_level_of(heating->rise_mc < 0 ? -rise_mc : rise_mc, last_mc);
	heating->fading += (LB_UNIT - (s32)lb_clamp(kept, 0, LB_UNIT) - heating->fading) / 4;
}

/* The fit is a mean, and runs low while a cap goes up and down. Noise may at most double it. */
static void learn_doubt(struct lb_heating *heating, s32 change, s32 rise_mc)
{
	s32 steeper_mc;

	/* With time alone, or a step that it bars could never disprove it. */
	heating->doubt_mc -= heating->doubt_mc / DOUBT_SAMPLES;
	if (change < TELLING_CHANGE)
		return;
	rise_mc -= lb_times(heating->rise_mc, LB_UNIT - heating->fading);
	steeper_mc = lb_min(lb_level_of(rise_mc, change) - heating->response_mc,
			    heating->response_mc);
	heating->doubt_mc = lb_max(heating->doubt_mc, steeper_mc);
}

void lb_heating_learn(struct lb_heating *heating, const struct lb_view *view, s32 activity)
{
	s32 rise_mc;

	if (heating->interval_ms != view->config->settings.interval_ms)
		start_afresh(heating, view, activity);
	if (heating->was_blind) {
		heating->was_blind = false;
		heating->trial = (struct lb_trial){ 0 };
		heating->activity = activity;
		heating->temp_mc = view->point->temp_mc;
		heating->rise_mc = 0;
	}
	rise_mc = view->point->temp_mc - heating->temp_mc;
	heating->response_mc = lb_max(heating->response_mc, least_response_mc(heating, rise_mc));
	if (!heating->trial.samples)
		heating->trial.activity = heating->activity;
	if (heating->trial.samples || lb_abs(activity - heating->activity) >= TELLING_CHANGE)
		continue_trial(heating, activity, rise_mc);
	/* A reading that moves at every sample is fresh, however long a trial waited for it. */
	if (rise_mc && heating->rise_mc && heating->delay > 1)
		heating->delay--;
	learn_doubt(heating, activity - heating->activity, rise_mc);
	learn_fading(heating, activity - heating->activity, rise_mc);
	heating->change = activity - heating->activity;
	heating->activity = activity;
	heating->temp_mc = view->point->temp_mc;
	heating->rise_mc = rise_mc;
}

s32 lb_heating_next_mc(const struct lb_heating *heating, s32 speed)
{
	const struct lb_trial *trial = &heating->trial;
	s32 response_mc = heating->evidence > FIRST_EVIDENCE ? heating->response_mc :
							      FEARED_RESPONSE_MC;
	s32 shown = heating->activity;

	/* A late reading still belongs to the activity before the change. */
	if (heating->delay && trial->samples && !trial->answer_mc)
		shown = lb_min(shown, trial->activity);
	return heating->temp_mc + lb_max(lb_times(response_mc, lb_times(speed, speed) - shown), 0);
}

s32 lb_heating_relief_mc(const struct lb_heating *heating, s32 speed)
{
	if (heating->evidence <= FIRST_EVIDENCE || heating->delay)
		return 0;
	return lb_max(lb_times(heating->response_mc / 2,
			       heating->activity - lb_times(speed, speed)), 0);
}

s32 lb_heating_worst_mc(const struct lb_heating *heating, s32 speed)
{
	s32 coast_mc = lb_times(lb_max(heating->rise_mc, 0), LB_UNIT - heating->fading);
	s32 change = lb_times(speed, speed) - heating->activity;

	return lb_heating_next_mc(heating, speed) - lb_heating_relief_mc(heating, speed) +
	       (change < TELLING_CHANGE ? 0 : lb_times(heating->doubt_mc, change)) +
	       (heating->delay ? 2 * coast_mc : coast_mc);
}
