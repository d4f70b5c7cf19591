// SPDX-License-Identifier: GPL-2.0
/*
 * Wear is convex in speed, so the best schedule is a rising staircase: always
 * the highest constant cap that the balance can bear from here to the end.
 *
 * The oracle first rehearses the trace under a few constant caps, and notes
 * what each stretch of it costs each core. In the real run it reads the
 * staircase off those notes at the start of each stretch, from the balance that
 * the core really has, so their errors do not add up. A cap between two steps
 * is had by taking turns. Where cores have loads of their own, the same cap
 * costs less while the others rest, so what rises is not the cap but the wear
 * that is paid for a unit of work.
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
#include "study/sim/plan.h"

#define MAX_REHEARSALS	16
#define MAX_STRETCHES	8192

/* A rehearsal takes this many steps to a row, where that is fewer than the real run. */
#define STEPS_A_ROW	32

/* A policy's feedback may ripple a step over the ceiling, within a kelvin. So may the oracle. */
#define RIPPLE_K	0.95

/**
 * struct course - one unit's
 * @plan: from the rehearsals
 * @safe_step: the highest that is safe whatever the load
 * @cap: the present one, as a step's number and a fraction
 * @owed: the fractions that have not yet been turned into steps
 */
struct course {
	struct core_plan plan;
	unsigned int safe_step;
	double cap, owed;
};

/**
 * struct oracle - the plans, and the place in them
 * @stretches: how many the trace has
 * @stretch_s: the length of each
 * @next: the first that has no caps yet
 * @ceiling_c: the user's, or INFINITY
 * @limited: there is a ceiling or a rating
 * @in_step: all cores of a cluster keep to one cap
 * @courses: one for each unit
 */
struct oracle {
	unsigned int stretches;
	double stretch_s;
	unsigned int next;
	double ceiling_c;
	bool limited, in_step;
	struct course courses[CHIP_MAX_CORES];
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
	unsigned int safe = oracle->courses[unit - machine->units].safe_step;
	double demand = 0;

	for (unsigned int i = 0; i < first->clock_units; i++)
		demand = sim_max(demand, first[i].core.demand);
	while (step > safe && demand <= core->speed[step - 1])
		step--;
	while (oracle->limited && step && too_hot(oracle, machine, unit, step))
		step--;
	return step;
}

/* How many units in a row keep to one cap. Those on one clock must. */
static unsigned int team_size(const struct oracle *oracle, const struct sim_machine *machine,
			      const struct sim_unit *unit)
{
	const struct chip *chip = unit->core.chip;

	if (machine->job->placement == SIM_SPREAD)
		return 1;
	return oracle->in_step ? chip->cores : chip->cores_per_clock;
}

/* Each of a team answers for the work of all. */
static void pool_work(const struct oracle *oracle, const struct sim_machine *machine, double *work)
{
	for (unsigned int first = 0, size; first < machine->count; first += size) {
		size = team_size(oracle, machine, &machine->units[first]);
		for (unsigned int i = 1; i < size; i++)
			work[first] += work[first + i];
		for (unsigned int i = 1; i < size; i++)
			work[first + i] = work[first];
	}
}

/* Run the trace under caps that lie @way of @last from the safe step to the top one. */
static void rehearse(struct oracle *oracle, unsigned int way, unsigned int last,
		     const struct sim_job *job, const struct lb_config *config)
{
	struct sim_machine *machine = sim_machine_new(job, config, false);
	u64 steps = sim_step_count(job->load, job->interval_s), done = 0;
	u64 steps_a_stretch = llrint(oracle->stretch_s / job->interval_s);
	struct sim_unit *units = machine->units;
	unsigned int count = machine->count;
	double work[CHIP_MAX_CORES] = { 0 };

	for (unsigned int i = 0; i < oracle->stretches; i++) {
		struct stretch *notes[CHIP_MAX_CORES];

		for (unsigned int u = 0; u < count; u++) {
			unsigned int safe = oracle->courses[u].safe_step;
			unsigned int span = units[u].core.chip->nr_steps - 1 - safe;

			notes[u] = &plan_way(&oracle->courses[u].plan, way)[i];
			notes[u]->step = safe + (way ? span * way / last : 0);
			notes[u]->cost_s = sim_unit_balance_ns(&units[u]) / 1e9;
			work[u] = 0;
		}
		for (; done < steps && done < (i + 1) * steps_a_stretch; done++) {
			sim_machine_feed(machine, done);
			for (unsigned int u = 0; u < count; u++)
				units[u].core.limit_step = useful_step(oracle, machine, &units[u],
								       notes[u]->step);
			sim_machine_step(machine);
			for (unsigned int u = 0; u < count; u++)
				work[u] += units[u].core.served;
		}
		pool_work(oracle, machine, work);
		for (unsigned int u = 0; u < count; u++) {
			notes[u]->cost_s -= sim_unit_balance_ns(&units[u]) / 1e9;
			notes[u]->work = (float)work[u];
		}
		if (job->progress)
			job->progress(job->context, 0);
	}
	free(machine);
}

