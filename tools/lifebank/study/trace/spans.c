// SPDX-License-Identifier: GPL-2.0
/* From a host's rows to spans of time: a survey for their pace and gaps, and then the walk. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "study/trace/pace.h"
#include "study/trace/reader.h"

/* For a load that has no times: what most monitoring systems keep. */
#define LOAD_STEP_S 300

void tally(struct reader *reader, struct tally *tally, double value)
{
	const struct input *input = &reader->input;

	if (!tally->count++)
		*tally = (struct tally){ 1, input->text ? input->text->number : 0, input->time_s,
					 value };
}

struct duration_text tally_text(const struct tally *tally)
{
	time_t when = is_unix_time(tally->time_s) ? fmin(tally->time_s, INT32_MAX) : 0;
	struct duration_text place;

	if (tally->line)
		snprintf(place.text, sizeof(place.text), "line %ld", tally->line);
	else if (when)
		strftime(place.text, sizeof(place.text), "%F %T", gmtime(&when));
	else
		snprintf(place.text, sizeof(place.text), "second %.9g", tally->time_s);
	return place;
}

static const char *interval_option(const struct reader *reader)
{
	return reader->options.need == TRACE_BUSY ? "--step" : "--interval";
}

int trace_rewind(struct trace *trace)
{
	struct reader *reader = trace->reader;

	for (int i = 0; i < reader->host->channels; i++) {
		reader->host->channel[i]->reading = NAN;
		reader->host->channel[i]->stopped = false;
	}
	reader->pass = (struct pass){ 0 };
	trace->span_s = 0;
	trace->gap_s = 0;
	trace->gaps = 0;
	return reader->stream->rewind(&reader->input);
}

static int settle_clock(struct reader *reader)
{
	struct input *input = &reader->input;
	struct trace *trace = reader->trace;

	if (reader->options.interval_s && !input->summed) {
		input->stamped = false;
		input->length_s = reader->options.interval_s;
	}
	trace->time_column = input->stamped && !input->summed ? reader->time_column : NULL;
	if (input->stamped || input->length_s)
		return 0;
	if (reader->options.need != TRACE_BUSY || !input->by_hand)
		return report("%s: no column holds the time; %s %s", trace->name,
			      input->table ? "call one time_s or duration_s, or give --time-column or" :
					     "say how far apart the rows are with",
			      interval_option(reader));
	input->length_s = LOAD_STEP_S;
	note(&reader->notes, "no column holds a time, so rows were taken as %d s apart; see --step",
	     LOAD_STEP_S);
	return 0;
}

static int read_pace(struct reader *reader, struct pace *pace)
{
	struct input *input = &reader->input;
	struct pass *pass = &reader->pass;
	int got = trace_rewind(reader->trace) ?: 1;
	double span_s = 0;

	while (got > 0 && (got = reader->stream->next(input)) > 0) {
		double step_s = !input->stamped ? input->length_s :
				pass->frames ? input->time_s - pass->last_s : 0;

		span_s += step_s;
		if (!(span_s + input->length_s <= TRACE_MAX_YEARS * SECONDS_PER_YEAR))
			return report("%s: the log passes the limit of %d years",
				      reader->trace->name, TRACE_MAX_YEARS);
		if (reader->stream->take(input))
			return -1;
		if (step_s > 0)
			pace_add(pace, step_s);
		else if (pass->frames && input->stamped && !input->takes_turns)
			tally(reader, &pass->repeats, 0);
		pass->last_s = input->time_s;
		pass->frames++;
	}
	return got;
}

static int choose_pace(struct reader *reader, const struct pace *pace)
{
	double given_s = reader->options.max_gap_s;
	struct input *input = &reader->input;
	struct trace *trace = reader->trace;

	trace->usual_s = pace_usual_s(pace);
	trace->max_gap_s = given_s ?: pace_gap_s(pace, input->by_hand);
	if (!trace->time_column) {
		trace->max_gap_s = INFINITY;
	} else if (input->looks_back && input->length_s && pace->total < 2) {
		/* One step cannot show whether it is a gap, but the banner can. */
		trace->usual_s = input->length_s;
		trace->max_gap_s = given_s ?: 5 * input->length_s;
	}
	if (!trace->usual_s && (input->looks_back ? trace->frames == 1 :
						    reader->options.need == TRACE_BUSY)) {
		trace->usual_s = input->looks_back ? LOOK_BACK_S : LOAD_STEP_S;
		note(&trace->notes, "the one interval was taken as %.0f s; %s changes that",
		     trace->usual_s, interval_option(reader));
	}
	if (!trace->usual_s)
		return report("%s: no time passes in it; %s %s", trace->name,
			      "a row holds until the next, so add one, or give",
			      interval_option(reader));

	/* Loads are means over their steps, but a few at odd times are somebody's profile. */
	trace->last_holds = reader->options.need == TRACE_BUSY && trace->time_column &&
			    !input->looks_back &&
			    (!pace->total || !(input->last_is_end ||
					       (input->by_hand && pace_is_profile(pace))));
	if (trace->time_column && !input->looks_back && !trace->last_holds)
		note(&trace->notes,
		     "each row holds until the next, and the last one only marks the end");
	if (trace->time_column && pace->longest_s > 5 * trace->usual_s &&
	    pace->longest_s <= trace->max_gap_s && !given_s)
		note(&trace->notes,
		     "rows are up to %s apart, and none of that is a gap; see --max-gap",
		     human_time(pace->longest_s));
	return 0;
}

