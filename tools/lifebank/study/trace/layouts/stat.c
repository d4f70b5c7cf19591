// SPDX-License-Identifier: GPL-2.0
/*
 * sar, sadf -d, mpstat, iostat, vmstat, powerstat, and dstat on a terminal. They print sections:
 * a header, and rows whose cells line up with it once the time is taken out of both.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "study/trace/layout.h"

#define SADF_HEADER	"# hostname;interval;timestamp"
#define SIGN_LINES	50

/* The first three are what a section can be about. */
enum field { IDLE, MHZ, DEGC, WAIT, CPU, DEVICE, NUMBER, NODE, CHOSEN, FIELDS };

static const struct {
	const char *name;
	enum field field;
} names[] = {
	{ "%idle", IDLE }, { "id", IDLE }, { "idl", IDLE }, { "Idle", IDLE },
	{ "%iowait", WAIT }, { "%wio", WAIT }, { "wa", WAIT }, { "wai", WAIT }, { "IO", WAIT },
	{ "MHz", MHZ }, { "degC", DEGC }, { "CPU", CPU }, { "DEVICE", DEVICE }, { "TEMP", NUMBER },
	{ "NODE", NODE },
};

/**
 * struct stat_log - a file being read
 * @input: it
 * @row: the cells of this line, without its time
 * @date: that time, or the one on a line of its own above
 * @dated: there is one
 * @sadf: cells are parted by semicolons, and start with the host, the interval and the time
 * @host: from the banner or the row
 * @day_s: when the banner's day began
 * @about: IDLE, MHZ or DEGC; FIELDS in a section that is of no use
 * @column: where each field is in this section, or -1
 * @name: and what it is called there
 * @cells: in its header
 * @clock: for each thing that a section can be about, since each starts the day again
 * @restarted: the machine or the log has started again, and no row has come since
 * @start_s: when the interval of the next row began, or NAN
 * @resumed_s: the time of the first rows since it last started again
 * @rows: how many have been used
 * @damaged: and how many not
 * @damaged_line: the first of those
 */
struct stat_log {
	struct input *input;
	struct row row;
	struct date date;
	bool dated, sadf;
	char host[128];
	double day_s;
	enum field about;
	int column[FIELDS];
	const char *name[FIELDS];
	int cells;
	struct clock clock[DEGC + 1];
	bool restarted;
	double start_s, resumed_s;
	long rows, damaged, damaged_line;
};

/* "Linux 6.1.0 (box) 03/21/24 _x86_64_ (4 CPU)" */
static bool is_banner(const char *line)
{
	return !strncmp(line, "Linux ", 6) && strstr(line, ") ") &&
	       (strchr(line, '\t') || strstr(line, " CPU)"));
}

int stat_matches(struct input *input)
{
	struct text *text = input->text;
	int got;

	text_rewind(text);
	while ((got = text_next(text)) > 0 && text->number <= SIGN_LINES) {
		const char *line = drop_colours(text->line);

		if (!strncmp(line, SADF_HEADER, strlen(SADF_HEADER)) ||
		    (is_banner(line) && strstr(line, " CPU)")))
			return 1;
		if (strpbrk(line, ",;"))
			continue;
		if ((strstr(line, "%idle") && (isdigit((unsigned char)*line) || strstr(line, "avg-"))) ||
		    (strstr(line, " degC ") && strstr(line, "DEVICE")) ||
		    (strstr(line, "fre") && strstr(line, " us ") && strstr(line, " id")) ||
		    strstr(line, "usr sys idl") || (strstr(line, "Sys  Idle") && strstr(line, "Watts")))
			return 1;
	}
	return got < 0 ? -1 : 0;
}

static void take_banner(struct stat_log *log, char *line)
{
	char day[32] = "", ymd[3][8], *rest = strstr(line, ") ") + 2;
	struct date date;

	*log->host = '\0';
	if (sscanf(line, "%*[^(](%127[^)]", log->host) != 1 || sscanf(rest, " %31[^\t_]", day) != 1)
		return;
	/* As in 2024年03月21日. */
	if (sscanf(day, "%4[0-9]%*[\x80-\xff ]%2[0-9]%*[\x80-\xff ]%2[0-9]", ymd[0], ymd[1], ymd[2]) == 3)
		snprintf(day, sizeof(day), "%s-%s-%s", ymd[0], ymd[1], ymd[2]);
	memset(log->clock, 0, sizeof(log->clock));
	log->day_s = date_scan(trim(day), &date) ?
		     input_time(log->input, &(struct clock){}, &date) :
		     SECONDS_PER_DAY * ceil(log->input->time_s / SECONDS_PER_DAY);
	log->restarted = true;
}

