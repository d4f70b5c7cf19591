// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/replay/replay.h"

static struct lb_point point_of(const double *value, double offset_c)
{
	double busy = value[TRACE_BUSY] < 100 ? value[TRACE_BUSY] : 100;
	double temp_c = value[TRACE_TEMP] + offset_c;

	return (struct lb_point){
		.temp_mc = isnan(temp_c) ? LB_NO_TEMP : lrint(temp_c * 1e3),
		.freq_khz = isnan(value[TRACE_FREQ]) ? 0 : lrint(value[TRACE_FREQ] * 1e3),
		.voltage_uv = isnan(value[TRACE_VOLTAGE]) ? 0 : lrint(value[TRACE_VOLTAGE] * 1e6),
		.busy_ppm = lrint(busy * 1e4),
	};
}

static void add_to_series(struct replay_core *core, const struct trace *trace, const double *value,
			  s64 balance_before_ns)
{
	double start_s = trace->start_s, dt_s = trace->length_s;

	series_add(&core->series->temp_c, start_s, dt_s, value[TRACE_TEMP] + core->offset_c);
	series_add(&core->series->freq_mhz, start_s, dt_s, value[TRACE_FREQ]);
	series_add(&core->series->voltage_v, start_s, dt_s, value[TRACE_VOLTAGE]);
	series_add_ramp(&core->series->balance_s, start_s, dt_s, balance_before_ns / 1e9,
			lb_account_balance_ns(&core->account) / 1e9);
}

static void charge(struct replay *replay)
{
	const struct trace *trace = replay->trace;
	struct lb_sample sample = { .dt_ns = llrint(trace->length_s * 1e9) };

	for (int i = 0; sample.dt_ns && i < replay->cores; i++) {
		struct replay_core *core = &replay->core[i];
		s64 balance_ns = lb_account_balance_ns(&core->account);

		sample.point = point_of(trace->core[i].value, core->offset_c);
		lb_account_charge(&core->account, replay->config, &sample);
		if (!core->account.blind)
			core->heat_ns +=
				curve_rate(replay->curve, sample.point.temp_mc) * sample.dt_ns;
		if (core->series)
			add_to_series(core, trace, trace->core[i].value, balance_ns);
	}
}

static struct cpu_mask cpus_of(const struct trace_core *core)
{
	struct cpu_mask cpus = { 0 };

	if (core->cpu >= 0 && core->cpu < MAX_CPUS)
		cpu_mask_set(&cpus, core->cpu);
	return cpus;
}

/* A banner's turbo ratios are nominal, and a measured clock can pass them. */
static double stock_mhz(const struct trace *trace, const struct trace_core *core)
{
	if (!strcmp(trace->format, "turbostat"))
		return fmax(core->stock_mhz, core->top_mhz);
	return core->stock_mhz ?: core->top_mhz;
}

static void open_account(struct replay *replay, int index)
{
	const struct trace_core *seen = &replay->trace->core[index];
	struct replay_core *core = &replay->core[index];
	const struct wear_options *wear = replay->wear;
	struct cpu_mask cpus = cpus_of(seen);
	long khz = wear_core_value(wear, CORE_QUAL_FREQ, seen->name, &cpus);
	long uv = wear_core_value(wear, CORE_QUAL_VOLTAGE, seen->name, &cpus);

	*core = (struct replay_core){
		.account.mission = &core->mission,
		.offset_c = wear_core_value(wear, CORE_TEMP_OFFSET, seen->name, &cpus) / 1e3,
		.series = core->series,
	};
	lb_qual_set(&core->account.qual, khz ?: lrint(stock_mhz(replay->trace, seen) * 1e3),
		    uv ?: lrint(seen->stock_v * 1e6));
}

int replay_count(struct replay *replay)
{
	int got;

	if (trace_rewind(replay->trace))
		return -1;
	for (int i = 0; i < replay->cores; i++)
		open_account(replay, i);
	while ((got = trace_next(replay->trace)) > 0)
		charge(replay);
	return got;
}

