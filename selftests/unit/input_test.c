// SPDX-License-Identifier: GPL-2.0
/* Text, numbers, dates, tables and INI files, as people save them. */
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "hear.h"
#include "lib/ini.h"
#include "lib/number.h"
#include "lib/util.h"
#include "study/trace/load.h"
#include "study/trace/table/timeline.h"

/* Messages call the file "...f". */
static int load_bytes(struct load *load, const char *bytes, size_t size)
{
	char path[] = "/tmp/lifebank-XXXXXXf";
	int fd = mkstemps(path, 1), result;

	assert_int_equal(write(fd, bytes, size), size);
	close(fd);
	result = load_read(load, path, NULL);
	unlink(path);
	return result;
}

/* Each of these files means 12.5% at 0 s, 1250% at 60 s and 50% at 120 s. */
static void assert_clean(const char *bytes, size_t size)
{
	static const double demand[] = { 0.125, 12.5, 0.5 };
	struct load load = { 0 };

	if (load_bytes(&load, bytes, size) || load.count != 3)
		fail_msg("misread: %s", bytes);
	for (size_t i = 0; i < load.count && i < 3; i++) {
		if (fabs(load.time_s[i] - 60 * i) > 1e-3 || fabs(load.demand[i] - demand[i]) > 1e-9)
			fail_msg("misread row %zu: %s", i, bytes);
	}
	load_free(&load);
}