/* Some locales write 10.00.01, or 10時00分01秒. */
static bool cut_local_time(char *line, struct date *date)
{
	unsigned int hour, minute, second;
	int length = 0;

	if (sscanf(line, "%2u%*[.\x80-\xff]%2u%*[.\x80-\xff]%2u%n", &hour, &minute, &second,
		   &length) != 3 || !isdigit((unsigned char)*line))
		return false;
	memset(line, ' ', length + strcspn(line + length, " \t"));
	*date = (struct date){ .second = hour * 3600.0 + minute * 60.0 + second, .has_time = true };
	return true;
}

/* Unix time is sadf's with -U, or what a script has put before the line. */
static bool cut_unix_time(char *text, struct date *date)
{
	size_t length = strspn(text, "0123456789.");
	double time_s = strtod(text, NULL);

	if (!length || !is_unix_time(time_s))
		return false;
	memset(text, ' ', length);
	*date = (struct date){ .second = time_s, .has_day = true, .has_zone = true };
	return true;
}

static void split(struct stat_log *log, char *line)
{
	struct row *row = &log->row;
	struct date date;

	log->sadf |= !strncmp(line, SADF_HEADER, strlen(SADF_HEADER));
	if (log->sadf) {
		row_split(row, line, ';');
		log->dated = row->count > 2 && (cut_unix_time(row->cell[2], &log->date) ||
						date_scan(row->cell[2], &log->date));
		return;
	}
	if (date_cut(line, &date) || cut_unix_time(line, &date) || cut_local_time(line, &date)) {
		log->date = date;
		log->dated = true;
	}
	for (char *at = line; (at = strpbrk(at, "|:"));)
		*at = ' ';
	row_split(row, line, ROW_BLANKS);
}

static double cell_value(const struct stat_log *log, int column)
{
	struct number number;

	return column >= 0 && column < log->row.count &&
	       number_scan(log->row.cell[column], &number) &&
	       (!*number.rest || !strcmp(number.rest, "%")) ? number.value : NAN;
}

static double time_of_line(struct stat_log *log)
{
	double time_s = input_time(log->input, &log->clock[log->about], &log->date);

	return time_s + (log->date.has_day ? 0 : log->day_s);
}

static int take_header(struct stat_log *log)
{
	const char *chosen = *log->input->options->column[TRACE_BUSY];
	int column[FIELDS], cells = 0;
	enum field about = IDLE;

	memset(column, -1, sizeof(column));
	for (int i = 0; i < log->row.count; i++) {
		const char *cell = log->row.cell[i];

		if (!strcasecmp(cell, "time") || !strcmp(cell, "avg-cpu"))
			continue;
		if (chosen && !strcmp(cell, chosen))
			column[CHOSEN] = cells;
		for (size_t k = 0; k < ARRAY_SIZE(names); k++) {
			if (strcmp(cell, names[k].name))
				continue;
			if (names[k].field == IDLE && column[IDLE] >= 0)
				return text_error(log->input->text, "several CPUs side by side; %s",
						  "give dstat's --output file");
			column[names[k].field] = cells;
			log->name[names[k].field] = names[k].name;
		}
		cells++;
	}
	while (about <= DEGC && column[about] < 0)
		about++;
	/* Any other text ends a section only if it looks like the header of the next. */
	if (about > DEGC && !log->dated && !log->sadf && strncmp(*log->row.cell, "Device", 6))
		return 0;
	log->about = about > DEGC || column[NODE] >= 0 || (about == MHZ && column[CPU] < 0) ?
		     FIELDS : about;
	memcpy(log->column, column, sizeof(column));
	log->name[CHOSEN] = chosen;
	log->cells = cells;
	/* sysstat's header has the time at which the first row's interval began. */
	if (log->about != FIELDS && log->dated && column[CPU] >= 0 && !log->sadf)
		log->start_s = time_of_line(log);
	return 0;
}

/* Waiting for I/O is idle. A CPU that is offline has no time in any mode. */
static double load_of_row(const struct stat_log *log)
{
	double busy = 100 - cell_value(log, log->column[IDLE]), sum = 0;

	if (log->column[CHOSEN] >= 0 && log->column[CHOSEN] != log->column[IDLE])
		return cell_value(log, log->column[CHOSEN]);
	for (int i = log->column[CPU] + 1; i < log->row.count; i++)
		sum += fmax(cell_value(log, i), 0);
	busy -= log->column[WAIT] < 0 ? 0 : cell_value(log, log->column[WAIT]);
	return !sum ? READING_STOPS : busy < 0 && busy > -5 ? 0 : busy;
}

