// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "lib/util.h"
#include "study/sim/machine.h"

static void add_unit(struct sim_machine *machine, unsigned int cluster, unsigned int index,
		     unsigned int copies)
{
	const struct sim_job *job = machine->job;
	const struct chip *chip = &job->package->clusters[cluster];
	const struct lb_qual *qual = &job->quals[cluster];
	struct sim_unit *unit = &machine->units[machine->count++];
	struct sim_core *core = &unit->core;

	sim_core_init(core, chip, machine->config, qual->freq_khz ? qual : NULL, job->interval_s);
	unit->index = index;
	unit->part = (double)copies / chip->cores;
	unit->capacity = copies * chip->work_per_mhz * chip_top(chip)->khz;
	unit->policy_step = chip->nr_steps - 1;
	unit->member = (struct lb_member){
		.account = &core->account,
		.control = &core->control,
		.steps = { core->khz, chip->nr_steps },
		.step_uv = core->uv,
		.copies = copies,
	};
}

/* Linux starts with turbo on and overdrive off. */
static bool found_on(const struct chip *chip)
{
	return chip->boost != CHIP_OVERDRIVE;
}

static void join_groups(struct sim_machine *machine, struct sim_unit *unit)
{
	const struct chip *chip = unit->core.chip;
	struct sim_unit *on_clock = unit - unit->index % chip->cores_per_clock;
	struct sim_unit *on_sensor = chip->sensor == SENSOR_A_CHIP ? machine->units :
				     chip->sensor == SENSOR_A_CLOCK ? on_clock : unit;
	struct lb_member *member = &unit->member;

	on_clock->clock_units++;
	on_sensor->sensor_units++;
	if (package_cores(machine->job->package) > 1) {
		member->package = &machine->package;
		member->clock = chip->cores_per_clock > 1 ? &on_clock->clock : NULL;
		member->sensor = chip->sensor != SENSOR_A_CORE ? &on_sensor->sensor : NULL;
	}
	if (machine->managed && chip->boost_steps) {
		member->base_steps = chip_base_step(chip) + 1;
		member->hidden_turbo = chip->boost == CHIP_HIDDEN_TURBO;
		member->boost_on = found_on(chip);
		member->boost = chip->one_switch ? &machine->units->boost : &on_clock->boost;
	}
}

static void charge(struct sim_machine *machine, u64 dt_ns)
{
	struct sim_unit *unit;
	double temp_c = 0;

	for_each_unit(unit, machine) {
		if (unit->sensor_units)
			temp_c = unit->core.temp_c;
		for (unsigned int i = 1; i < unit->sensor_units; i++)
			temp_c = sim_max(temp_c, unit[i].core.temp_c);
		sim_core_charge(&unit->core, &unit->member.sample, temp_c, dt_ns);
	}
}

/* The daemon has moved the switches by the time that the next interval starts. */
static void control(struct sim_machine *machine)
{
	struct sim_unit *unit;

	for (lb_chip_begin(&machine->layer, machine->config); lb_chip_next_pass(&machine->layer);)
		for_each_unit(unit, machine)
			lb_chip_visit(&machine->layer, &unit->member);
	for_each_unit(unit, machine) {
		struct lb_member *member = &unit->member;

		if (member->cap_khz != unit->core.khz[unit->policy_step])
			unit->policy_step = lb_step_under(&member->steps, member->cap_khz,
							  unit->policy_step);
		if (member->boost)
			member->boost_on = member->boost->wanted == LB_WANT_KEEP ?
					   found_on(unit->core.chip) :
					   member->boost->wanted == LB_WANT_ON;
	}
}

struct sim_machine *sim_machine_new(const struct sim_job *job, const struct lb_config *config,
				    bool managed)
{
	static const double lowest[CHIP_MAX_CLUSTERS];
	const struct package *package = job->package;
	bool spread = job->placement == SIM_SPREAD;
	struct sim_machine *machine;
	struct sim_unit *unit;
	double capacity = 0;

	machine = xcalloc(1, sizeof(*machine) + sim_unit_count(job) * sizeof(*unit));
	machine->job = job;
	machine->config = config;
	machine->managed = managed;
	for (unsigned int cluster = 0; cluster < package->count; cluster++) {
		unsigned int cores = package->clusters[cluster].cores, copies = spread ? cores : 1;

		for (unsigned int index = 0; index < cores; index += copies)
			add_unit(machine, cluster, index, copies);
	}
	for_each_unit(unit, machine)
		capacity += unit->capacity;
	for_each_unit(unit, machine) {
		unit->capacity /= capacity;
		join_groups(machine, unit);
	}
	sim_machine_settle(machine, lowest);
	/* A sample of no length gets the first interval its caps. */
	if (managed) {
		charge(machine, 0);
		control(machine);
	}
	return machine;
}

