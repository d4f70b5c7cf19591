// SPDX-License-Identifier: GPL-2.0
/*
 * Wear is convex in speed, so the best schedule is a rising staircase: always
 * the highest constant cap that the balance can bear from here to the end.
 *
 * The oracle first rehearses the trace under a few constant caps, and notes
 * what each stretch of it costs each core. In the real run it reads the
 * staircase off those notes at the start of each stretch, from the balance that
 * the core really has, so their errors do not add up. A cap between two steps
 * is had by taking turns.
 *
 * It also knows the present demand and the chip's physics. So in rehearsal and
 * in earnest it passes the step that is always safe only for work that needs
 * it, never for the governor's headroom, and takes no step that would end its
 * interval too hot. In earnest it takes none that would overdraw, either.
 */
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/sim/fixed.h"
#include "study/sim/oracle.h"

#define MAX_REHEARSALS	16
#define MAX_STRETCHES	8192

/* A rehearsal takes this many steps to a row, where that is fewer than the real run. */
#define STEPS_A_ROW	32

/* A policy's feedback may ripple a step over the ceiling, within a kelvin. So may the oracle. */
#define RIPPLE_K	0.95

/**
 * struct rehearsal - one core's trace under one cap
 * @step: the cap
 * @cost_s: for each stretch, wear less income
 * @need_s: the balance that it takes to keep this cap from each stretch to the end
 */
struct rehearsal {
	unsigned int step;
	double *cost_s, *need_s;
};

/**
 * struct plan - one core's
 * @rehearsals: by rising cap, from the one that is always safe to the top step
 * @cap: the present one, as a step's number and a fraction
 * @owed: the fractions that have not yet been turned into steps
 */
struct plan {
	struct rehearsal rehearsals[MAX_REHEARSALS];
	double cap, owed;
};

/**
 * struct oracle - the plans, and the place in them
 * @count: how many rehearsals there were
 * @stretches: how many the trace has
 * @stretch_s: the length of each
 * @next: the first that has no caps yet
 * @ceiling_c: the user's, or INFINITY
 * @limited: there is a ceiling or a rating
 * @notes: the memory of all rehearsals
 * @plans: one for each unit
 */
struct oracle {
	unsigned int count, stretches;
	double stretch_s;
	unsigned int next;
	double ceiling_c;
	bool limited;
	double *notes;
	struct plan plans[CHIP_MAX_CORES];
};

static double next_temp_c(const struct sim_machine *machine, const struct sim_unit *unit,
			  unsigned int step)
{
	const struct sim_core *core = &unit->core;
	double watts = sim_core_watts(core, step);
	double more_w = (watts - sim_core_watts(core, core->step)) * unit->part;
	double die_k = sim_approach(core->die_k, watts * core->chip->die_k_per_w, core->die_gain);

	return core->ambient_c + die_k + sim_core_next_sink_k(core, machine->watts + more_w);
}

/* @step is not the lowest. */
static bool too_hot(const struct oracle *oracle, const struct sim_machine *machine,
		    const struct sim_unit *unit, unsigned int step)
{
	const struct sim_core *core = &unit->core;
	double temp_c = next_temp_c(machine, unit, step);

	if (temp_c * 1e3 > lb_rated_temp_mc(core->config, core->khz[step]))
		return true;
	return temp_c > oracle->ceiling_c &&
	       (temp_c > oracle->ceiling_c + RIPPLE_K ||
		next_temp_c(machine, unit, step - 1) > oracle->ceiling_c);
}

