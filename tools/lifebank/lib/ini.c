// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <ini.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/ini.h"
#include "lib/number.h"
#include "lib/output.h"
#include "lib/text.h"
#include "lib/util.h"

/* inih cuts longer names of sections without a word. */
#define MAX_SECTION 48

struct parser {
	struct ini *ini;
	struct text *text;
};

static void cut_comment(char *line)
{
	char quote = 0;

	for (char *at = line; *at; at++) {
		bool starts = at == line || isblank((unsigned char)at[-1]);

		if (*at == quote) {
			quote = 0;
		} else if (!quote && (*at == '"' || *at == '\'') && (starts || at[-1] == '=')) {
			quote = *at;
		} else if (!quote && starts && (*at == '#' || *at == ';')) {
			*at = '\0';
			return;
		}
	}
}

static int check_line(const struct text *text, const char *line)
{
	size_t length = strlen(line);

	if (text->number > INI_FILE_MAX_LINES)
		return text_error(text, "more lines than the limit of %d", INI_FILE_MAX_LINES);
	if (text->length > INI_FILE_MAX_LINE)
		return text_error(text, "the line is longer than the limit of %d bytes",
				  INI_FILE_MAX_LINE);
	if (*line == '[' ? strchr(line, ']') != line + length - 1 : *line && !strpbrk(line, "=:"))
		return text_error(text, "'%.60s' is neither [section] nor key = value", line);
	if (*line == '[' && length > MAX_SECTION + 2)
		return text_error(text, "a section's name has at most %d bytes", MAX_SECTION);
	return 0;
}

/* inih gets lines without their indent, which it would take for a continued value. */
static char *give_line(char *to, int room, void *data)
{
	struct parser *parser = data;
	int got = parser->ini->failed ? 0 : text_next(parser->text);
	char *line;

	parser->ini->failed |= got < 0;
	if (got <= 0)
		return NULL;
	cut_comment(parser->text->line);
	line = trim(parser->text->line);
	if (check_line(parser->text, line)) {
		parser->ini->failed = true;
		return NULL;
	}
	snprintf(to, room, "%s", line);
	return to;
}

static char *trimmed_copy(const char *string)
{
	char *copy = xstrdup(string), *start = trim(copy);

	return memmove(copy, start, strlen(start) + 1);
}

static char *name_copy(const char *string)
{
	char *name = trimmed_copy(string);

	for (char *at = name; *at; at++) {
		if (*at >= 'A' && *at <= 'Z')
			*at += 'a' - 'A';
	}
	return name;
}

static char *value_copy(const char *string)
{
	char *value = trimmed_copy(string);
	size_t length = strlen(value);

	if (length >= 2 && strchr("\"'", *value) &&
	    strchr(value + 1, *value) == value + length - 1) {
		memmove(value, value + 1, length - 2);
		value[length - 2] = '\0';
	}
	return value;
}

static struct ini_entry *look_up(const struct ini *ini, const char *section, const char *key)
{
	for (size_t i = 0; i < ini->count; i++) {
		struct ini_entry *entry = &ini->entry[i];

		if (!strcasecmp(entry->key, key) && !strcasecmp(entry->section, section))
			return entry;
	}
	return NULL;
}

static int take_entry(void *data, const char *section, const char *key, const char *value)
{
	struct parser *parser = data;
	struct ini *ini = parser->ini;
	struct ini_entry *entry, *first;

	ini->entry = xgrow(ini->entry, ini->count, sizeof(*entry));
	entry = &ini->entry[ini->count++];
	*entry = (struct ini_entry){
		name_copy(section), name_copy(key), value_copy(value), parser->text->number, false
	};

	first = look_up(ini, entry->section, entry->key);
	if (first != entry)
		ini->failed = text_error(parser->text, "%s: already set on line %ld", entry->key,
					 first->line);
	else if (ini->count > INI_FILE_MAX_KEYS)
		ini->failed = text_error(parser->text, "more keys than the limit of %d",
					 INI_FILE_MAX_KEYS);
	return 1;
}

static struct ini *parse(struct text *text)
{
	struct parser parser = { .text = text };
	int bad_line;

	if (!text)
		return NULL;
	parser.ini = xcalloc(1, sizeof(*parser.ini));
	parser.ini->name = xstrdup(text->name);

	ini_max_line = INI_FILE_MAX_LINE + 3;
	ini_allow_multiline = false;
	ini_allow_inline_comments = false;
	bad_line = ini_parse_stream(give_line, &parser, take_entry, &parser);
	if (bad_line && !parser.ini->failed)
		parser.ini->failed = report("%s:%d: neither [section] nor key = value", text->name,
					    bad_line);
	notes_report(&text->notes, text->name);
	text_close(text);
	if (!parser.ini->failed)
		return parser.ini;
	ini_close(parser.ini);
	return NULL;
}

struct ini *ini_open(const char *path)
{
	return parse(text_open(path));
}

struct ini *ini_open_memory(const char *name, const void *data, size_t size)
{
	return parse(text_open_memory(name, data, size));
}

void ini_close(struct ini *ini)
{
	if (!ini)
		return;
	for (size_t i = 0; i < ini->count; i++) {
		free(ini->entry[i].section);
		free(ini->entry[i].key);
		free(ini->entry[i].value);
	}
	free(ini->entry);
	free(ini->name);
	free(ini);
}

