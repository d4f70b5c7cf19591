// SPDX-License-Identifier: GPL-2.0
/*
 * The states of Simunic, Mihic and De Micheli's component, and what each costs.
 *
 * An idle period starts at the active temperature and cools from there (their
 * equation 7). Going to sleep draws idle power and waking draws active power,
 * so each period is one thermal cycle. The paper evaluates a state's failure
 * rate at its mean duration; the rates are far from linear, so we integrate.
 *
 * A speed and its voltage are held for many periods, so we neglect the cycle of a change.
 */
#include <math.h>

#include "lib/util.h"
#include "study/plan/timeout.h"

#define BOLTZMANN_EV_PER_K	8.617333262e-5

/* A timeout that so little idle time outlasts is no different from staying awake. */
#define NEGLIGIBLE_SHARE	1e-9

/**
 * struct model - a component at one speed
 * @system: what it is part of
 * @component: its constants
 * @active: the speed
 * @hot_c: its temperature when busy
 * @busy_s: the mean busy period, where no work has had to wait
 */
struct model {
	const struct system *system;
	const struct component *component;
	const struct active_state *active;
	double hot_c;
	double busy_s;
};

/**
 * struct tally - sums over a stretch of time
 * @time_s: its length
 * @energy_j: what it drew
 * @wait_s: how much of it was lost to waking and to a low speed
 * @sleeps: entries into a sleep state
 * @wear: by mechanism, in seconds at the qualification point
 * @temp_c: the temperature at its end
 */
struct tally {
	double time_s;
	double energy_j;
	double wait_s;
	double sleeps;
	double wear[NR_FAILURES];
	double temp_c;
};

static double arrhenius(const struct component *c, double energy_ev, double temp_c)
{
	return exp(energy_ev / BOLTZMANN_EV_PER_K *
		   (1 / (c->qual_temp_c + KELVIN_AT_0_C) - 1 / (temp_c + KELVIN_AT_0_C)));
}

/*
 * The integral of arrhenius() over @time_s, on the way from @from_c to @to_c.
 * With u = exp(-t / tau), what it has above the settled rate is a smooth
 * integral over part of (0, 1), which Gauss-Legendre's six points get.
 */
static double settling_wear(const struct component *c, double energy_ev, double from_c,
			    double to_c, double time_s)
{
	static const double nodes[] = { 0.2386191861, 0.6612093865, 0.9324695142 };
	static const double weights[] = { 0.4679139346, 0.3607615730, 0.1713244924 };
	double settled = arrhenius(c, energy_ev, to_c);
	double half = -expm1(-time_s / c->tau_s) / 2, excess = 0;

	if (from_c == to_c || time_s <= 0)
		return settled * time_s;
	for (int i = 0; i < 6; i++) {
		double u = 1 - half + (i % 2 ? half : -half) * nodes[i / 2];

		excess += weights[i / 2] / u *
			  (arrhenius(c, energy_ev, to_c + (from_c - to_c) * u) - settled);
	}
	return settled * time_s + c->tau_s * half * excess;
}

/* Spend @time_s at @power_w. Leakage moves no metal, and a part that is off has no field. */
static void stay(const struct model *model, struct tally *tally, double power_w, bool awake,
		 double time_s)
{
	const struct component *c = model->component;
	double load = power_w / c->speeds[0].active_w, ambient_c = model->system->ambient_c;
	double to_c = ambient_c + (model->system->temp_c - ambient_c) * load;
	double voltage = model->active->voltage;

	tally->time_s += time_s;
	tally->energy_j += power_w * time_s;
	if (awake)
		tally->wear[FAILURE_EM] += pow(load / voltage, c->em_exponent) *
					   settling_wear(c, c->em_ev, tally->temp_c, to_c, time_s);
	if (power_w > 0)
		tally->wear[FAILURE_TDDB] +=
			exp(c->tddb_gamma * (voltage - 1)) *
			settling_wear(c, c->tddb_ev, tally->temp_c, to_c, time_s);
	tally->temp_c = to_c + (tally->temp_c - to_c) * exp(-time_s / c->tau_s);
}

/* Work arrives: wake, serve it and what queued meanwhile, and close the thermal cycle. */
static void finish_period(const struct model *model, struct tally *tally, double wake_s)
{
	const struct component *c = model->component;
	double swing = (model->hot_c - tally->temp_c) / (c->qual_temp_c - model->system->ambient_c);
	double busy_s = model->busy_s * (1 + (tally->wait_s + wake_s) / c->idle.mean_s);

	tally->wear[FAILURE_CYCLING] = pow(fmax(swing, 0), c->cycling_exponent) *
				       SECONDS_PER_HOUR / c->qual_cycles_per_hour;
	tally->wait_s += wake_s + busy_s * (1 - model->active->speed);
	/* Pessimistic, as in the paper: no allowance for warming up. */
	tally->temp_c = model->hot_c;
	stay(model, tally, model->active->active_w, true, wake_s + busy_s);
}

