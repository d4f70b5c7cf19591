// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/replay/replay.h"
#include "study/replay/steps.h"

static int take_frame(struct log *log)
{
	return log->format->take ? log->format->take(log) : 0;
}

static int read_pace(struct replay *replay, struct steps *steps)
{
	struct log *log = replay->log;
	double last_s = 0, span_s = 0;
	long repeats = 0, repeat_line = 0;
	int got = log_rewind(log) ?: 1;

	while (got > 0 && (got = log->format->next(log)) > 0) {
		double step_s = log->stamped ? log->time_s - last_s : log->length_s;

		span_s += step_s;
		if (!(span_s + log->length_s <= MAX_SPAN_YEARS * SECONDS_PER_YEAR))
			return text_error(log->text, "the log passes the limit of %d years",
					  MAX_SPAN_YEARS);
		if (take_frame(log))
			return -1;
		if (step_s > 0)
			steps_add(steps, step_s);
		else if (replay->frames && log->stamped && !log->takes_turns && !repeats++)
			repeat_line = log->text->number;
		last_s = log->time_s;
		replay->frames++;
	}
	if (repeats)
		note(&log->text->notes, "%ld row%s the time before, first on line %ld, and %s",
		     repeats, repeats == 1 ? " repeats" : "s repeat", repeat_line,
		     "only one counts; a row for each core needs a column 'core'");
	return got ?: log_review(log);
}

static int choose_pace(struct replay *replay, const struct steps *steps)
{
	struct log *log = replay->log;
	struct notes *notes = &log->text->notes;

	replay->usual_s = steps_usual_s(steps);
	replay->max_gap_s = replay->options.max_gap_s ?: steps_gap_s(steps, log->by_hand);
	if (!log->stamped) {
		replay->max_gap_s = INFINITY;
	} else if (log->looks_back && log->length_s && steps->total < 2) {
		/* One step cannot show whether it is a gap, but the banner can. */
		replay->usual_s = log->length_s;
		replay->max_gap_s = replay->options.max_gap_s ?: 5 * log->length_s;
	}
	if (!replay->usual_s && log->looks_back && replay->frames == 1) {
		replay->usual_s = LOG_DEFAULT_INTERVAL_S;
		note(notes, "the one interval was taken as %d s; --interval changes that",
		     LOG_DEFAULT_INTERVAL_S);
	}
	if (!replay->usual_s)
		return report("%s: no time passes in it; %s", log->text->name,
			      "a row holds until the next, so add one, or give --interval");

	if (log->stamped && !log->looks_back)
		note(notes, "each row holds until the next, and the last one only marks the end");
	if (log->stamped && steps->longest_s > 5 * replay->usual_s &&
	    steps->longest_s <= replay->max_gap_s && !replay->options.max_gap_s)
		note(notes, "rows are up to %s apart, and none of that is a gap; see --max-gap",
		     human_time(steps->longest_s));
	return 0;
}

static int survey(struct replay *replay)
{
	struct steps *steps = xcalloc(1, sizeof(*steps));
	int result = read_pace(replay, steps) ?: choose_pace(replay, steps);

	free(steps);
	return result;
}

static struct lb_point point_of(const double *value)
{
	double busy = value[LOG_BUSY] < 100 ? value[LOG_BUSY] : 100;

	return (struct lb_point){
		.temp_mc = isnan(value[LOG_TEMP]) ? LB_NO_TEMP : lrint(value[LOG_TEMP] * 1e3),
		.freq_khz = isnan(value[LOG_FREQ]) ? 0 : lrint(value[LOG_FREQ] * 1e3),
		.voltage_uv = isnan(value[LOG_VOLTAGE]) ? 0 : lrint(value[LOG_VOLTAGE] * 1e6),
		.busy_ppm = lrint(busy * 1e4),
	};
}

static void add_to_trace(struct replay_core *core, const double *value, double start_s,
			 double dt_s, s64 balance_before_ns)
{
	series_add(&core->trace->temp_c, start_s, dt_s, value[LOG_TEMP]);
	series_add(&core->trace->freq_mhz, start_s, dt_s, value[LOG_FREQ]);
	series_add_ramp(&core->trace->balance_s, start_s, dt_s, balance_before_ns / 1e9,
			lb_account_balance_ns(&core->account) / 1e9);
}

/* Count the readings now in the log for the next @dt_s. */
static void charge(struct replay *replay, double dt_s)
{
	double start_s = replay->span_s;
	struct lb_sample sample = { .dt_ns = llrint(dt_s * 1e9) };

	replay->span_s += dt_s;
	for (int i = 0; sample.dt_ns && i < replay->cores; i++) {
		const double *value = replay->log->core[i].value;
		struct replay_core *core = &replay->core[i];
		s64 balance_ns = lb_account_balance_ns(&core->account);

		sample.point = point_of(value);
		lb_account_charge(&core->account, replay->options.config, &sample);
		if (!core->account.blind) {
			core->heat_ns +=
				curve_rate(&replay->curve, sample.point.temp_mc) * sample.dt_ns;
			core->peak_c = fmax(core->peak_c, value[LOG_TEMP]);
		}
		if (core->trace)
			add_to_trace(core, value, start_s, dt_s, balance_ns);
	}
}