static bool overdraws(const struct sim_machine *machine, const struct sim_unit *unit,
		      unsigned int step)
{
	const struct sim_core *core = &unit->core;
	struct lb_point point = {
		.freq_khz = core->khz[step],
		.voltage_uv = core->uv[step],
		.busy_ppm = (u32)(sim_min(core->demand / core->speed[step], 1) * LB_PPM),
	};
	const struct lb_term *term;
	u64 rates[LB_BUDGETS] = { 0 }, rate;
	double temp_c = next_temp_c(machine, unit, step);

	/* A hotter core may be what its sensor reads. */
	if (unit->member.sample.point.temp_mc > core->temp_c * 1e3)
		temp_c = sim_max(temp_c, unit->member.sample.point.temp_mc / 1e3);
	point.temp_mc = (s32)sim_min(temp_c * 1e3, LB_TEMP_MAX_MC);
	rate = lb_wear_rates(core->config, &core->account.qual, &point, rates);
	if (lb_is_strict(core->config))
		lb_for_each_term(term, core->config)
			rate = lb_max(rate, rates[term->id]);
	return (ratio_to_double(rate) - ratio_to_double(core->config->income)) * core->interval_ns >
	       sim_unit_balance_ns(unit);
}

/* @step, or the highest under it that is worth taking and cool enough. */
static unsigned int useful_step(const struct oracle *oracle, const struct sim_machine *machine,
				const struct sim_unit *unit, unsigned int step)
{
	const struct sim_core *core = &unit->core;
	const struct sim_unit *first = unit - unit->index % core->chip->cores_per_clock;
	unsigned int safe = oracle->plans[unit - machine->units].rehearsals->step;
	double demand = 0;

	for (unsigned int i = 0; i < first->clock_units; i++)
		demand = sim_max(demand, first[i].core.demand);
	while (step > safe && demand <= core->speed[step - 1])
		step--;
	while (oracle->limited && step && too_hot(oracle, machine, unit, step))
		step--;
	return step;
}

static void rehearse(struct oracle *oracle, unsigned int number, const struct sim_job *job,
		     const struct lb_config *config)
{
	struct sim_machine *machine = sim_machine_new(job, config, false);
	u64 steps = sim_step_count(job->load, job->interval_s), done = 0;
	u64 steps_a_stretch = llrint(oracle->stretch_s / job->interval_s);

	for (unsigned int i = 0; i < oracle->stretches; i++) {
		for (; done < steps && done < (i + 1) * steps_a_stretch; done++) {
			sim_machine_feed(machine, done);
			for (unsigned int u = 0; u < machine->count; u++)
				machine->units[u].core.limit_step =
					useful_step(oracle, machine, &machine->units[u],
						    oracle->plans[u].rehearsals[number].step);
			sim_machine_step(machine);
		}
		for (unsigned int u = 0; u < machine->count; u++)
			oracle->plans[u].rehearsals[number].cost_s[i] =
				-sim_unit_balance_ns(&machine->units[u]) / 1e9;
	}
	for (unsigned int u = 0; u < machine->count; u++) {
		struct rehearsal *notes = &oracle->plans[u].rehearsals[number];

		for (unsigned int i = oracle->stretches; i--;) {
			notes->cost_s[i] -= i ? notes->cost_s[i - 1] : 0;
			notes->need_s[i] = fmax(0, notes->cost_s[i] + notes->need_s[i + 1]);
		}
	}
	free(machine);
	if (job->progress)
		job->progress(job->context, 0);
}

/* Choose the caps to rehearse, and make room for the notes. */
static void lay_out(struct oracle *oracle, const struct sim_machine *machine, const double *safe)
{
	const struct package *package = machine->job->package;
	size_t room = 2 * oracle->stretches + 1;
	double *notes;

	for (unsigned int i = 0; i < package->count; i++)
		oracle->count = lb_max(oracle->count, package->clusters[i].nr_steps - (int)safe[i]);
	oracle->count = lb_min(oracle->count, MAX_REHEARSALS);
	notes = xcalloc(room * machine->count * oracle->count, sizeof(*notes));
	oracle->notes = notes;
	for (unsigned int u = 0; u < machine->count; u++) {
		const struct sim_unit *unit = &machine->units[u];
		unsigned int low = (unsigned int)safe[sim_unit_cluster(machine, unit)];
		unsigned int span = unit->core.chip->nr_steps - 1 - low;

		for (unsigned int i = 0; i < oracle->count; i++, notes += room)
			oracle->plans[u].rehearsals[i] = (struct rehearsal){
				low + (i ? span * i / (oracle->count - 1) : 0),
				notes, notes + oracle->stretches,
			};
	}
}