static void note_frequency(struct replay *replay, int index)
{
	const struct trace_core *seen = &replay->trace->core[index];
	struct notes *notes = &replay->trace->notes;
	struct cpu_mask cpus = cpus_of(seen);

	if (wear_core_value(replay->wear, CORE_QUAL_FREQ, seen->name, &cpus))
		return;
	if (seen->stock_mhz)
		note(notes, "the qualification frequency is the top stock frequency that the log states");
	else
		note(notes, "the qualification frequency is each core's highest in the log, %s",
		     "which overstates wear if it never ran at its top; give --qual-freq");
}

static void note_model(struct replay *replay)
{
	const long *believed = replay->trace->believed;
	struct notes *notes = &replay->trace->notes;
	bool voltage_known = true;

	if (replay->config->settings.rating) {
		if (replay->config->rated.step_count > 1 &&
		    !believed[replay->config->rated.by_voltage ? TRACE_VOLTAGE : TRACE_FREQ])
			note(notes, "the log does not tell the rating's steps apart, so all of it is charged at %s",
			     replay->wear->qual_freq_khz ? "the qualification frequency" : "the top one");
		if (*replay->wear->rating.note)
			note(notes, "%s", replay->wear->rating.note);
		return;
	}
	for (int i = 0; i < replay->cores; i++) {
		voltage_known &= replay->core[i].account.qual.voltage_uv > 0;
		if (believed[TRACE_FREQ])
			note_frequency(replay, i);
	}
	if (!believed[TRACE_FREQ])
		note(notes, "with no frequency in the log, the qualification frequency stands in");
	if (!believed[TRACE_BUSY])
		note(notes, "with no load in the log, the cores were taken as fully busy");
	if (believed[TRACE_VOLTAGE] && !voltage_known)
		note(notes, "the log's voltage is not used without --qual-voltage");
	else if (!believed[TRACE_VOLTAGE] && believed[TRACE_FREQ] &&
		 replay->config->settings.model != LB_MODEL_DATASHEET)
		note(notes, "with no voltage in the log, it was estimated from frequency");
}

static int review(struct replay *replay)
{
	struct trace *trace = replay->trace;
	bool counted = false;
	u64 blind_ns = 0;

	for (int i = 0; i < replay->cores; i++) {
		const struct lb_totals *totals = &replay->core[i].account.bank.totals;

		counted |= totals->counted_ns;
		blind_ns = lb_max(blind_ns, totals->blind_ns);
		for (int budget = 0; budget < LB_BUDGETS; budget++) {
			if (totals->age_ns[budget] == S64_MAX)
				note(&trace->notes,
				     "an age stopped at 292 years, the most that is counted");
		}
		if (replay->core[i].offset_c)
			note(&trace->notes, "temperatures have the configuration's offset added");
	}
	if (!counted)
		return report("%s: no time passes while %s has a temperature", trace->name,
			      trace->host ?: "it");
	if (blind_ns && !trace->flawed[TRACE_TEMP])
		note(&trace->notes,
		     "some cores have no temperature for up to %s, which is blind time",
		     human_time(blind_ns / 1e9));
	note_model(replay);
	return 0;
}

static void doubt_rule(struct replay *replay, const struct wear_rule *rule)
{
	char *who;

	for (int i = 0; i < replay->cores; i++) {
		struct cpu_mask cpus = cpus_of(&replay->trace->core[i]);

		if (wear_rule_fits(rule, replay->trace->core[i].name, &cpus))
			return;
	}
	who = *rule->pattern ? xstrdup(rule->pattern) : cpu_mask_text(&rule->cpus);
	note(&replay->verdict.caveats,
	     "The %s for '%.80s' fits no core of the log, and is not used. A core can be given by its name, such as '%.80s'.",
	     core_keys[rule->key], who, replay->trace->core[0].name);
	free(who);
}

