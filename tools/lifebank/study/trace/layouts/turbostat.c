// SPDX-License-Identifier: GPL-2.0
/*
 * turbostat. For each interval it prints a header, a summary, and a row for each
 * CPU; only the first CPU of a core has the core's columns, and only the first
 * of a package has the package's. With --Summary there are summaries alone.
 */
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "study/trace/layout.h"
#include "study/trace/layouts/turbostat_line.h"

/* With --debug, the banner has several lines for each CPU. */
#define BANNER_LINES		20000
#define SURVEY_ROWS		20000
#define SURVEY_BLOCKS		20
#define WRAPPED_PERCENT		200
#define MAX_MHZ			1e4

/**
 * struct seat - a core
 * @package: where it is, with @die and @core
 * @die: see @package
 * @core: see @package
 * @cpu: its first CPU, or -1
 * @threads: how many this frame has shown
 * @busiest: their highest load
 * @top_mhz: its highest frequency so far
 * @value: its readings in this frame, or READING_STOPS
 * @channel: for them, and last for its top frequency; NULL until there is one
 */
struct seat {
	int package, die, core, cpu, threads;
	double busiest, top_mhz, value[TRACE_QUANTITIES];
	struct channel *channel[TRACE_QUANTITIES + 1];
};

/**
 * struct frame - the interval being read
 * @rows: so far
 * @first_cpu: of the first row that has one
 * @package: of the last row, and @core too, counted where no column gives them
 * @core: see @package
 * @package_temp: that package's
 * @stamp_s: Unix time or the time of day, or NAN
 * @length_s: as printed for it, or 0
 * @busy: the load in its summary
 */
struct frame {
	int rows;
	double first_cpu;
	int package, core;
	double package_temp, stamp_s, length_s, busy;
};

/**
 * struct turbostat - a log being read
 * @line: the current one
 * @pending: its kind, if it belongs to the next frame; else TS_END
 * @by_cpu: there are rows besides the summaries
 * @by_clock: the stamps are times of day before the lines
 * @length_first: "1.5 sec" comes before the frame that it is about
 * @next_length_s: such a length
 * @interval_s: from the banner, or 0
 * @turbo_mhz: from the banner: the top of the big cores, and of the small
 * @small_turbo: the banner has come to the small cores
 * @seat: for each core
 * @seats: how many
 * @last_seat: the one found last
 * @frames: so far
 * @shift_s: makes up for midnights passed
 * @cells: in the last row, by whether it had each of the two temperatures
 */
struct turbostat {
	struct ts_line line;
	int pending;
	bool by_cpu, by_clock, length_first;
	double next_length_s, interval_s, turbo_mhz[2];
	bool small_turbo;
	struct seat seat[TRACE_MAX_CORES];
	int seats, last_seat;
	long frames;
	double shift_s;
	int cells[2][2];
};

static int find_header(struct ts_line *line, struct text *text)
{
	int kind = TS_OTHER;

	text_rewind(text);
	line->columns = 0;
	while (kind == TS_OTHER && text->number < BANNER_LINES)
		kind = ts_next_line(line, text);
	return kind < 0 ? -1 : kind == TS_HEADER;
}

static bool knows_columns(const struct trace_options *options)
{
	for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		const char *name = *options->column[quantity];

		if (name && strcmp(name, "CoreTmp") && strcmp(name, "PkgTmp") &&
		    strcmp(name, "Busy%") && strcmp(name, "Bzy_MHz"))
			return false;
	}
	return !options->time_column;
}

/* A table that somebody built from turbostat's columns and a clock of their own is CSV. */
int turbostat_matches(struct input *input)
{
	struct ts_line line = { 0 };
	int found = knows_columns(input->options) ? find_header(&line, input->text) : 0;

	for (int i = 0; found > 0 && i < line.columns && line.column[TS_TIME] < 0; i++) {
		if (i != line.column[TS_LENGTH] && (!strncasecmp(line.row.cell[i], "time", 4) ||
						    !strncasecmp(line.row.cell[i], "date", 4)))
			found = 0;
	}
	row_free(&line.row);
	return found;
}

/* The number after @before in @line, if @after follows it; else 0. */
static double figure_between(const char *line, const char *before, const char *after)
{
	const char *at = strstr(line, before);
	struct number number;

	if (!at || !number_scan(at + strlen(before), &number) || number.value <= 0 ||
	    number.value > 1e8 || strncmp(number.rest, after, strlen(after)))
		return 0;
	return number.value;
}

