// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "lib/util.h"
#include "study/trace/table/date.h"

/* A number, and how it was spelled: 0 digits for the name of a month. */
struct field {
	int value, digits;
};

static const char *const months[] = {
	"january", "february", "march", "april", "may", "june", "july", "august", "september",
	"october", "november", "december",
};

static const char *const weekdays[] = {
	"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
};

static void skip(const char **at, const char *characters)
{
	while (**at && strchr(characters, **at))
		++*at;
}

static struct field take_digits(const char **at, int most)
{
	struct field field = { 0 };

	for (; field.digits < most && isdigit((unsigned char)**at); field.digits++)
		field.value = field.value * 10 + (*(*at)++ - '0');
	return field;
}

static size_t letters_at(const char *at)
{
	size_t length = 0;

	while (isalpha((unsigned char)at[length]))
		length++;
	return length;
}

/* Returns the place in @names, from 1, of a name or its first three letters or more. */
static int take_name(const char **at, const char *const *names, int count)
{
	size_t length = letters_at(*at);

	for (int i = 0; length >= 3 && i < count; i++) {
		if (!strncasecmp(*at, names[i], length)) {
			*at += length;
			return i + 1;
		}
	}
	return 0;
}

static bool take_text(const char **at, const char *text)
{
	if (strncasecmp(*at, text, strlen(text)))
		return false;
	*at += strlen(text);
	return true;
}

static bool take_word(const char **at, const char *word)
{
	return letters_at(*at) == strlen(word) && take_text(at, word);
}

static bool take_field(const char **at, struct field *field)
{
	*field = take_digits(at, 4);
	if (!field->digits)
		field->value = take_name(at, months, ARRAY_SIZE(months));
	return field->digits || field->value;
}