/* Returns how many rehearsals there are to be. */
static unsigned int start_courses(struct oracle *oracle, const struct sim_machine *machine)
{
	const struct package *package = machine->job->package;
	double safe[CHIP_MAX_CLUSTERS];
	unsigned int ways = 1;

	sim_fixed_caps(machine->job, machine->config, true, safe);
	for (unsigned int i = 0; i < package->count; i++)
		ways = lb_clamp(package->clusters[i].nr_steps - (int)safe[i], ways, MAX_REHEARSALS);
	for (unsigned int u = 0; u < machine->count; u++) {
		struct course *course = &oracle->courses[u];

		course->safe_step = (int)safe[sim_unit_cluster(machine, &machine->units[u])];
		plan_init(&course->plan, ways, oracle->stretches);
	}
	return ways;
}

static struct oracle *prepare(const struct sim_machine *machine, const struct sim_job *quick,
			      bool in_step)
{
	const struct lb_settings *settings = &machine->config->settings;
	struct oracle *oracle = xcalloc(1, sizeof(*oracle));
	/* Planning takes the square of this for each unit. */
	u64 most_stretches = MAX_STRETCHES / sqrt(machine->count), steps, steps_a_stretch;
	unsigned int ways;

	oracle->ceiling_c = settings->max_temp_mc ? settings->max_temp_mc / 1e3 : INFINITY;
	oracle->limited = settings->max_temp_mc || settings->rating;
	oracle->in_step = in_step;
	steps = sim_step_count(quick->load, quick->interval_s);
	steps_a_stretch = (steps + most_stretches - 1) / most_stretches;
	oracle->stretches = (steps + steps_a_stretch - 1) / steps_a_stretch;
	oracle->stretch_s = steps_a_stretch * quick->interval_s;
	ways = start_courses(oracle, machine);
	for (unsigned int way = 0; way < ways; way++)
		rehearse(oracle, way, ways - 1, quick, machine->config);
	for (unsigned int u = 0; u < machine->count; u++) {
		if (quick->placement != SIM_SPREAD && machine->count > 1)
			plan_by_price(&oracle->courses[u].plan);
		plan_finish(&oracle->courses[u].plan);
	}
	return oracle;
}

void oracle_free(struct oracle *oracle)
{
	for (int u = 0; oracle && u < CHIP_MAX_CORES; u++)
		free(oracle->courses[u].plan.notes);
	free(oracle);
}

static void choose_caps(struct oracle *oracle, const struct sim_machine *machine)
{
	for (unsigned int first = 0, size; first < machine->count; first += size) {
		double cap = INFINITY;

		size = team_size(oracle, machine, &machine->units[first]);
		for (unsigned int u = first; u < first + size; u++)
			cap = fmin(cap, plan_cap(&oracle->courses[u].plan, oracle->next,
						 sim_unit_balance_ns(&machine->units[u]) / 1e9));
		for (unsigned int u = first; u < first + size; u++)
			oracle->courses[u].cap = cap;
	}
}

void oracle_step(struct oracle *oracle, struct sim_machine *machine, double time_s)
{
	struct sim_unit *unit;
	bool overdrawn = false;

	for (; oracle->next < oracle->stretches && time_s >= oracle->next * oracle->stretch_s;
	     oracle->next++)
		choose_caps(oracle, machine);
	for_each_unit(unit, machine)
		overdrawn |= sim_unit_balance_ns(unit) < 0;
	for_each_unit(unit, machine) {
		struct course *course = &oracle->courses[unit - machine->units];
		unsigned int step = sim_take_turn(course->cap, &course->owed);

		/* A core that cannot pay must not be heated by the others' spending. */
		step = useful_step(oracle, machine, unit, overdrawn ? course->safe_step : step);
		while (step && overdraws(machine, unit, step))
			step--;
		unit->core.limit_step = step;
	}
}

/* The work that a quick run under @oracle does. It is then as new. */
static double audition(struct oracle *oracle, const struct sim_job *quick,
		       const struct lb_config *config)
{
	struct sim_machine *machine = sim_machine_new(quick, config, false);
	u64 steps = sim_step_count(quick->load, quick->interval_s);
	struct sim_unit *unit;
	double work = 0;

	for (u64 i = 0; i < steps; i++) {
		sim_machine_feed(machine, i);
		oracle_step(oracle, machine, (double)i * quick->interval_s);
		sim_machine_step(machine);
		for_each_unit(unit, machine)
			work += unit->capacity * unit->core.served;
	}
	for (unsigned int u = 0; u < machine->count; u++)
		oracle->courses[u].owed = 0;
	oracle->next = 0;
	free(machine);
	return work;
}

/* Under one sensor all are charged for the heat of the fastest, so it may pay to keep in step. */
struct oracle *oracle_new(const struct sim_machine *machine)
{
	struct sim_job quick = *machine->job;
	struct oracle *apart, *in_step;
	bool pays;

	quick.interval_s = fmax(quick.interval_s, quick.load->step_s / STEPS_A_ROW);
	apart = prepare(machine, &quick, false);
	if (quick.placement == SIM_SPREAD || quick.package->clusters->sensor != SENSOR_A_CHIP)
		return apart;
	in_step = prepare(machine, &quick, true);
	pays = audition(in_step, &quick, machine->config) >
	       audition(apart, &quick, machine->config);
	oracle_free(pays ? apart : in_step);
	return pays ? in_step : apart;
}
