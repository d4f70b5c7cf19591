// SPDX-License-Identifier: GPL-2.0
/* The thermostat and the pacer. */
#include <lifebank/regulator.h>

/* The proportional term undoes this part of a change of temperature in one sample. */
#define LOOP_GAIN		(LB_UNIT * 3 / 10)

/* Bounds that gain, so that a sensor's last digit does not swing the cap. */
#define LEAST_RESPONSE_MC	LB_QUICK_RESPONSE_MC

#define LONGEST_BRAKING_MC	45000

/* Braking starts early by what the die would rise in this many samples. */
#define COASTING_SAMPLES	4

/* The integral works this much harder above the limit, to keep the ripple under it. */
#define OVER_LIMIT_FACTOR	3

/* The pacer's largest error, and the part of it that no patience excuses. */
#define WORST_EXCESS		(4 * LB_UNIT)
#define EXCUSED_EXCESS		(LB_UNIT / 2)

/* A cap drifts from this error on, with its patience multiplied by itself over about 2 s. */
#define DRIFT_ERROR		(LB_UNIT * 3 / 4)
#define IDLE_PATIENCE_SHIFT	31

/* From this patience on, steps over a sixth apart take turns within a narrow band between them. */
#define WIDE_GAP_PATIENCE_NS	((s64)(30 * LB_NS_PER_S))
#define WIDE_GAP_PARTS		6
#define HALF_BAND_PARTS		64

/* A speed moved by @change, within the steps. */
static s32 moved(const struct lb_view *view, s32 speed, s64 change)
{
	s32 wanted = lb_clamp(speed + change, 1, LB_FULL_SPEED);

	if (lb_speed_khz(view, wanted) >= view->steps->khz[0])
		return wanted;
	return lb_max(lb_mul_div(view->steps->khz[0], LB_FULL_SPEED, lb_top_khz(view->steps)), 1);
}

/*
 * A PI controller in velocity form, whose output is activity. Where the die is
 * slow and the proportional gain is at its bound, the integral's gain falls in
 * proportion, which keeps the damping.
 */
static s64 activity_change(const struct lb_thermostat *thermostat, const struct lb_heating *heating,
			   const struct lb_view *view, s32 error_mc)
{
	s32 response_mc = lb_max(heating->response_mc, LEAST_RESPONSE_MC);
	s32 quickness = lb_clamp(heating->response_mc, LEAST_RESPONSE_MC / 64, LEAST_RESPONSE_MC);
	s64 integral = lb_times(quickness * LB_UNIT / LEAST_RESPONSE_MC, LOOP_GAIN / 2);
	s64 push;

	/* A late reading is the same error over again. */
	if (heating->delay > 1)
		integral = (u32)integral / heating->delay;
	if (error_mc < 0)
		integral *= OVER_LIMIT_FACTOR;
	push = (s64)(error_mc - thermostat->error_mc) * LB_UNIT +
	       error_mc * lb_times(integral, view->weight);
	return lb_mul_div_signed(push, LOOP_GAIN >> (2 * LB_UNIT_BITS - LB_SPEED_BITS),
				 response_mc);
}

/*
 * How far under the limit an idle core must be for full speed to be safe: the
 * distance that the proportional term needs to brake in. A die that answers
 * with most of its rise at once has little left to coast on.
 */
static s32 braking_mc(const struct lb_heating *heating)
{
	s32 response_mc = lb_max(heating->response_mc, LEAST_RESPONSE_MC);

	if (response_mc >= LONGEST_BRAKING_MC)
		return response_mc;
	return lb_min((u32)response_mc * LB_UNIT / LOOP_GAIN, LONGEST_BRAKING_MC);
}

u32 lb_thermostat_step(struct lb_thermostat *thermostat, const struct lb_heating *heating,
		       const struct lb_view *view, s32 limit_mc)
{
	const int to_part = LB_SPEED_BITS - LB_UNIT_BITS;
	s32 error_mc = limit_mc - view->point->temp_mc, rise_mc, speed;
	s64 change, room;

	if (!thermostat->speed) {
		thermostat->speed = LB_FULL_SPEED;
		thermostat->error_mc = lb_max(error_mc, 0);
	}
	rise_mc = thermostat->error_mc - error_mc;
	speed = lb_max(thermostat->speed >> to_part, LB_UNIT / 8);
	change = activity_change(thermostat, heating, view, error_mc);

	/* However wrong the gains, do not brake while there is room to do it later. */
	if (error_mc > braking_mc(heating) + COASTING_SAMPLES * lb_max(rise_mc, 0))
		change = lb_max(change, 0);

	/* While work leaves slack, allow no more than could arrive at once without harm. */
	if (!view->held && !view->scene->sensor_held && error_mc >= 0 &&
	    error_mc < braking_mc(heating)) {
		room = heating->activity + lb_level_of(error_mc, braking_mc(heating)) -
		       lb_times(speed, speed);
		change = lb_min(change, room * (1 << to_part));
	}

	/* Activity is speed squared, so it changes twice as fast. */
	change = lb_mul_div_signed(change, LB_UNIT / 2, speed);
	thermostat->speed = moved(view, thermostat->speed, change);
	thermostat->error_mc = error_mc;
	thermostat->step = lb_step_under(view->steps, lb_speed_khz(view, thermostat->speed),
					 thermostat->step);
	return thermostat->step;
}