static double day_number(struct field year_field, int month, int day)
{
	static const int before[] = { 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365 };
	int year = year_field.value + (year_field.digits == 2 ? 2000 : 0);
	bool leap = year % 4 == 0 && (year % 100 || year % 400 == 0);
	int leap_days = (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400 - 477;

	if (year < 1900 || month < 1 || month > 12 || day < 1 ||
	    day > before[month] - before[month - 1] + (leap && month == 2))
		return NAN;
	return (year - 1970) * 365 + leap_days + before[month - 1] + (leap && month > 2) + day - 1;
}

/* EDT and its like do not say how far they are from UTC: several zones share each. */
static void take_zone_name(const char **at)
{
	size_t length = strspn(*at, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");

	if (length == letters_at(*at) && !isdigit((unsigned char)(*at)[length]) &&
	    (((length == 3 || length == 4) && (*at)[length - 1] == 'T') ||
	     (length == 3 && (!strncmp(*at, "MSK", 3) || !strncmp(*at, "WIB", 3)))))
		*at += length;
}

/* What is no zone is left, since "+12.5" may follow a time. */
static void take_zone(const char **at, struct date *date)
{
	struct field hours, minutes;
	const char *end;

	skip(at, " ");
	date->has_zone = take_word(at, "z") || take_word(at, "utc") || take_word(at, "gmt");
	take_zone_name(at);
	if (**at != '+' && **at != '-')
		return;
	end = *at + 1;
	hours = take_digits(&end, 2);
	skip(&end, ":");
	minutes = take_digits(&end, 2);
	if (!hours.digits || hours.value > 14 || minutes.value >= 60 || !strchr(" \t,;|]", *end))
		return;
	date->second -= (**at == '+' ? 1 : -1) * (hours.value * 3600 + minutes.value * 60);
	date->has_zone = true;
	*at = end;
}

static double take_fraction(const char **at)
{
	double fraction = 0, scale = 1;

	if ((**at != '.' && **at != ',') || !isdigit((unsigned char)(*at)[1]))
		return 0;
	for (++*at; isdigit((unsigned char)**at); ++*at) {
		scale /= 10;
		fraction += scale * (**at - '0');
	}
	return fraction;
}

/* After a date, a time may also be 10-30-00, 10.30.00 or 103000, as in the names of files. */
static bool take_time(const char **at, struct date *date)
{
	struct field hour = take_digits(at, 2), minute, second = { 0, 2 };
	char mark = isdigit((unsigned char)**at) ? 0 : **at;
	bool afternoon;

	if (!hour.digits || (mark != ':' && (!date->has_day || !strchr("-._", mark))))
		return false;
	*at += mark && **at;
	minute = take_digits(at, 2);
	if (mark ? **at == mark : isdigit((unsigned char)**at)) {
		*at += !!mark;
		second = take_digits(at, 2);
		date->second = take_fraction(at);
	}
	skip(at, " ");
	take_text(at, "\xe2\x80\xaf");
	afternoon = take_word(at, "pm") || take_text(at, "p.m.") || take_text(at, "p. m.");
	if (afternoon || take_word(at, "am") || take_text(at, "a.m.") || take_text(at, "a. m.")) {
		if (hour.value > 12)
			return false;
		hour.value = hour.value % 12 + 12 * afternoon;
	}
	date->second += hour.value * 3600 + minute.value * 60 + second.value;
	date->has_time = true;
	take_zone(at, date);
	return minute.digits && second.digits && hour.value <= 24 && minute.value < 60 &&
	       second.value <= 60;
}

static void set_day(struct date *date, const struct field f[3], char mark)
{
	double day_first = day_number(f[2], f[1].value, f[0].value);
	double month_first = day_number(f[2], f[0].value, f[1].value);

	if (f[0].digits == 4) {
		day_first = day_number(f[0], f[1].value, f[2].value);
		month_first = day_first;
	} else if (!f[0].digits) {
		day_first = month_first;
	} else if (!f[1].digits || mark == '.') {
		/* Nobody puts the month first between points. */
		month_first = day_first;
	} else if (mark == '-' && f[2].digits != 4) {
		/* 24-03-04 has a third reading, with the year first. */
		day_first = NAN;
		month_first = NAN;
	}
	date->day[DATE_DAY_FIRST] = day_first;
	date->day[DATE_MONTH_FIRST] = month_first;
}

/* After a time: date(1) has the year here, while syslog and dstat have none. */
static struct field take_late_year(const char **at, struct date *date)
{
	const char *end = *at + strspn(*at, " ");
	struct field year = take_digits(&end, 4);

	date->no_year = year.value < 1970 || year.value > 2099 || *end == '.' ||
			isdigit((unsigned char)*end);
	if (date->no_year)
		return (struct field){ 2000, 4 };
	*at = end;
	return year;
}

static bool take_day(const char **at, struct date *date)
{
	struct field f[3];
	bool plain;
	char mark;

	if (take_name(at, weekdays, ARRAY_SIZE(weekdays)))
		skip(at, ", ");
	if (!take_field(at, &f[0]))
		return false;
	mark = **at;
	date->has_day = true;
	if (f[0].digits == 4 && isdigit((unsigned char)mark)) {
		f[1] = take_digits(at, 2);
		f[2] = take_digits(at, 2);
		if (f[2].digits != 2)
			return false;
	} else {
		skip(at, "-/. ");
		if (!take_field(at, &f[1]) || isdigit((unsigned char)**at))
			return false;
		plain = f[0].digits && f[1].digits && **at != mark;
		/* Between blanks alone, three numbers are three numbers. */
		if (f[0].digits && f[1].digits && mark == ' ')
			return false;
		skip(at, "-/., ");
		f[2] = take_digits(at, 4);
		if (**at == ':' && f[2].digits <= 2 && (plain || !f[0].digits || !f[1].digits)) {
			*at -= f[2].digits;
			if (f[0].digits == 4 || !take_time(at, date))
				return false;
			f[2] = take_late_year(at, date);
		} else if (plain) {
			return false;
		}
	}
	set_day(date, f, mark);
	return !isnan(date->day[0]) || !isnan(date->day[1]);
}

/* Returns the end of the date, time, or both that start at @string, or NULL. */
static const char *take_date(const char *string, struct date *date)
{
	const char *at = string;

	*date = (struct date){ 0 };
	if (!take_day(&at, date)) {
		*date = (struct date){ 0 };
		at = string;
		return take_time(&at, date) ? at : NULL;
	}
	if (date->has_time)
		return at;
	skip(&at, ".,T_-: \t");
	return !*at || take_time(&at, date) ? at : NULL;
}

bool date_scan(const char *string, struct date *date)
{
	const char *end = take_date(string, date);

	return end && !*end;
}

static char *find_colon(char *line)
{
	char *colon = line;

	while (*colon && (colon = strchr(colon + 1, ':'))) {
		if (isdigit((unsigned char)colon[-1]) && strspn(colon + 1, "0123456789") == 2)
			return colon;
	}
	return NULL;
}

bool date_cut(char *line, struct date *date)
{
	const int longest_date = strlen("Wednesday, 30 September 2024, 10");
	char *colon = find_colon(line), *comma;

	if (!colon)
		return false;
	/* In 10:00:00,70 the comma parts two cells, unlike in 10:00:00,700 INFO. */
	comma = colon + strspn(colon, "0123456789:");
	if (*comma == ',' && (strspn(comma + 1, "0123456789") != 3 || comma[4] != ' '))
		*comma = ';';
	for (char *at = colon - MIN(colon - line, longest_date); at < colon; at++) {
		const char *end;

		if (at > line && (isalnum((unsigned char)at[-1]) || at[-1] == '.'))
			continue;
		end = take_date(at, date);
		if (end && end > colon) {
			memset(at, ' ', end - at);
			return true;
		}
	}
	return false;
}

double date_days_between(const struct date *from, const struct date *to)
{
	double days[] = { to->day[0] - from->day[0], to->day[1] - from->day[1] };

	return isnan(days[0]) || fabs(days[1]) < fabs(days[0]) ? days[1] : days[0];
}
