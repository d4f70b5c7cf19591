// SPDX-License-Identifier: GPL-2.0
/* Find hot phases, and learn how long they last. */
#include <lifebank/phase.h>

/* Pauses end a phase once they make up an eighth of it. A few samples are no pause. */
#define PAUSE_SHIFT	3
#define PAUSE_SAMPLES	3

/* The pacer cannot spread funds over fewer samples than this. */
#define LAST_SAMPLES	8

static void end_phase(struct lb_phase *phase, const struct lb_view *view)
{
	s64 hot_ns = phase->hot_ns;

	phase->regular = phase->last_ns &&
			 lb_abs(hot_ns - phase->last_ns) <= (hot_ns >> 2) + view->period_ns &&
			 hot_ns > LAST_SAMPLES * view->period_ns;
	if (phase->regular) {
		phase->length_ns = (hot_ns + phase->last_ns) >> 1;
	} else {
		/* Weighed by length, so that blips between long phases count for little. */
		phase->length_ns += lb_mul_div_signed(hot_ns - phase->length_ns, hot_ns,
						      hot_ns + 2 * phase->length_ns);
		phase->saved_ns = phase->cool_ns;
	}
	phase->last_ns = hot_ns;
	phase->hot_ns = 0;
	phase->cool_ns = 0;
	phase->paused_ns = 0;
}

static bool is_pause(const struct lb_phase *phase, const struct lb_view *view)
{
	return phase->cool_ns > PAUSE_SAMPLES * view->period_ns;
}

static bool is_over(const struct lb_phase *phase, const struct lb_view *view)
{
	s64 told_ns = view->config->settings.hot_phase_s * LB_NS_PER_S;

	if (!is_pause(phase, view))
		return false;
	return phase->paused_ns + phase->cool_ns > phase->hot_ns >> PAUSE_SHIFT ||
	       (told_ns && phase->hot_ns >= told_ns && phase->cool_ns > told_ns >> PAUSE_SHIFT);
}

void lb_phase_learn(struct lb_phase *phase, const struct lb_view *view)
{
	phase->saved_ns = lb_clamp(phase->saved_ns + lb_times(view->dt_ns, LB_UNIT - view->level),
				   0, LB_PHASE_MAX_NS);
	if (view->level > LB_UNIT || view->held) {
		phase->paused_ns += is_pause(phase, view) ? phase->cool_ns : 0;
		phase->hot_ns = lb_min(phase->hot_ns + phase->cool_ns + view->dt_ns,
				       LB_PHASE_MAX_NS);
		phase->cool_ns = 0;
	} else if (phase->hot_ns) {
		phase->cool_ns += view->dt_ns;
		if (is_over(phase, view))
			end_phase(phase, view);
	}
}

s64 lb_phase_left_ns(const struct lb_phase *phase, const struct lb_view *view, s64 length_ns)
{
	s64 gone_ns = phase->hot_ns + phase->cool_ns;

	/* Err on the long side: what is left over keeps, while running dry costs speed. */
	if (!length_ns)
		length_ns = phase->length_ns + (phase->length_ns >> 5) +
			    (phase->length_ns ? LAST_SAMPLES * view->period_ns : 0);
	/* With nothing to go by, a phase lasts as long again. */
	if (!length_ns)
		length_ns = 2 * gone_ns;
	return lb_max(lb_max(length_ns - gone_ns, length_ns >> 6), LAST_SAMPLES * view->period_ns);
}