/*
 * The part by which speed changes, with 16 more fraction bits. Wear goes as up
 * to the thirtieth power of speed, hence the quickest gain. The error is linear
 * so that the mean level comes out right when two steps take turns.
 */
static s64 pace_change(const struct lb_view *view, s32 samples, s32 error, s64 patience_ns)
{
	s64 quickest = (u32)view->weight / samples;
	s32 urgent = lb_min(error + EXCUSED_EXCESS, 0);

	if (patience_ns <= samples * view->period_ns)
		return error * quickest;

	/*
	 * A cap that holds no work back is kept for the next burst: raising it would
	 * only buy headroom. It drifts up once wear is far under the allowance.
	 */
	if (error > 0 && !view->saturated) {
		if (error < DRIFT_ERROR)
			return 0;
		patience_ns *= 1 + (patience_ns >> IDLE_PATIENCE_SHIFT);
	}
	patience_ns = lb_max(patience_ns >> LB_UNIT_BITS, 1);
	return urgent * quickest + lb_mul_div_signed(error - urgent, view->dt_ns, patience_ns);
}

/* However patient, follow a larger allowance at once: half as much again buys about 3%. */
static void follow_allowance(struct lb_pacer *pacer, const struct lb_view *view, s32 allowance)
{
	s32 larger = pacer->allowance + pacer->allowance / 2;

	if (allowance < pacer->allowance || view->level >= allowance) {
		pacer->allowance = allowance;
	} else if (allowance >= larger) {
		pacer->allowance = larger;
		pacer->speed = moved(view, pacer->speed, pacer->speed / 32);
	}
}

/* A patient pacer would take minutes to cross a wide gap, and so swing the heat sink. */
static u32 step_for(const struct lb_view *view, u32 khz, u32 last, s64 patience_ns)
{
	u32 under = lb_step_under(view->steps, khz, last), high_khz, gap_khz, middle_khz;

	if (patience_ns < WIDE_GAP_PATIENCE_NS || under == lb_top_step(view))
		return lb_step_reached(view->steps, khz, last);
	high_khz = view->steps->khz[under + 1];
	gap_khz = high_khz - view->steps->khz[under];
	if (gap_khz <= high_khz / WIDE_GAP_PARTS)
		return lb_step_reached(view->steps, khz, last);
	middle_khz = high_khz - gap_khz / 2;
	if (last > under)
		return under + (khz > middle_khz - high_khz / HALF_BAND_PARTS);
	return under + (khz >= middle_khz + high_khz / HALF_BAND_PARTS);
}

u32 lb_pacer_step(struct lb_pacer *pacer, const struct lb_heating *heating,
		  const struct lb_view *view, s32 allowance, s64 patience_ns, bool in_charge)
{
	if (!pacer->speed) {
		pacer->speed = LB_FULL_SPEED;
		pacer->step = view->steps->count - 1;
		pacer->allowance = allowance;
	}
	follow_allowance(pacer, view, allowance);
	/* Wear that another limit holds down says nothing about this one. */
	if (view->level > allowance ||
	    (pacer->speed < LB_FULL_SPEED && (in_charge || !view->held))) {
		s32 error = lb_max(LB_UNIT - lb_level_of(view->level, allowance), -WORST_EXCESS);
		s64 change = pace_change(view, lb_pacer_samples(heating), error, patience_ns);

		pacer->speed = moved(view, pacer->speed, pacer->speed * change >> 32);
	}
	pacer->step = step_for(view, lb_speed_khz(view, pacer->speed), pacer->step, patience_ns);
	return pacer->step;
}

void lb_pacer_hold(struct lb_pacer *pacer, const struct lb_view *view, u32 step)
{
	if (!pacer->speed || lb_speed_khz(view, pacer->speed) >= view->steps->khz[step])
		return;
	pacer->speed = lb_mul_div(view->steps->khz[step], LB_FULL_SPEED, lb_top_khz(view->steps));
	pacer->step = step;
}