static void add_tally(struct tally *sum, const struct tally *part, double share)
{
	sum->time_s += share * part->time_s;
	sum->energy_j += share * part->energy_j;
	sum->wait_s += share * part->wait_s;
	sum->sleeps += share * part->sleeps;
	for (int i = 0; i < NR_FAILURES; i++)
		sum->wear[i] += share * part->wear[i];
}

static void add_awake_period(const struct model *model, struct tally *sum, int bin)
{
	const struct component *c = model->component;
	struct tally period = { .temp_c = model->hot_c };

	stay(model, &period, model->active->idle_w, true, c->idle.length_s[bin]);
	finish_period(model, &period, 0);
	add_tally(sum, &period, c->idle.share[bin]);
}

/* Add the periods that outlast the edge of @first_bin, where they enter @state. */
static void add_sleeping_periods(const struct model *model, struct tally *sum, int first_bin,
				 const struct sleep_state *state)
{
	const struct component *c = model->component;
	double asleep_at_s = idle_edge_s(first_bin) + state->enter_s;
	struct tally start = { .temp_c = model->hot_c, .energy_j = state->energy_j, .sleeps = 1 };

	stay(model, &start, model->active->idle_w, true, asleep_at_s);
	for (int bin = first_bin; bin < IDLE_BINS; bin++) {
		double asleep_s = c->idle.length_s[bin] - asleep_at_s;
		struct tally period = start;

		if (!c->idle.share[bin])
			continue;
		if (asleep_s > 0)
			stay(model, &period, state->power_w, false, asleep_s);
		else
			period.wait_s = -asleep_s;
		finish_period(model, &period, state->wake_s);
		add_tally(sum, &period, c->idle.share[bin]);
	}
}

/* By the renewal-reward theorem, a long-run mean is one period's mean over its mean length. */
static struct timeout make_timeout(const struct model *model, const struct tally *sum,
				   double after_s, int state)
{
	const struct component *c = model->component;
	double weights[NR_FAILURES] = { c->em_weight, c->tddb_weight, c->cycling_weight };
	double life_s = c->design_life_years * SECONDS_PER_YEAR *
			(c->em_weight + c->tddb_weight + c->cycling_weight);
	struct timeout timeout = {
		.speed = model->active - c->speeds,
		.after_s = after_s,
		.state = state,
		.periods_per_s = 1 / sum->time_s,
		.cost.power_w = sum->energy_j / sum->time_s,
		.cost.wait_share = sum->wait_s / sum->time_s,
		.cost.sleeps_per_s = sum->sleeps / sum->time_s,
	};

	for (int i = 0; i < NR_FAILURES; i++)
		timeout.cost.failures_per_s[i] = weights[i] * sum->wear[i] / sum->time_s / life_s;
	return timeout;
}

/* The first bin at whose edge there is nothing left to decide. */
static int last_decision(const struct idle_times *idle)
{
	double tail_s = 0;
	int bin = IDLE_BINS;

	while (bin > 0 && tail_s < NEGLIGIBLE_SHARE * idle->mean_s) {
		bin--;
		tail_s += idle->share[bin] * idle->length_s[bin];
	}
	return bin + 1;
}

static int list_at_speed(const struct model *model, struct timeout *list)
{
	const struct component *c = model->component;
	int count = 0, end = last_decision(&c->idle);
	struct tally awake = { 0 };

	for (int bin = 0; bin < IDLE_BINS; bin++) {
		for (int s = 0; s < c->nr_states && bin < end && bin % IDLE_SPLIT == 0; s++) {
			struct tally sum = awake;

			add_sleeping_periods(model, &sum, bin, &c->states[s]);
			list[count++] = make_timeout(model, &sum, idle_edge_s(bin), s);
		}
		if (c->idle.share[bin])
			add_awake_period(model, &awake, bin);
	}
	list[count++] = make_timeout(model, &awake, INFINITY, -1);
	return count;
}

/*
 * Work arrives at one rate whatever the speed, so a busy period lasts as long as it
 * takes what speed is left over to clear the first request. With none left, it never ends.
 */
int timeouts_list(const struct system *system, const struct component *c, struct timeout **list)
{
	int each = (IDLE_BINS / IDLE_SPLIT + 1) * c->nr_states + 1, count = 0;

	*list = xcalloc(each * c->nr_speeds, sizeof(**list));
	for (int i = c->nr_speeds - 1; i >= 0; i--) {
		const struct active_state *active = &c->speeds[i];
		double left_over = active->speed - (1 - active->speed) * c->busy_s / c->idle.mean_s;
		double cooler_k = (system->temp_c - system->ambient_c) *
				  (1 - active->active_w / c->speeds[0].active_w);
		struct model model = { system, c, active, .hot_c = system->temp_c - cooler_k };

		if (left_over < NEGLIGIBLE_SHARE)
			continue;
		model.busy_s = c->busy_s / left_over;
		count += list_at_speed(&model, *list + count);
	}
	return count;
}