static int put_row(struct stat_log *log, double time_s)
{
	__scoped char *words = NULL;
	struct channel_spec spec = { .host = log->host, .field = log->name[log->about] };
	const int *column = log->column;
	double value = cell_value(log, column[log->about]), cpu = cell_value(log, column[CPU]);
	struct input *input = log->input;
	char name[160], core[24];

	spec.name = name;
	spec.has_cpu = cpu >= 0 && cpu < 1e6;
	spec.cpu = spec.has_cpu ? cpu : 0;
	spec.core = spec.has_cpu ? core : NULL;
	snprintf(core, sizeof(core), "cpu %d", spec.cpu);
	if (log->about == DEGC) {
		snprintf(name, sizeof(name), "%.100s %.20s",
			 column[DEVICE] < 0 ? "TEMP" : log->row.cell[column[DEVICE]],
			 column[NUMBER] < 0 ? "" : log->row.cell[column[NUMBER]]);
		words = words_of_both(name, "temp");
		spec.sensor = sensor_named(words);
		spec.sensor = (struct sensor){ spec.sensor.rank, TRACE_TEMP, UNIT_CELSIUS, ANYWHERE,
					       ANYWHERE, ANYWHERE, .doubt = spec.sensor.doubt };
	} else if (log->about == MHZ) {
		spec.name = spec.field;
		spec.sensor = chip_sensor(TRACE_FREQ, UNIT_MHZ, 1);
	} else {
		snprintf(name, sizeof(name), "100 - %s%s%s", spec.field, column[WAIT] < 0 ? "" : " - ",
			 column[WAIT] < 0 ? "" : log->name[WAIT]);
		if (column[CHOSEN] >= 0 && column[CHOSEN] != column[IDLE])
			spec.field = spec.name = log->name[CHOSEN];
		spec.sensor = chip_sensor(TRACE_BUSY, UNIT_PERCENT, 1);
		value = load_of_row(log);
	}

	/* What lies between the last row and the start of this one's interval was not recorded. */
	input->time_s = log->start_s;
	if (input->looks_back && time_s == log->resumed_s && log->start_s < time_s &&
	    input_put(input, &spec, READING_STOPS))
		return -1;
	input->time_s = time_s;
	return input_put(input, &spec, value);
}

static int take_row(struct stat_log *log)
{
	struct input *input = log->input;
	const struct row *row = &log->row;
	/* vmstat -t has its zone in the header. */
	int least = log->cells - (log->column[CPU] < 0 && log->about == IDLE && log->dated);
	double time_s;

	/* "Average:" in any language. */
	if (!log->sadf && isnan(cell_value(log, 0)) && (!log->dated || log->column[CPU] < 0))
		return 0;
	input->stamped |= log->dated && !log->rows;
	if (row->count < least || (input->stamped && !log->dated) ||
	    (input->text->unended && log->column[log->about] == row->count - 1 &&
	     strcspn(row->cell[row->count - 1], ".,") + 3 > strlen(row->cell[row->count - 1]))) {
		log->damaged_line = log->damaged++ ? log->damaged_line : input->text->number;
		return 0;
	}
	time_s = input->stamped ? time_of_line(log) : log->rows;
	if (log->sadf) {
		snprintf(log->host, sizeof(log->host), "%s", *row->cell);
		log->start_s = time_s - cell_value(log, 1);
	}
	if (!log->rows && time_s > log->start_s)
		input->length_s = time_s - log->start_s;
	if (!log->rows && log->about == IDLE && log->column[CPU] < 0 && *log->name[IDLE] == 'i')
		note(&input->text->notes, "the first row is the mean since the machine started");
	if (log->restarted && log->rows && log->about == IDLE)
		log->resumed_s = time_s;
	if (put_row(log, time_s))
		return -1;
	log->restarted &= log->about != IDLE;
	log->rows++;
	return 0;
}

static int take_line(struct stat_log *log, char *line)
{
	bool figures = false;
	int result = 0;

	if (is_banner(line)) {
		take_banner(log, line);
		return 0;
	}
	if (strstr(line, "RESTART") || strstr(line, "COM ")) {
		log->restarted |= !!strstr(line, "RESTART");
		return 0;
	}
	split(log, line);
	/* iostat -t has the time on a line of its own. */
	if (!log->row.filled)
		return 0;
	for (int i = 0; i < log->row.count; i++)
		figures |= !isnan(cell_value(log, i));
	if (!figures)
		result = take_header(log);
	else if (log->about != FIELDS)
		result = take_row(log);
	log->dated &= !strcmp(*log->row.cell, "avg-cpu");
	return result;
}

int stat_read(struct input *input)
{
	struct stat_log log = { .input = input, .about = FIELDS, .start_s = NAN, .resumed_s = NAN };
	struct text *text = input->text;
	int got;

	input->looks_back = input->options->need == TRACE_BUSY;
	input->time_column = "each line";
	while ((got = text_next(text)) > 0 && !(got = take_line(&log, drop_colours(text->line))))
		continue;
	row_free(&log.row);
	if (log.damaged)
		note(&text->notes, "%ld row%s cut short or damaged, first on line %ld, and left out",
		     log.damaged, log.damaged == 1 ? " is" : "s are", log.damaged_line);
	if (!got && !log.rows)
		return report("%s: no row is about the processor; %s", text->name,
			      "sar has its load with -u, and its temperature with -m TEMP");
	return got;
}
