// SPDX-License-Identifier: GPL-2.0
/*
 * turbostat. For each interval it prints a header, a summary, and a row for each
 * CPU; only the first CPU of a core has the core's columns, and only the first
 * of a package has the package's. With --Summary there are summaries alone.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/logs/log.h"
#include "study/logs/turbostat_line.h"

/* With --debug, the banner has several lines for each CPU. */
#define BANNER_LINES		20000
#define SURVEY_ROWS		20000
#define SURVEY_BLOCKS		20

/* Where a core is, how many of its threads this frame has shown, and their highest load. */
struct seat {
	int package, die, core, threads;
	double busiest;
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
 */
struct frame {
	int rows;
	double first_cpu;
	int package, core;
	double package_temp, stamp_s, length_s;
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
 * @last_seat: the one found last
 * @frames: so far
 * @first_s: the first frame's stamp
 * @cells: in the last row, by whether it had each of the two temperatures
 */
struct turbostat {
	struct ts_line line;
	int pending;
	bool by_cpu, by_clock, length_first;
	double next_length_s, interval_s, turbo_mhz[2];
	bool small_turbo;
	struct seat seat[LOG_MAX_CORES];
	int last_seat;
	long frames;
	double first_s;
	int cells[2][2];
};

static int find_header(struct ts_line *line, struct text *text)
{
	int kind = TS_OTHER;

	text_rewind(text);
	line->columns = 0;
	while (kind == TS_OTHER && text->number < BANNER_LINES)
		kind = old_ts_next_line(line, text);
	return kind < 0 ? -1 : kind == TS_HEADER;
}

/* A table that somebody built from turbostat's columns and a clock of their own is CSV. */
static int turbostat_matches(struct log *log)
{
	struct ts_line line = { 0 };
	int found = log->options.time_column ? 0 : find_header(&line, log->text);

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
	if (mhz > state->turbo_mhz[state->small_turbo] && mhz < 1e4)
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
		int kind = old_ts_next_line(line, text);
		bool whole_row = kind == TS_ROW && !text->unended;

		if (kind < 0 || (whole_row && old_ts_read_values(line, text)))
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

static int turbostat_open(struct log *log)
{
	struct turbostat *state = xcalloc(1, sizeof(*state));
	const int *column = state->line.column;
	int found = find_header(&state->line, log->text);

	log->state = state;
	if (found <= 0)
		return found ?: report("%s: no header of turbostat's", log->text->name);
	if (column[TS_CORE_TEMP] < 0 && column[TS_PACKAGE_TEMP] < 0)
		return text_error(log->text, "this turbostat log has no temperature. %s %s %s",
				  "On Intel, run it as root and show CoreTmp or PkgTmp.",
				  "On AMD it has neither: record Tctl or Tccd with 's-tui --csv',",
				  "or as time_s,temp_c in a CSV");
	log->looks_back = true;
	state->by_clock = column[TS_TIME] < 0 && !isnan(state->line.clock_s);
	log->stamped = (column[TS_TIME] >= 0 || state->by_clock) && !log->options.interval_s;
	log->time_column = state->by_clock ? "the start of each line" : state->line.name[TS_TIME];
	return survey(state, log->text);
}

static void turbostat_close(struct log *log)
{
	struct turbostat *state = log->state;

	row_free(&state->line.row);
	free(state);
}

static int turbostat_rewind(struct log *log)
{
	struct turbostat *state = log->state;

	text_rewind(log->text);
	state->line.columns = 0;
	state->pending = TS_END;
	state->next_length_s = 0;
	state->interval_s = 0;
	state->frames = 0;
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

/* Returns the core's index, or -1. Rows come in the same order in every frame. */
static int find_seat(struct log *log, struct seat want)
{
	struct turbostat *state = log->state;
	int index;

	for (int i = 0; i < log->cores; i++) {
		const struct seat *seat;

		index = (state->last_seat + i) % log->cores;
		seat = &state->seat[index];
		if (seat->package == want.package && seat->die == want.die &&
		    seat->core == want.core)
			return state->last_seat = index;
	}
	index = log_add_core(log, seat_name(state, &want));
	if (index >= 0)
		state->seat[index] = want;
	return index;
}

/* Where a column for a place is hidden, the row that has that place's temperature begins it. */
static int seat_of_row(struct log *log, struct frame *frame)
{
	struct turbostat *state = log->state;
	const struct ts_line *line = &state->line;
	const double *value = line->value;
	int package = frame->package;

	if (!state->by_cpu)
		return find_seat(log, (struct seat){ 0 });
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
	return find_seat(log, (struct seat){
		frame->package, isnan(value[TS_DIE]) ? 0 : value[TS_DIE], frame->core, 0, 0
	});
}

static void take_temperature(struct log *log, struct frame *frame, struct log_core *core)
{
	const struct ts_line *line = &((struct turbostat *)log->state)->line;
	enum ts_field field = line->column[TS_CORE_TEMP] >= 0 ? TS_CORE_TEMP : TS_PACKAGE_TEMP;

	if (line->has[field]) {
		frame->package_temp = log_check(log, LOG_TEMP, line->value[field]);
		core->value[LOG_TEMP] = frame->package_temp;
		log_name_column(core, LOG_TEMP, line->name[field]);
	} else if (field == TS_PACKAGE_TEMP && line->column[field] >= 0) {
		core->value[LOG_TEMP] = frame->package_temp;
		log_name_column(core, LOG_TEMP, line->name[field]);
		note(&log->text->notes, "'%s' stands in for cores with no sensor",
		     line->name[field]);
	}
}

/* A core runs at the frequency of its busiest thread. */
static void take_activity(struct log *log, struct seat *seat, struct log_core *core)
{
	const struct ts_line *line = &((struct turbostat *)log->state)->line;
	enum ts_field field = line->has[TS_MHZ] ? TS_MHZ : line->has[TS_GHZ] ? TS_GHZ : TS_AVG_MHZ;
	double busy = NAN, mhz = line->value[field];

	if (line->column[TS_BUSY] >= 0) {
		busy = log_check(log, LOG_BUSY, line->value[TS_BUSY]);
		log_name_column(core, LOG_BUSY, line->name[TS_BUSY]);
	}
	core->value[LOG_BUSY] = log_join_threads(core->value[LOG_BUSY], busy);
	if (busy < seat->busiest || (isnan(busy) && mhz < core->value[LOG_FREQ]))
		return;
	seat->busiest = busy;

	/* Avg_MHz counts idle time as 0, and a share near 0 has too few digits to undo that. */
	if (!line->has[field] || (field == TS_AVG_MHZ && !(busy >= 1)))
		return;
	mhz *= field == TS_GHZ ? 1000 : field == TS_AVG_MHZ ? 100 / busy : 1;
	core->value[LOG_FREQ] = log_check(log, LOG_FREQ, mhz);
	core->top_mhz = fmax(core->top_mhz, core->value[LOG_FREQ]);
	log_name_column(core, LOG_FREQ, line->name[field]);
}

static int take_row(struct log *log, struct frame *frame)
{
	struct turbostat *state = log->state;
	const struct ts_line *line = &state->line;
	bool placed = false;
	int index;

	for (int field = 0; field < TS_PLACES; field++)
		placed |= line->column[field] >= 0;
	if (!frame->rows++) {
		frame->stamp_s = state->by_clock ? line->clock_s : line->value[TS_TIME];
		frame->length_s = line->value[TS_LENGTH] > 0 ? line->value[TS_LENGTH] :
							       state->next_length_s;
		state->next_length_s = 0;
		if (log->stamped && isnan(frame->stamp_s))
			return text_error(log->text, "the row has no time, though earlier ones do");
	}
	if (state->by_cpu && (placed ? line->summary : frame->rows == 1))
		return 0;
	if (isnan(frame->first_cpu))
		frame->first_cpu = line->value[TS_CPU];

	index = seat_of_row(log, frame);
	if (index < 0)
		return -1;
	state->seat[index].threads++;
	take_temperature(log, frame, &log->core[index]);
	take_activity(log, &state->seat[index], &log->core[index]);
	return 0;
}

/*
 * A short row is no sign of a cut here. A last row without a line end is whole
 * if it is as long as an earlier one, and does not stop within a temperature.
 */
static bool is_cut(struct log *log)
{
	struct turbostat *state = log->state;
	const struct ts_line *line = &state->line;
	int cells = line->row.filled;
	int *like = &state->cells[cells > line->column[TS_CORE_TEMP]]
				 [cells > line->column[TS_PACKAGE_TEMP]];
	bool cut;

	if (!log->text->unended) {
		*like = cells;
		return false;
	}
	cut = cells != (*like ?: line->columns);
	if (cells - 1 == line->column[TS_CORE_TEMP] || cells - 1 == line->column[TS_PACKAGE_TEMP])
		cut |= strlen(line->row.cell[cells - 1]) < 2;
	note(&log->text->notes, cut ? "line %ld is cut short, and was left out" :
				      "line %ld has no line end; it was taken to be whole",
	     log->text->number);
	return cut;
}

static bool starts_frame(const struct turbostat *state, const struct frame *frame)
{
	return frame->rows && (!state->by_cpu || state->line.summary ||
			       state->line.value[TS_CPU] == frame->first_cpu);
}

static void take_other(struct log *log, struct frame *frame)
{
	struct turbostat *state = log->state;
	double length_s = read_banner(state, log->text->line);

	if (length_s && !state->line.columns)
		state->length_first = true;
	if (length_s && state->length_first)
		state->next_length_s = length_s;
	else if (length_s)
		frame->length_s = length_s;
}

static int read_frame(struct log *log, struct frame *frame)
{
	struct turbostat *state = log->state;

	for (;;) {
		int kind = state->pending ?: old_ts_next_line(&state->line, log->text);

		state->pending = TS_END;
		if (kind <= TS_END || (kind == TS_HEADER && frame->rows))
			return kind < 0 ? -1 : 0;
		if (kind == TS_OTHER)
			take_other(log, frame);
		if (kind != TS_ROW || is_cut(log))
			continue;
		if (old_ts_read_values(&state->line, log->text))
			return -1;
		if (starts_frame(state, frame)) {
			state->pending = TS_ROW;
			return 0;
		}
		if (take_row(log, frame))
			return -1;
	}
}

static int set_times(struct log *log, const struct frame *frame)
{
	struct turbostat *state = log->state;

	log->length_s = log->options.interval_s ?: frame->length_s ?: state->interval_s;
	if (!log->length_s && !log->stamped) {
		log->length_s = LOG_DEFAULT_INTERVAL_S;
		note(&log->text->notes, "the log has no times, so each interval was taken as %s",
		     "turbostat's usual 5 s; --interval changes that");
	}
	if (!state->frames++)
		state->first_s = frame->stamp_s;
	else if (state->by_clock && frame->stamp_s - state->first_s < log->time_s)
		state->first_s -= SECONDS_PER_DAY;
	else if (log->stamped && frame->stamp_s - state->first_s < log->time_s)
		return text_error(log->text,
				  "the interval above is earlier than the one before; %s",
				  "split the file there");
	log->time_s = frame->stamp_s - state->first_s;
	return 0;
}

/* The banner gives a hybrid's two top frequencies. The big cores are those with two threads. */
static void set_stock(struct log *log)
{
	const struct turbostat *state = log->state;
	double small_mhz = state->turbo_mhz[1] ?: state->turbo_mhz[0];

	for (int i = 0; i < log->cores; i++) {
		bool big = state->seat[i].threads > 1 || log->core[i].top_mhz > 1.02 * small_mhz;

		log->core[i].stock_mhz = fmax(log->core[i].stock_mhz,
					      big ? state->turbo_mhz[0] : small_mhz);
	}
}

static int turbostat_next(struct log *log)
{
	struct frame frame = { .first_cpu = NAN, .package = -1, .core = -1, .package_temp = NAN };
	struct turbostat *state = log->state;

	for (int i = 0; i < log->cores; i++) {
		state->seat[i].threads = 0;
		state->seat[i].busiest = 0;
		log_forget_readings(&log->core[i]);
	}
	if (read_frame(log, &frame))
		return -1;
	if (!frame.rows)
		return 0;
	if (!state->by_cpu)
		note(&log->text->notes,
		     "a summary pairs the hottest core with the mean of all loads");
	set_stock(log);
	return set_times(log, &frame) ?: 1;
}

const struct log_format turbostat_format = {
	.name = "turbostat", .matches = turbostat_matches, .open = turbostat_open,
	.rewind = turbostat_rewind, .next = turbostat_next, .close = turbostat_close,
};