/* Returns the duration that the line gives to a measured command, or 0. */
static double read_banner(struct turbostat *state, const char *line)
{
	double mhz = figure_between(line, "= ", "MHz max turbo");

	if (strstr(line, "TURBO_RATIO_LIMIT"))
		state->small_turbo = strstr(line, "SECONDARY");
	if (mhz > state->turbo_mhz[state->small_turbo] && mhz < MAX_MHZ)
		state->turbo_mhz[state->small_turbo] = mhz;
	state->interval_s = figure_between(line, "interval: ", "second") ?: state->interval_s;
	return strstr(line, "second") ? 0 : figure_between(line, "", "sec");
}

static double row_temp(const struct ts_line *line)
{
	return line->value[line->column[TS_CORE_TEMP] >= 0 ? TS_CORE_TEMP : TS_PACKAGE_TEMP];
}

static bool has_place(const struct ts_line *line)
{
	for (int field = 0; field < TS_PLACES; field++) {
		if (line->has[field])
			return true;
	}
	return false;
}

/*
 * Without columns for places, rows for CPUs show in other ways: they are short,
 * they are stamped no later than the summary, or under every header the first
 * row has the highest temperature of the rest.
 */
static int survey(struct turbostat *state, struct text *text)
{
	double first_temp = 0, first_time = 0, hottest = NAN;
	struct ts_line *line = &state->line;
	int rows = 0, blocks = 0, summed = 0;

	for (int i = 0; i < SURVEY_ROWS && !state->by_cpu && blocks < SURVEY_BLOCKS; i++) {
		int kind = ts_next_line(line, text);
		bool whole_row = kind == TS_ROW && !text->unended;

		if (kind < 0 || (whole_row && ts_read_values(line, text)))
			return -1;
		if (whole_row && !rows++) {
			state->by_cpu = has_place(line);
			first_temp = row_temp(line);
			first_time = line->value[TS_TIME];
			hottest = NAN;
		} else if (whole_row) {
			state->by_cpu = has_place(line) || line->row.filled < line->columns ||
					(rows == 2 && line->value[TS_TIME] <= first_time);
			hottest = fmax(hottest, row_temp(line));
		} else if (kind == TS_HEADER || kind == TS_END) {
			blocks += !!rows;
			summed += rows > 1 && first_temp == hottest && isnan(first_time);
			rows = 0;
		}
		if (kind == TS_END)
			break;
	}
	state->by_cpu |= blocks > 1 && summed >= blocks - 1 && summed > 1;
	return 0;
}

static int turbostat_open(struct input *input)
{
	struct turbostat *state = xcalloc(1, sizeof(*state));
	const int *column = state->line.column;
	const char *chosen = *input->options->column[TRACE_TEMP];
	int found;

	input->state = state;
	state->line.by_package = chosen && !strcmp(chosen, "PkgTmp");
	found = find_header(&state->line, input->text);
	if (found <= 0)
		return found ?: report("%s: no header of turbostat's", input->text->name);
	if (input->options->need == TRACE_BUSY && column[TS_BUSY] < 0)
		return text_error(input->text, "this turbostat log has no load; show Busy%%");
	if (input->options->need == TRACE_TEMP && column[TS_CORE_TEMP] < 0 &&
	    column[TS_PACKAGE_TEMP] < 0)
		return text_error(input->text, "this turbostat log has no temperature. %s %s %s",
				  "On Intel, run it as root and show CoreTmp or PkgTmp.",
				  "On AMD it has neither: record Tctl or Tccd with 'lifebank log',",
				  "or as time_s,temp_c in a CSV");
	input->looks_back = true;
	input->grows = true;
	input->length_s = LOOK_BACK_S;
	state->by_clock = column[TS_TIME] < 0 && !isnan(state->line.clock_s);
	input->stamped = (column[TS_TIME] >= 0 || state->by_clock) && !input->options->interval_s;
	input->time_column = state->by_clock ? "the start of each line" : state->line.name[TS_TIME];
	return survey(state, input->text);
}

static void turbostat_close(struct input *input)
{
	struct turbostat *state = input->state;

	row_free(&state->line.row);
	free(state);
}

static int turbostat_rewind(struct input *input)
{
	struct turbostat *state = input->state;

	text_rewind(input->text);
	state->line.columns = 0;
	state->pending = TS_END;
	state->next_length_s = 0;
	state->interval_s = 0;
	state->frames = 0;
	state->shift_s = 0;
	memset(state->cells, 0, sizeof(state->cells));
	return 0;
}