static double mean_watts(const struct sim_core *core, double cap)
{
	unsigned int step = (unsigned int)cap;
	double low_w = sim_core_watts(core, step);

	return cap > step ? low_w + (cap - step) * (sim_core_watts(core, step + 1) - low_w) : low_w;
}

/* From below, this climbs to the lowest fixed point, which is the stable one. */
void sim_machine_settle(struct sim_machine *machine, const double *caps)
{
	const struct chip *chip = machine->units->core.chip;
	struct sim_unit *unit;
	double sink_k, rise_k;

	for_each_unit(unit, machine)
		unit->core.temp_c = chip->ambient_c;
	do {
		machine->watts = 0;
		for_each_unit(unit, machine) {
			struct sim_core *core = &unit->core;
			double watts = mean_watts(core, caps[sim_unit_cluster(machine, unit)]);

			core->die_k = fmin(watts * core->chip->die_k_per_w, SIM_MOLTEN_C);
			machine->watts += watts * unit->part;
		}
		sink_k = fmin((machine->watts + chip->uncore_w) * chip->sink_k_per_w, SIM_MOLTEN_C);
		rise_k = 0;
		for_each_unit(unit, machine) {
			struct sim_core *core = &unit->core;
			double temp_c = fmin(chip->ambient_c + core->die_k + sink_k, SIM_MOLTEN_C);

			rise_k = fmax(rise_k, temp_c - core->temp_c);
			core->sink_k = sink_k;
			core->temp_c = temp_c;
		}
	} while (rise_k > 1e-7);
}

void sim_machine_feed(struct sim_machine *machine, u64 interval)
{
	const struct sim_job *job = machine->job;
	const struct load *load = job->load;
	double start_s = (s64)interval * job->interval_s;
	double end_s = (s64)(interval + 1) * job->interval_s;
	struct sim_unit *unit;

	if (end_s <= machine->fed_until_s)
		return;
	while (machine->row + 1 < load->count && load->time_s[machine->row + 1] <= start_s)
		machine->row++;
	machine->fed_until_s = load->time_s[machine->row + 1];
	for_each_unit(unit, machine) {
		double demand = sim_demand(job, unit->core.chip, unit->index, machine->row, start_s,
					   end_s);

		if (demand != unit->core.demand)
			sim_core_govern(&unit->core, demand);
	}
}

void sim_machine_limit(struct sim_machine *machine, const double *caps, double *owed)
{
	struct sim_unit *unit;
	unsigned int step = 0;

	for_each_unit(unit, machine) {
		if (!unit->index)
			step = sim_take_turn(*caps++, owed++);
		unit->core.limit_step = step;
	}
}

/* What comes of asking the hardware for @step. */
static unsigned int delivered(const struct chip *chip, bool boost_on, unsigned int step)
{
	unsigned int base = chip_base_step(chip);

	if (step < base)
		return step;
	if (!boost_on)
		return base;
	return chip->boost == CHIP_HIDDEN_TURBO ? chip->nr_steps - 1 : step;
}

/* A clock runs as fast as its busiest core wants, and as its tightest cap allows. */
static void run_clock(struct sim_machine *machine, struct sim_unit *first)
{
	struct sim_unit *unit, *end = first + first->clock_units;
	const struct chip *chip = first->core.chip;
	unsigned int cap = chip->nr_steps, step = 0;

	for (unit = first; unit < end; unit++) {
		cap = lb_min(cap, lb_min(unit->core.limit_step, unit->policy_step));
		step = lb_max(step, unit->core.wanted_step);
	}
	step = lb_min(step, cap);
	if (chip->boost_steps) {
		bool on = first->member.boost ? first->member.boost_on : cap > chip_base_step(chip);

		step = delivered(chip, on, step);
		cap = delivered(chip, on, cap);
	}
	for (unit = first; unit < end; unit++) {
		unit->core.cap_step = cap;
		machine->watts += sim_core_work(&unit->core, step) * unit->part;
	}
}

void sim_machine_step(struct sim_machine *machine)
{
	struct sim_unit *unit;
	double sink_k;

	machine->watts = 0;
	for_each_unit(unit, machine)
		if (unit->clock_units)
			run_clock(machine, unit);
	sink_k = sim_core_next_sink_k(&machine->units->core, machine->watts);
	for_each_unit(unit, machine)
		sim_core_advance(&unit->core, sink_k);
	charge(machine, machine->units->core.interval_ns);
	if (machine->managed)
		control(machine);
}