static const struct replay_core *block_of(const struct replay *replay, const char *name)
{
	for (int i = 0; i < replay->cores; i++) {
		if (!strcmp(replay->trace->core[i].name, name) &&
		    replay->core[i].account.bank.totals.counted_ns)
			return &replay->core[i];
	}
	report("%s: the block '%.80s' has no temperature in %s, which has names such as '%.80s'",
	       replay->floorplan->name, name, replay->trace->name, replay->trace->core[0].name);
	return NULL;
}

/* Failure rates add by area, as if the processor had spent that share of its time as each block. */
static int judge_blocks(struct replay *replay)
{
	const struct floorplan *plan = replay->floorplan;
	struct lb_totals *whole = &replay->whole;
	const struct replay_core *block = NULL;
	struct lb_mission all = { 0 }, part;

	*whole = (struct lb_totals){ 0 };
	for (int i = 0; i < plan->count; i++) {
		const struct lb_totals *totals;
		double share = plan->blocks[i].share;

		block = block_of(replay, plan->blocks[i].name);
		if (!block)
			return -1;
		totals = &block->account.bank.totals;
		whole->counted_ns += share * totals->counted_ns;
		whole->blind_ns += share * totals->blind_ns;
		for (int budget = 0; budget < LB_BUDGETS; budget++)
			whole->age_ns[budget] += share * totals->age_ns[budget];
		part = block->mission;
		lb_mission_shrink(&part, share * totals->counted_ns);
		lb_mission_merge(&all, &part);
	}
	if (!block || !whole->counted_ns)
		return report("%s: too short to be summed by area", replay->trace->name);
	if (plan->count < replay->cores)
		note(&replay->trace->notes,
		     "%d of the %d blocks are not in the floorplan, and are left out of the sum",
		     replay->cores - plan->count, replay->cores);
	verdict_add(&replay->verdict,
		    &(struct evidence){ NULL, &block->account.qual, whole, &all });
	note(&replay->verdict.margins, "That is the sum of %d blocks by area: a rate of %.4g.",
	     plan->count, (double)whole->age_ns[LB_POOLED] / whole->counted_ns);
	return 0;
}

static int judge(struct replay *replay)
{
	struct verdict *verdict = &replay->verdict;

	*verdict = (struct verdict){
		.config = replay->config, .source = "log", .guessed = !replay->wear->qual_temp_given,
	};
	if (replay->floorplan && judge_blocks(replay))
		return -1;
	for (int i = 0; !replay->floorplan && i < replay->cores; i++) {
		const struct lb_account *account = &replay->core[i].account;

		verdict_add(verdict, &(struct evidence){
			replay->trace->core[i].name, &account->qual, &account->bank.totals,
			account->mission
		});
	}
	for (int i = 0; i < replay->wear->rule_count; i++)
		doubt_rule(replay, &replay->wear->rules[i]);
	if (replay->trace->mission && replay->config->cycling)
		note(&verdict->caveats,
		     "A mission profile has no order of time, so the thermal cycles counted in it mean nothing.");
	verdict_finish(verdict);
	return 0;
}

static void forget_host(struct replay *replay)
{
	verdict_free(&replay->verdict);
	replay->verdict = (struct verdict){ 0 };
	free(replay->core);
	replay->core = NULL;
	replay->cores = 0;
}

int replay_host(struct replay *replay, int host)
{
	forget_host(replay);
	if (trace_select(replay->trace, host))
		return -1;
	replay->curve = replay->curve ?: curve_new(replay->config);
	replay->cores = replay->trace->cores;
	replay->core = xcalloc(replay->cores, sizeof(*replay->core));
	return replay_count(replay) ?: review(replay) ?: judge(replay);
}

void replay_free(struct replay *replay)
{
	forget_host(replay);
	free(replay->curve);
	replay->curve = NULL;
}