static char *seat_name(const struct turbostat *state, const struct seat *seat)
{
	const int *column = state->line.column;
	char package[32] = "", die[32] = "";

	if (!state->by_cpu)
		return xstrdup("cpu");
	if (column[TS_CORE] < 0 && column[TS_CORE_TEMP] < 0 && column[TS_CPU] < 0)
		return xasprintf("package %d", seat->package);
	if (column[TS_PACKAGE] >= 0 || seat->package)
		snprintf(package, sizeof(package), "package %d ", seat->package);
	if (column[TS_DIE] >= 0)
		snprintf(die, sizeof(die), "die %d ", seat->die);
	return xasprintf("%s%s%s %d", package, die,
			 column[TS_CORE] < 0 && column[TS_CPU] >= 0 ? "cpu" : "core", seat->core);
}

static void empty_seat(struct seat *seat)
{
	seat->threads = 0;
	seat->busiest = 0;
	for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++)
		seat->value[quantity] = READING_STOPS;
}

/* Makes the channel at first need. @index is a quantity, or one more for the top frequency. */
static int need_channel(struct input *input, struct seat *seat, int index, const char *name)
{
	static const enum unit units[] = { UNIT_CELSIUS, UNIT_MHZ, UNIT_VOLT, UNIT_PERCENT };
	enum quantity quantity = index < TRACE_QUANTITIES ? index : TRACE_FREQ;
	struct channel_spec spec = {
		.name = name, .has_cpu = seat->cpu >= 0, .cpu = seat->cpu,
		.sensor = chip_sensor(quantity, units[quantity], 1),
	};
	__scoped char *core = NULL;

	if (seat->channel[index])
		return 0;
	core = seat_name(input->state, seat);
	spec.core = core;
	spec.sensor.role = index < TRACE_QUANTITIES ? ROLE_READING : ROLE_RATED;
	seat->channel[index] = channel_get(input, &spec);
	return seat->channel[index] ? 0 : -1;
}

/* Rows come in the same order in every frame. */
static struct seat *find_seat(struct input *input, struct seat want)
{
	struct turbostat *state = input->state;

	for (int i = 0; i < state->seats; i++) {
		struct seat *seat = &state->seat[state->last_seat];

		if (seat->package == want.package && seat->die == want.die &&
		    seat->core == want.core)
			return seat;
		state->last_seat = (state->last_seat + 1) % state->seats;
	}
	if (state->seats == TRACE_MAX_CORES) {
		text_error(input->text, "more cores than the limit of %d", TRACE_MAX_CORES);
		return NULL;
	}
	want.cpu = state->by_cpu && state->line.has[TS_CPU] ? state->line.value[TS_CPU] : -1;
	empty_seat(&want);
	state->seat[state->seats] = want;
	return &state->seat[state->seats++];
}

/* Where a column for a place is hidden, the row that has that place's temperature begins it. */
static struct seat *seat_of_row(struct input *input, struct frame *frame)
{
	struct turbostat *state = input->state;
	const struct ts_line *line = &state->line;
	const double *value = line->value;
	int package = frame->package;

	if (!state->by_cpu)
		return find_seat(input, (struct seat){ 0 });
	if (!isnan(value[TS_PACKAGE]))
		frame->package = value[TS_PACKAGE];
	else if (frame->package < 0 || line->has[TS_PACKAGE_TEMP] ||
		 (line->column[TS_PACKAGE_TEMP] < 0 && line->has[TS_CORE_TEMP] &&
		  isnan(value[TS_DIE]) && value[TS_CORE] <= frame->core))
		frame->package++;
	if (frame->package != package) {
		frame->package_temp = NAN;
		frame->core = -1;
	}

	if (!isnan(value[TS_CORE]))
		frame->core = value[TS_CORE];
	else if (!isnan(value[TS_CPU]) &&
		 (line->has[TS_CORE_TEMP] || line->column[TS_CORE_TEMP] < 0))
		frame->core = value[TS_CPU];
	else if (line->has[TS_CORE_TEMP] || frame->core < 0)
		frame->core++;
	return find_seat(input, (struct seat){
		frame->package, isnan(value[TS_DIE]) ? 0 : value[TS_DIE], .core = frame->core
	});
}