TEST(layouts_read_like_the_clean_file)
{
	static const char *const files[] = {
		"time_s,load_percent\n0,12.5\n60,1250\n120,50\n",
		"\xef\xbb\xbftime_s,load_percent\r\n0,12.5\r60,1250\n120,50",
		"Time (s);Load [%]\n0;12,5\n60;1.250\n120;50\n",
		"time_s\tload_percent\n0\t12,5\n60\t1\xa0\x32\x35\x30\n120\t50\n",
		"\"time_s\", \"load_percent\",\n\"0\", \"12.5\",\n60, \"1,250\",\n120, 5e1,\n,,\n",
		"  time_s  load_percent\n  0  12.5\n  60 1250\n\n  120  50\n",
		"Title\nRows,3\n\ntime_s,load_percent\n0,12.5\n60,1250\n120,50\nTotal,1312.5\n",
		"sep=;\ntime;load\nmin;%\n0;12.5\n1;1250\ntime;load\nmin;%\n2;50\n",
		"# made by hand\n# time_s,load_percent\n0,12.5\n# lunch\n60,1250\n120,50\n",
		"cpu,time_s\n12.5%,0\n1250 %,60\n50%,120\n",
		"time_s,mem,load_percent\n0,1,12.5\n60,,1250\n120,x,50\n180,1",
		"t,a,b,c,d,e,f,g,h,i,load\n0,-,-,-,-,-,-,-,-,-,12.5\n60,,,,,,,,,,1250\n120,,,,,,,,,,50",
		"time_s,load_percent\n0,12.5\n60,7\n60,1250\n120,50\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		assert_clean(files[i], strlen(files[i]));
}

TEST(times_read_like_the_clean_file)
{
	static const char *const times[][3] = {
		{ "2024-02-29 23:59:00", "2024-03-01 00:00:00", "2024-03-01T00:01" },
		{ "2024-03-31T01:59:00+01:00", "2024-03-31T03:00:00+02:00",
		  "2024-03-31T01:01:00Z" },
		{ "2024-10-27 02:58:00", "2024-10-27 02:59:00", "2024-10-27 02:00:00" },
		{ "3.4.2024 23:59:0.0", "4.4.2024 0:0:0.0", "4.4.2024 0:1:0.0" },
		{ "03/04/2024 23:59", "04/04/2024 00:00", "04/04/2024 00:01" },
		{ "3/4/24 11:59 PM", "3/5/24 12:00 AM", "3/5/24 12:01 AM" },
		{ "31 Dec 2023 23:59", "1-Jan-24 00:00", "Mon Jan  1 00:01:00 UTC 2024" },
		{ "20240304235900", "20240305000000", "20240305000100" },
		{ "23:59:00", "00:00:00", "00:01:00" },
		{ "1700000000000", "1700000060000", "1700000120000" },
		{ "45355.5", "45355.500694444", "45355.501388889" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		char *file = xasprintf("date,load_percent\n%s,12.5\n%s,1250\n%s,50\n", times[i][0],
				       times[i][1], times[i][2]);

		assert_clean(file, strlen(file));
		free(file);
	}
}

TEST(what_is_in_doubt_names_its_line)
{
	static const char *const cases[][2] = {
		{ "time_s,load\n0,1\n60,12,5\n120,1\n",
		  "f:3: 3 cells, but line 1 has 2; with decimal" },
		{ "time_s,a,load\n0,1,1\n60,1\n120,1,1\n", "f:3: 2 cells" },
		{ "time_s\tload\n0\t1\n60\t1,250\n",
		  "f:3: '1,250' in column 'load' could be 1.250" },
		{ "time_s,load\n0,1\n60,#DIV/0!\n", "f:3: '#DIV/0!'" },
		{ "time_s,load\n0,1\n60,5 W\n", "f:3: '5 W'" },
		{ "time_s,load\n0,1\n60,inf\n", "f:3: 'inf'" },
		{ "time_s,load\n0,-1\n60,-5\n", "f:2: a load of" },
		{ "time_s,load\n0,1\n,5\n", "f:3: '' in column 'time_s'" },
		{ "time_s,load\n9,1\n60,1\n0,5\n1,5\n", "f:4: '0' in column 'time_s' is earlier" },
		{ "time_s,load\n0,1\n60,\"5\n120,1\n", "f:3: a quote" },
		{ "time_s,load\n0,1\n1,1\nload,time_s\n5,2\n", "f:4:" },
		{ "date,load\n01/02/2024,1\n01/03/2024,5\n", "f:3: the day or the month" },
		{ "date,load\n2023-02-28,1\n2023-02-29,5\n", "f:3: '2023-02-29'" },
		{ "time,load\n45355.5,1\n45355.6,5\n", "f:2: '45355.5'" },
		{ "time_s,a,b\n0,1,2\n", "no column is clearly" },
		{ "time_s,load\n", "no row of numbers" },
		{ "", "the file is empty" },
		{ "PK\3\4", "workbook" },
	};
	struct load load;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int result;

		hear();
		result = load_bytes(&load, cases[i][0], strlen(cases[i][0]));
		assert_heard(cases[i][1]);
		assert_int_equal(result, -1);
	}
}

/* As exported with a row for each host, or for each metric. */
TEST(rows_that_share_a_time_are_noted)
{
	static const char file[] = "time_s,load_percent\n0,10\n0,\n60,20\n60,\n";
	struct load load = { 0 };

	assert_int_equal(load_bytes(&load, file, strlen(file)), 0);
	assert_int_equal(load.count, 2);
	hear();
	notes_report(&load.notes, "f");
	assert_heard("2 rows repeat the time before, first on line 3");
	load_free(&load);
}

TEST(a_load_without_time_or_unit)
{
	static const char file[] = "avg_cpu,avg_mem\n0.25,0.9\n,0.9\n0.75,0.9\n";
	struct load load = { 0 };

	assert_int_equal(load_bytes(&load, file, strlen(file)), 0);
	assert_true(load.count == 3 && load_duration_s(&load) == 900);
	assert_close(load_quantile(&load, 0.5), 0.25, 0);
	assert_close(load_quantile(&load, 0.75), 0.5, 0);
	assert_int_equal(load.notes.count, 4);
	load_free(&load);
}

TEST(a_title_is_no_header)
{
	static const char file[] = "sep=,\nA matrix,,\n1,2,3\n4,5,6\n";
	struct text *text = text_open_memory("f", file, strlen(file));
	struct table *table = table_open(text);
	double value = 0;

	assert_true(table && table->columns == 3 && !table->shape.header);
	assert_int_equal(table_next(table), 1);
	assert_int_equal(table_number(table, 2, &value), 1);
	assert_close(value, 3, 0);
	table_close(table);
	text_close(text);
}

/* Enough lines that CRLF and surrogate pairs fall across the ends of chunks. */
TEST(every_encoding_gives_the_same_lines)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE" };
	static const char line[] = "ab \xc2\xb0\xf0\x9f\x8c\xa1z";
	const int lines = 70000;
	char *plain = xcalloc(lines, 16), *coded = xcalloc(lines, 32), *end = plain;

	for (int i = 0; i < lines; i++)
		end += sprintf(end, "%s\r\n", line);
	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		iconv_t converter = iconv_open(encodings[i], "UTF-8");
		size_t left = end - plain, room = lines * 32;
		char *in = plain, *out = coded;
		struct text *text;

		assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
		iconv_close(converter);
		text = text_open_memory("f", coded, out - coded);
		while (text_next(text) > 0)
			assert_string_equal(text->line, line);
		assert_int_equal(text->number, lines);
		text_close(text);
	}
	free(plain);
	free(coded);
}

TEST(cp1252_is_read_even_among_utf8)
{
	struct text *text = text_open_memory("f", "\xb0 \xc2\xb0 \x80", 6);

	assert_int_equal(text_next(text), 1);
	assert_string_equal(text->line, "° ° €");
	assert_int_equal(text->notes.count, 1);
	text_close(text);
}