/* The frame beside a gap lasts as long as frames usually do. */
static void count_step(struct replay *replay, double step_s)
{
	double dt_s = step_s > replay->max_gap_s ? fmin(replay->usual_s, replay->max_gap_s) :
						   step_s;

	if (!replay->log->looks_back)
		charge(replay, dt_s);
	if (dt_s < step_s) {
		if (!replay->gaps++)
			replay->first_gap_line = replay->log->text->number;
		replay->gap_s += step_s - dt_s;
		replay->span_s += step_s - dt_s;
	}
	if (replay->log->looks_back)
		charge(replay, dt_s);
}

static void empty_accounts(struct replay *replay)
{
	const struct replay_options *options = &replay->options;

	for (int i = 0; i < replay->cores; i++) {
		const struct log_core *seen = &replay->log->core[i];
		struct replay_core *core = &replay->core[i];
		u32 top_khz = lrint(fmax(seen->stock_mhz, seen->top_mhz) * 1e3);

		core->account = (struct lb_account){ 0 };
		core->peak_c = NAN;
		core->heat_ns = 0;
		lb_qual_set(&core->account.qual, options->qual_freq_khz ?: top_khz,
			    options->qual_voltage_uv);
	}
	replay->span_s = 0;
	replay->gap_s = 0;
	replay->gaps = 0;
}

int replay_count(struct replay *replay)
{
	struct log *log = replay->log;
	double last_s = 0;

	if (log_rewind(log))
		return -1;
	empty_accounts(replay);
	/* No further than the first reading went, in case the log is still being written. */
	for (long frame = 0; frame < replay->frames; frame++) {
		int got = log->format->next(log);

		if (got < 0)
			return -1;
		if (!got)
			return report("%s: the file changed while it was read", log->text->name);
		if (log->stamped)
			count_step(replay, frame ? log->time_s - last_s :
					   log->looks_back ? replay->usual_s : 0);
		if (take_frame(log))
			return -1;
		if (!log->stamped)
			charge(replay, log->length_s);
		last_s = log->time_s;
	}
	return 0;
}

static void note_model(struct replay *replay)
{
	const struct replay_options *options = &replay->options;
	struct notes *notes = &replay->log->text->notes;
	const struct log *log = replay->log;

	if (!log->believed[LOG_FREQ])
		note(notes, "with no frequency in the log, the qualification frequency stands in");
	else if (!options->qual_freq_khz && log->core->stock_mhz)
		note(notes, "the qualification frequency is the top turbo frequency in the banner");
	else if (!options->qual_freq_khz)
		note(notes, "the qualification frequency is each core's highest in the log, %s",
		     "which overstates wear if it never ran at its top; give --qual-freq");
	if (!log->believed[LOG_BUSY])
		note(notes, "with no load in the log, the cores were taken as fully busy");
	if (log->believed[LOG_VOLTAGE] && !options->qual_voltage_uv)
		note(notes, "the log's voltage is not used without --qual-voltage");
	else if (!log->believed[LOG_VOLTAGE] && log->believed[LOG_FREQ] &&
		 options->config->settings.model != LB_MODEL_DATASHEET)
		note(notes, "with no voltage in the log, it was estimated from frequency");
}

static int review(struct replay *replay)
{
	struct notes *notes = &replay->log->text->notes;
	const struct log *log = replay->log;
	bool counted = false;
	u64 blind_ns = 0;

	if (replay->gaps)
		note(notes,
		     "%ld gap%s, %s in all, earned nothing: steps over %s (%s), first by line %ld",
		     replay->gaps, replay->gaps == 1 ? "" : "s", human_time(replay->gap_s),
		     human_time(replay->max_gap_s), "--max-gap", replay->first_gap_line);
	for (int i = 0; i < replay->cores; i++) {
		const struct lb_totals *totals = &replay->core[i].account.bank.totals;

		counted |= totals->counted_ns;
		blind_ns = lb_max(blind_ns, totals->blind_ns);
		for (int budget = 0; budget < LB_BUDGETS; budget++) {
			if (totals->age_ns[budget] == S64_MAX)
				note(notes,
				     "an age stopped at 292 years, the most that is counted");
		}
	}
	if (!counted)
		return report("%s: no time passes while it has a temperature", log->text->name);
	if (blind_ns && !log->missing[LOG_TEMP].count && !log->implausible[LOG_TEMP].count)
		note(notes, "some cores have no temperature for up to %s, which is blind time",
		     human_time(blind_ns / 1e9));
	note_model(replay);
	return 0;
}

struct replay *replay_run(struct text *text, const struct replay_options *options)
{
	struct replay *replay = xcalloc(1, sizeof(*replay));

	replay->options = *options;
	replay->log = log_open(text, &options->log);
	if (replay->log && !survey(replay)) {
		curve_init(&replay->curve, options->config);
		replay->cores = replay->log->cores;
		replay->core = xcalloc(replay->cores, sizeof(*replay->core));
		if (!replay_count(replay) && !review(replay))
			return replay;
	}
	replay_free(replay);
	return NULL;
}

void replay_free(struct replay *replay)
{
	if (!replay)
		return;
	log_close(replay->log);
	free(replay->core);
	free(replay);
}
