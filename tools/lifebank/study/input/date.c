// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "lib/util.h"
#include "study/input/date.h"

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

static bool take_word(const char **at, const char *word)
{
	size_t length = strlen(word);

	if (letters_at(*at) != length || strncasecmp(*at, word, length))
		return false;
	*at += length;
	return true;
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

static bool take_zone(const char **at, struct date *date)
{
	struct field hours, minutes;
	int sign;

	skip(at, " ");
	date->has_zone = take_word(at, "z") || take_word(at, "utc") || take_word(at, "gmt");
	if (**at != '+' && **at != '-')
		return true;
	sign = *(*at)++ == '+' ? 1 : -1;
	hours = take_digits(at, 2);
	skip(at, ":");
	minutes = take_digits(at, 2);
	date->second -= sign * (hours.value * 3600 + minutes.value * 60);
	date->has_zone = true;
	return hours.digits && hours.value <= 14 && minutes.value < 60;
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
	if (!strncmp(*at, "\xe2\x80\xaf", 3))
		*at += 3;
	afternoon = take_word(at, "pm");
	if (afternoon || take_word(at, "am")) {
		if (hour.value > 12)
			return false;
		hour.value = hour.value % 12 + 12 * afternoon;
	}
	date->second += hour.value * 3600 + minute.value * 60 + second.value;
	date->has_time = true;
	return minute.digits && second.digits && hour.value <= 24 && minute.value < 60 &&
	       second.value <= 60 && take_zone(at, date);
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

static bool take_day(const char **at, struct date *date)
{
	struct field f[3];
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
		/* Between blanks alone, three numbers are three numbers. */
		if (f[0].digits && f[1].digits && (mark == ' ' || **at != mark))
			return false;
		skip(at, "-/., ");
		f[2] = take_digits(at, 4);
		if (**at == ':') {
			/* As date(1) has it: Mar 4 10:30:00 UTC 2024. */
			*at -= f[2].digits;
			if (!take_time(at, date))
				return false;
			skip(at, " ");
			f[2] = take_digits(at, 4);
		}
	}
	set_day(date, f, mark);
	return !isnan(date->day[0]) || !isnan(date->day[1]);
}

bool date_scan(const char *string, struct date *date)
{
	const char *at = string;

	*date = (struct date){ 0 };
	if (!take_day(&at, date)) {
		*date = (struct date){ 0 };
		at = string;
		return take_time(&at, date) && !*at;
	}
	skip(&at, ".,T_-: ");
	return !*at || (!date->has_time && take_time(&at, date) && !*at);
}