struct ini_entry *ini_find(struct ini *ini, const char *section, const char *key)
{
	struct ini_entry *entry = look_up(ini, section, key);

	if (entry)
		entry->used = true;
	return entry;
}

const char *ini_text(struct ini *ini, const char *section, const char *key)
{
	const struct ini_entry *entry = ini_find(ini, section, key);

	return entry ? entry->value : NULL;
}

int ini_error(struct ini *ini, const char *section, const char *key, const char *format, ...)
{
	const struct ini_entry *entry = look_up(ini, section, key);
	char cause[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	ini->failed = true;
	if (entry)
		return report("%s:%ld: %.80s: %s", ini->name, entry->line, key, cause);
	return report("%s: %.80s: %s", ini->name, key, cause);
}

static int read_number(struct ini *ini, const struct ini_entry *entry, const char *spelling,
		       double min, double max, double *value)
{
	struct number number;

	if (!number_scan(spelling, &number) || *number.rest)
		return ini_error(ini, entry->section, entry->key, "'%.60s' is not a number",
				 spelling);
	if (number.ambiguous && number.mark == ',')
		return ini_error(ini, entry->section, entry->key,
				 "'%s' could be %.3f or %.0f; write one of those", spelling,
				 number.value, number.value * 1000);
	if (number.value < min || number.value > max)
		return ini_error(ini, entry->section, entry->key,
				 "%.60s is not between %.10g and %.10g", spelling, min, max);
	*value = number.value;
	return 1;
}

int ini_number(struct ini *ini, const char *section, const char *key, double min, double max,
	       double *value)
{
	const struct ini_entry *entry = ini_find(ini, section, key);

	return entry ? read_number(ini, entry, entry->value, min, max, value) : 0;
}

int ini_integer(struct ini *ini, const char *section, const char *key, long min, long max,
		long *value)
{
	const char *text = ini_text(ini, section, key);
	struct number number;
	double whole = 0;
	int got = ini_number(ini, section, key, min, max, &whole);

	if (got <= 0)
		return got;
	/* 5.000 is five to some and five thousand to others. */
	if (whole != floor(whole) || (number_scan(text, &number) && number.ambiguous))
		return ini_error(ini, section, key, "'%.60s' is not a whole number", text);
	*value = whole >= (double)max ? max : (long)whole;
	return 1;
}

int ini_bool(struct ini *ini, const char *section, const char *key, bool *value)
{
	static const char *const words[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };
	const char *text = ini_text(ini, section, key);

	if (!text)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcasecmp(text, words[i])) {
			*value = i % 2;
			return 1;
		}
	}
	return ini_error(ini, section, key,
			 "'%.60s' is not one of no, yes, false, true, off, on, 0, 1", text);
}

/* In "0,9 1,1" or "1,200, 1,300", some commas separate and others do not. */
static bool commas_are_ambiguous(const char *list)
{
	bool tight = false;

	for (const char *at = strchr(list, ','); at; at = strchr(at + 1, ','))
		tight |= at > list && isdigit((unsigned char)at[-1]) &&
			 isdigit((unsigned char)at[1]);
	return tight && strpbrk(list, " \t");
}

int ini_numbers(struct ini *ini, const char *section, const char *key, double min, double max,
		double *values, int room)
{
	const struct ini_entry *entry = ini_find(ini, section, key);
	char *list, *rest;
	int count = 0;

	if (!entry)
		return 0;
	if (commas_are_ambiguous(entry->value))
		return ini_error(ini, section, key, "write a list like 0.9, 1.1, 1200");
	list = xstrdup(entry->value);
	for (char *item = strtok_r(list, ", \t", &rest); item && count >= 0;
	     item = strtok_r(NULL, ", \t", &rest)) {
		if (count == room)
			count = ini_error(ini, section, key, "more numbers than the limit of %d",
					  room);
		else if (read_number(ini, entry, trim(item), min, max, &values[count++]) < 0)
			count = -1;
	}
	free(list);
	return count ?: ini_error(ini, section, key, "the list is empty");
}

int ini_require(struct ini *ini, const char *section, const char *key)
{
	if (look_up(ini, section, key))
		return 0;
	if (*section)
		return ini_error(ini, section, key, "missing from [%s]", section);
	return ini_error(ini, section, key, "missing");
}

int ini_finish(struct ini *ini)
{
	for (size_t i = 0; i < ini->count; i++) {
		struct ini_entry *entry = &ini->entry[i];

		if (entry->used)
			continue;
		entry->used = true;
		if (*entry->section)
			ini_error(ini, entry->section, entry->key, "unknown key in [%s]",
				  entry->section);
		else
			ini_error(ini, "", entry->key, "unknown key, above any [section]");
	}
	return ini->failed ? -1 : 0;
}

const char *ini_section_of(const struct ini_entry *entry, const char *kind)
{
	const char *rest = entry->section + strlen(kind);

	if (strncmp(entry->section, kind, strlen(kind)) || (*rest && !strchr(" \t", *rest)))
		return NULL;
	return rest + strspn(rest, " \t");
}