static int take_temperature(struct input *input, struct frame *frame, struct seat *seat)
{
	const struct ts_line *line = &((struct turbostat *)input->state)->line;
	enum ts_field field = line->column[TS_CORE_TEMP] >= 0 ? TS_CORE_TEMP : TS_PACKAGE_TEMP;

	if (line->column[field] < 0 || input->options->need != TRACE_TEMP)
		return 0;
	if (line->has[field]) {
		frame->package_temp = line->value[field];
		seat->value[TRACE_TEMP] = frame->package_temp;
	} else if (field == TS_PACKAGE_TEMP) {
		seat->value[TRACE_TEMP] = frame->package_temp;
		note(&input->text->notes, "'%s' stands in for cores with no sensor",
		     line->name[field]);
	}
	return need_channel(input, seat, TRACE_TEMP, line->name[field]);
}

/* A core runs at the frequency of its busiest thread. */
static int take_activity(struct input *input, struct seat *seat)
{
	const struct ts_line *line = &((struct turbostat *)input->state)->line;
	enum ts_field field = line->has[TS_MHZ] ? TS_MHZ : line->has[TS_GHZ] ? TS_GHZ : TS_AVG_MHZ;
	double busy = line->value[TS_BUSY], mhz = line->value[field], *value = seat->value;

	if (line->column[TS_BUSY] >= 0) {
		if (need_channel(input, seat, TRACE_BUSY, line->name[TS_BUSY]))
			return -1;
		/* A counter that has wrapped is passed on, to be counted as implausible. */
		if (value[TRACE_BUSY] == READING_STOPS || fabs(busy) > WRAPPED_PERCENT)
			value[TRACE_BUSY] = busy;
		else if (!(fabs(value[TRACE_BUSY]) > WRAPPED_PERCENT))
			value[TRACE_BUSY] = join_threads(value[TRACE_BUSY], busy);
	}
	if (busy < seat->busiest ||
	    (isnan(busy) && mhz < value[TRACE_FREQ] && value[TRACE_FREQ] != READING_STOPS))
		return 0;
	seat->busiest = busy;

	/* Avg_MHz counts idle time as 0, and a share near 0 has too few digits to undo that. */
	if (!line->has[field] || (field == TS_AVG_MHZ && !(busy >= 1)))
		return 0;
	if (need_channel(input, seat, TRACE_FREQ, line->name[field]))
		return -1;
	/* The thread that gives way still counts towards the core's top frequency. */
	if (value[TRACE_FREQ] != READING_STOPS && !input->gathers &&
	    channel_put(input, seat->channel[TRACE_FREQ], value[TRACE_FREQ]))
		return -1;
	value[TRACE_FREQ] = mhz * (field == TS_GHZ ? 1000 : field == TS_AVG_MHZ ? 100 / busy : 1);
	seat->top_mhz = fmax(seat->top_mhz, value[TRACE_FREQ] < MAX_MHZ ? value[TRACE_FREQ] : 0);
	return 0;
}

static int take_row(struct input *input, struct frame *frame)
{
	struct turbostat *state = input->state;
	const struct ts_line *line = &state->line;
	bool placed = false;
	struct seat *seat;

	for (int field = 0; field < TS_PLACES; field++)
		placed |= line->column[field] >= 0;
	if (!frame->rows++) {
		frame->stamp_s = state->by_clock ? line->clock_s : line->value[TS_TIME];
		frame->length_s = line->value[TS_LENGTH] > 0 ? line->value[TS_LENGTH] :
							       state->next_length_s;
		state->next_length_s = 0;
		if (input->stamped && isnan(frame->stamp_s))
			return text_error(input->text, "the row has no time, though earlier ones do");
	}
	if (state->by_cpu && (placed ? line->summary : frame->rows == 1)) {
		frame->busy = line->value[TS_BUSY];
		return 0;
	}
	if (isnan(frame->first_cpu))
		frame->first_cpu = line->value[TS_CPU];

	seat = seat_of_row(input, frame);
	if (!seat)
		return -1;
	seat->threads++;
	return take_temperature(input, frame, seat) ?: take_activity(input, seat);
}

/*
 * A short row is no sign of a cut here. A last row without a line end is whole
 * if it is as long as an earlier one, and does not stop within a temperature.
 */
static bool is_cut(struct input *input)
{
	struct turbostat *state = input->state;
	const struct ts_line *line = &state->line;
	int cells = line->row.filled;
	int *like = &state->cells[cells > line->column[TS_CORE_TEMP]]
				 [cells > line->column[TS_PACKAGE_TEMP]];
	bool cut;

	if (!input->text->unended) {
		*like = cells;
		return false;
	}
	cut = cells != (*like ?: line->columns);
	if (cells - 1 == line->column[TS_CORE_TEMP] || cells - 1 == line->column[TS_PACKAGE_TEMP])
		cut |= strlen(line->row.cell[cells - 1]) < 2;
	note(&input->text->notes, cut ? "line %ld is cut short, and was left out" :
				      "line %ld has no line end; it was taken to be whole",
	     input->text->number);
	return cut;
}

