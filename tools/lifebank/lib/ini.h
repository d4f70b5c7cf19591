/* SPDX-License-Identifier: GPL-2.0 */
/*
 * INI files. Open one, ask for every key that you know, and let ini_finish()
 * refuse the others:
 *
 *	ini = ini_open(path);
 *	ini_number(ini, "thermal", "tau_s", 0, 1e4, &chip->tau_s);
 *	...
 *	failed = ini_finish(ini) || ini_require(ini, "thermal", "tau_s");
 *	ini_close(ini);
 *
 * Each mistake is reported as "FILE:LINE: cause" and remembered, so checking
 * ini_finish() alone is enough. Sections and keys match in any letter case, and
 * keys above the first section are in section "". A comment starts with # or ;
 * at the start of a line or after a blank. Quotes around a value are dropped.
 */
#ifndef LIFEBANK_INI_H
#define LIFEBANK_INI_H

#include <stdbool.h>
#include <stddef.h>

#define INI_FILE_MAX_LINE	16384
#define INI_FILE_MAX_LINES	20000
#define INI_FILE_MAX_KEYS	4096

/**
 * struct ini_entry - one "key = value"
 * @section: in lower case
 * @key: in lower case
 * @value: may be empty
 * @line: its number
 * @used: somebody asked for it; set it yourself when you walk the entries
 */
struct ini_entry {
	char *section, *key, *value;
	long line;
	bool used;
};

/**
 * struct ini - a whole file
 * @name: for messages
 * @entry: in the order of the file
 * @count: how many
 * @failed: a mistake has been reported
 */
struct ini {
	char *name;
	struct ini_entry *entry;
	size_t count;
	bool failed;
};

#define ini_for_each(each, ini) \
	for ((each) = (ini)->entry; (each) && (each) < (ini)->entry + (ini)->count; (each)++)

/* What follows @kind in the name of the entry's section: "em" of [mechanism em]. Else NULL. */
const char *ini_section_of(const struct ini_entry *entry, const char *kind);

/* These refuse bad syntax and repeated keys, and then return NULL. */
struct ini *ini_open(const char *path);
struct ini *ini_open_memory(const char *name, const void *data, size_t size);
void ini_close(struct ini *ini);

/* NULL if the key is absent. What these return lasts until ini_close(). */
struct ini_entry *ini_find(struct ini *ini, const char *section, const char *key);
const char *ini_text(struct ini *ini, const char *section, const char *key);

/* These return 1 with @value set, 0 for an absent key, or -1. Only 1 changes @value. */
int ini_number(struct ini *ini, const char *section, const char *key, double min, double max,
	       double *value);
int ini_integer(struct ini *ini, const char *section, const char *key, long min, long max,
		long *value);
/* yes, true, on or 1; no, false, off or 0. */
int ini_bool(struct ini *ini, const char *section, const char *key, bool *value);

/*
 * Up to @room numbers, with blanks or commas between them and decimal points in
 * them. Returns how many, 0 for an absent key, or -1.
 */
int ini_numbers(struct ini *ini, const char *section, const char *key, double min, double max,
		double *values, int room);

/* Report "FILE:LINE: KEY: ..." for a mistake that only the caller can see. Returns -1. */
int ini_error(struct ini *ini, const char *section, const char *key, const char *format, ...)
	__attribute__((format(printf, 4, 5)));

#define ini_entry_error(ini, entry, ...) ini_error(ini, (entry)->section, (entry)->key, __VA_ARGS__)

/* Returns 0 if the key is there, or -1. */
int ini_require(struct ini *ini, const char *section, const char *key);

/* Refuse the keys that nobody asked for. Returns -1 after this or any earlier mistake. */
int ini_finish(struct ini *ini);

#endif