TEST(numbers_agree_with_strtod)
{
	struct number number;
	char spelling[64];

	srand48(1);
	for (int i = 0; i < 20000; i++) {
		snprintf(spelling, sizeof(spelling), i % 3 ? "%.*f" : "%.*e", i % 18,
			 (drand48() - 0.2) * pow(10, i % 13 - 3));
		assert_true(number_scan(spelling, &number) && !*number.rest);
		assert_close(number.value, strtod(spelling, NULL), 0);
	}
	assert_false(number_scan("1.2.3", &number));
	assert_false(number_scan("1,23,456", &number));
	assert_false(number_scan("1e999", &number));
}

TEST(dates_agree_with_gmtime)
{
	static const char *const formats[] = {
		"%F %T", "%d.%m.%Y %T", "%b %e, %Y %I:%M:%S %p", "%Y%m%dT%H%M%SZ", "%F_%H-%M-%S",
	};

	for (time_t now = 0; now < 2100000000; now += 1234567) {
		char spelling[64];
		struct date date;

#pragma GCC diagnostic ignored "-Wformat-nonliteral"
		strftime(spelling, sizeof(spelling), formats[now % ARRAY_SIZE(formats)],
			 gmtime(&now));
		assert_true(date_scan(spelling, &date));
		assert_close(date.day[DATE_MONTH_FIRST] * SECONDS_PER_DAY + date.second, now, 0);
	}
}

static struct ini *ini_of(const char *text)
{
	return ini_open_memory("f", text, strlen(text));
}

TEST(ini_as_people_write_it)
{
	static const char text[] =
		"\xef\xbb\xbf[Chip] # x\r\n  A\xc2\xa0= 1,5 ; y\r  b: \"p # q\"\nc=1, 2 3\nd=On";
	struct ini *ini = ini_of(text);
	double a = 0, c[3], absent = 7;
	bool d = false;

	assert_int_equal(ini_number(ini, "chip", "a", 0, 2, &a), 1);
	assert_int_equal(ini_number(ini, "chip", "z", 0, 2, &absent), 0);
	assert_int_equal(ini_numbers(ini, "chip", "c", 0, 3, c, 3), 3);
	assert_int_equal(ini_bool(ini, "chip", "d", &d), 1);
	assert_true(a == 1.5 && absent == 7 && c[2] == 3 && d);
	assert_string_equal(ini_text(ini, "chip", "b"), "p # q");
	assert_int_equal(ini_finish(ini), 0);
	ini_close(ini);
}

TEST(ini_mistakes_name_their_line)
{
	static const char *const cases[][2] = {
		{ "[s]\nn = 1\nN = 2\n", "f:3: n: already set on line 2" },
		{ "[s]\n\nm = 1\n", "f:3: m: unknown key in [s]" },
		{ "[s]\nn 1\n", "f:2: 'n 1' is neither" },
		{ "[s] n = 1\n", "f:1:" },
		{ "[s]\nn = 11\n", "f:2: n: 11 is not between 0 and 10" },
		{ "[s]\nn = 1 h\n", "f:2: n: '1 h' is not a number" },
		{ "[s]\nn =\n", "f:2: n: '' is not a number" },
		{ "[s]\nn = 1,000\n", "f:2: n: '1,000' could be" },
		{ "[s]\nn = 5.000\n", "f:2: n: '5.000' is not a whole number" },
		{ "[s]\nlist = 0,9 1,1\n", "f:2: list: write a list" },
		{ "[s]\nlist = 1 2 3\n", "f:2: list: more numbers than the limit of 2" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int result = -1;
		struct ini *ini;
		double list[2];
		long whole;

		hear();
		ini = ini_of(cases[i][0]);
		if (ini) {
			ini_integer(ini, "s", "n", 0, 10, &whole);
			ini_numbers(ini, "s", "list", 0, 10, list, 2);
			result = ini_finish(ini);
		}
		ini_close(ini);
		assert_heard(cases[i][1]);
		assert_int_equal(result, -1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(layouts_read_like_the_clean_file),
		cmocka_unit_test(times_read_like_the_clean_file),
		cmocka_unit_test(what_is_in_doubt_names_its_line),
		cmocka_unit_test(rows_that_share_a_time_are_noted),
		cmocka_unit_test(a_load_without_time_or_unit),
		cmocka_unit_test(a_title_is_no_header),
		cmocka_unit_test(every_encoding_gives_the_same_lines),
		cmocka_unit_test(cp1252_is_read_even_among_utf8),
		cmocka_unit_test(numbers_agree_with_strtod),
		cmocka_unit_test(dates_agree_with_gmtime),
		cmocka_unit_test(ini_as_people_write_it),
		cmocka_unit_test(ini_mistakes_name_their_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