struct oracle *oracle_new(const struct sim_job *job, const struct lb_config *config)
{
	struct oracle *oracle = xcalloc(1, sizeof(*oracle));
	struct sim_machine *machine = sim_machine_new(job, config, false);
	/* Planning takes the square of this for each unit. */
	u64 most_stretches = MAX_STRETCHES / sqrt(machine->count), steps, steps_a_stretch;
	struct sim_job quick = *job;
	double safe[CHIP_MAX_CLUSTERS];

	oracle->ceiling_c = config->settings.max_temp_mc ? config->settings.max_temp_mc / 1e3 :
							   INFINITY;
	oracle->limited = config->settings.max_temp_mc || config->settings.rating;
	quick.interval_s = fmax(job->interval_s, job->load->step_s / STEPS_A_ROW);
	steps = sim_step_count(job->load, quick.interval_s);
	steps_a_stretch = (steps + most_stretches - 1) / most_stretches;
	oracle->stretches = (steps + steps_a_stretch - 1) / steps_a_stretch;
	oracle->stretch_s = steps_a_stretch * quick.interval_s;
	sim_fixed_caps(job, config, true, safe);
	lay_out(oracle, machine, safe);
	free(machine);
	for (unsigned int i = 0; i < oracle->count; i++)
		rehearse(oracle, i, &quick, config);
	return oracle;
}

void oracle_free(struct oracle *oracle)
{
	if (oracle)
		free(oracle->notes);
	free(oracle);
}

static double highest_cap(const struct oracle *oracle, const struct plan *plan, double balance_s)
{
	const struct rehearsal *top = &plan->rehearsals[oracle->count - 1];
	const struct rehearsal *low = plan->rehearsals, *high;
	unsigned int from = oracle->next;
	double share = 1, extra_s = 0;

	balance_s = fmax(balance_s, 0);
	while (low < top && low[1].need_s[from] <= balance_s)
		low++;
	if (low == top)
		return top->step;

	/* The share of the time at the next cap up that the balance bears at every point. */
	high = low + 1;
	for (unsigned int i = from; i < oracle->stretches; i++) {
		balance_s -= low->cost_s[i];
		extra_s += high->cost_s[i] - low->cost_s[i];
		if (extra_s > 0 && balance_s < share * extra_s)
			share = fmax(0, balance_s / extra_s);
	}
	return low->step + share * (high->step - low->step);
}

void oracle_step(struct oracle *oracle, struct sim_machine *machine, double time_s)
{
	struct sim_unit *unit;
	bool overdrawn = false;

	for (; oracle->next < oracle->stretches && time_s >= oracle->next * oracle->stretch_s;
	     oracle->next++)
		for_each_unit(unit, machine) {
			struct plan *plan = &oracle->plans[unit - machine->units];

			plan->cap = highest_cap(oracle, plan, sim_unit_balance_ns(unit) / 1e9);
		}
	for_each_unit(unit, machine)
		overdrawn |= sim_unit_balance_ns(unit) < 0;
	for_each_unit(unit, machine) {
		struct plan *plan = &oracle->plans[unit - machine->units];
		unsigned int step = sim_take_turn(plan->cap, &plan->owed);

		/* A core that cannot pay must not be heated by the others' spending. */
		if (overdrawn)
			step = plan->rehearsals->step;
		step = useful_step(oracle, machine, unit, step);
		while (step && overdraws(machine, unit, step))
			step--;
		unit->core.limit_step = step;
	}
}