int spans_survey(struct reader *reader)
{
	const struct tally *repeats = &reader->pass.repeats;
	struct input *input = &reader->input;
	struct pace pace;

	if (!input->grows && places_assign(reader))
		return -1;
	if (settle_clock(reader))
		return -1;
	if (input->gathers) {
		channels_elect_units(reader);
		store_stream.open(input);
	}
	/* A stream's votes for its units take a reading of their own. */
	do {
		pace = (struct pace){ 0 };
		if (read_pace(reader, &pace))
			return -1;
	} while (channels_elect_units(reader));

	reader->trace->frames = reader->pass.frames;
	if (repeats->count)
		note(&reader->trace->notes, "%ld row%s the time before, first on %s, and %s",
		     repeats->count, repeats->count == 1 ? " repeats" : "s repeat",
		     tally_place(repeats),
		     "only one counts; a row for each core or host needs a column 'core' or 'host'");
	return (input->grows && places_assign(reader)) || channels_review(reader) ||
	       places_finish(reader) || choose_pace(reader, &pace) ? -1 :
	       trace_rewind(reader->trace);
}

static int finish(struct reader *reader)
{
	struct trace *trace = reader->trace;
	const struct pass *pass = &reader->pass;
	char why[80] = "the record stops";

	if (pass->long_steps)
		snprintf(why, sizeof(why), "steps over %s (--max-gap)", human_time(trace->max_gap_s));
	if (trace->gaps)
		note(&trace->notes, "%ld gap%s, %s in all, %s: %s, first by %s", trace->gaps,
		     trace->gaps == 1 ? "" : "s", human_time(trace->gap_s),
		     reader->options.need == TRACE_BUSY ? "left out" : "earned nothing", why,
		     tally_place(&pass->gaps));
	return 0;
}

/* Of the next @step_s, the row beside a gap gets as much as rows usually do. */
static void lay_span(struct reader *reader, double step_s)
{
	struct trace *trace = reader->trace;
	double length_s = step_s;

	if (!places_fill(reader)) {
		length_s = 0;
	} else if (step_s > trace->max_gap_s) {
		length_s = fmin(trace->usual_s, trace->max_gap_s);
		reader->pass.long_steps = true;
	}
	if (length_s < step_s) {
		tally(reader, &reader->pass.gaps, 0);
		trace->gaps++;
		trace->gap_s += step_s - length_s;
	}
	trace->start_s = trace->span_s + (reader->input.looks_back ? step_s - length_s : 0);
	trace->span_s += step_s;
	trace->length_s = length_s;
}

/* Returns 1 with the time that the next row adds, 0 at the end, or -1. */
static int next_step(struct reader *reader, double *step_s)
{
	struct input *input = &reader->input;
	struct trace *trace = reader->trace;
	struct pass *pass = &reader->pass;
	int got;

	/* A row that holds until the next is taken only once the one before has been used. */
	if (pass->pending && reader->stream->take(input))
		return -1;
	pass->pending = false;
	*step_s = trace->usual_s;
	/* No further than the survey went, in case the file is still being written. */
	if (pass->frames++ >= trace->frames)
		return trace->last_holds && pass->frames == trace->frames + 1;
	got = reader->stream->next(input);
	if (got <= 0)
		return got ?: report("%s: the file changed while it was read", trace->name);

	if (!input->stamped)
		*step_s = input->length_s;
	else if (pass->frames > 1 || !input->looks_back)
		*step_s = pass->frames > 1 ? input->time_s - pass->last_s : 0;
	pass->last_s = input->time_s;
	pass->pending = input->stamped && !input->looks_back;
	return !pass->pending && reader->stream->take(input) ? -1 : 1;
}

int trace_next(struct trace *trace)
{
	for (trace->length_s = 0; !trace->length_s;) {
		double step_s;
		int got = next_step(trace->reader, &step_s);

		if (got <= 0)
			return got ?: finish(trace->reader);
		if (step_s > 0)
			lay_span(trace->reader, step_s);
	}
	return 1;
}