static bool starts_frame(const struct turbostat *state, const struct frame *frame)
{
	return frame->rows && (!state->by_cpu || state->line.summary ||
			       state->line.value[TS_CPU] == frame->first_cpu);
}

static void take_other(struct input *input, struct frame *frame)
{
	struct turbostat *state = input->state;
	double length_s = read_banner(state, input->text->line);

	if (length_s && !state->line.columns)
		state->length_first = true;
	if (length_s && state->length_first)
		state->next_length_s = length_s;
	else if (length_s)
		frame->length_s = length_s;
}

static int read_frame(struct input *input, struct frame *frame)
{
	struct turbostat *state = input->state;

	for (;;) {
		int kind = state->pending ?: ts_next_line(&state->line, input->text);

		state->pending = TS_END;
		if (kind <= TS_END || (kind == TS_HEADER && frame->rows))
			return kind < 0 ? -1 : 0;
		if (kind == TS_OTHER)
			take_other(input, frame);
		if (kind != TS_ROW || is_cut(input))
			continue;
		if (ts_read_values(&state->line, input->text))
			return -1;
		if (starts_frame(state, frame)) {
			state->pending = TS_ROW;
			return 0;
		}
		if (take_row(input, frame))
			return -1;
	}
}

static int set_times(struct input *input, const struct frame *frame)
{
	struct turbostat *state = input->state;

	input->length_s = input->options->interval_s ?: frame->length_s ?: state->interval_s;
	if (!input->length_s && !input->stamped) {
		input->length_s = LOOK_BACK_S;
		note(&input->text->notes, "the log has no times, so each interval was taken as %s %s %s",
		     "turbostat's usual 5 s;",
		     input->options->need == TRACE_BUSY ? "--step" : "--interval", "changes that");
	}
	if (state->frames++ && input->stamped && frame->stamp_s + state->shift_s < input->time_s) {
		if (!state->by_clock)
			return text_error(input->text, "the interval above is earlier than %s",
					  "the one before; split the file there");
		state->shift_s += SECONDS_PER_DAY;
	}
	input->time_s = input->stamped ? frame->stamp_s + state->shift_s : state->frames;
	return 0;
}

/* The banner gives a hybrid's two top frequencies. The big cores are those with two threads. */
static int put_seat(struct input *input, struct seat *seat)
{
	const struct turbostat *state = input->state;
	double small_mhz = state->turbo_mhz[1] ?: state->turbo_mhz[0];
	bool big = seat->threads > 1 || seat->top_mhz > 1.02 * small_mhz;

	for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		if (seat->channel[quantity] &&
		    channel_put(input, seat->channel[quantity], seat->value[quantity]))
			return -1;
	}
	if (!small_mhz)
		return 0;
	return need_channel(input, seat, TRACE_QUANTITIES, "max turbo") ?:
	       channel_put(input, seat->channel[TRACE_QUANTITIES],
			   big ? state->turbo_mhz[0] : small_mhz);
}

static int turbostat_next(struct input *input)
{
	struct frame frame = {
		.first_cpu = NAN, .package = -1, .core = -1, .package_temp = NAN, .busy = NAN
	};
	struct channel_spec total = { .sensor = chip_sensor(TRACE_BUSY, UNIT_PERCENT, 1) };
	struct turbostat *state = input->state;

	for (int i = 0; i < state->seats; i++)
		empty_seat(&state->seat[i]);
	if (read_frame(input, &frame))
		return -1;
	if (!frame.rows)
		return 0;
	if (!state->by_cpu && input->options->need == TRACE_TEMP)
		note(&input->text->notes,
		     "a summary pairs the hottest core with the mean of all loads");
	if (set_times(input, &frame))
		return -1;
	if (input->options->need != TRACE_BUSY || isnan(frame.busy))
		return 1;
	total.name = state->line.name[TS_BUSY];
	return input_put(input, &total, frame.busy) ?: 1;
}

static int turbostat_take(struct input *input)
{
	struct turbostat *state = input->state;

	for (int i = 0; i < state->seats; i++) {
		if (put_seat(input, &state->seat[i]))
			return -1;
	}
	return 0;
}

const struct stream turbostat_stream = {
	turbostat_open, turbostat_rewind, turbostat_next, turbostat_take, turbostat_close
};
