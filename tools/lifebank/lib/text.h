/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lines of text, as UTF-8, from a file however it was saved: UTF-8 or UTF-16
 * with or without a byte-order mark, or cp1252; LF, CRLF or CR. Memory use does
 * not depend on the length of the file.
 *
 * Here and in what is built on it, a function that returns NULL or -1 has reported why.
 */
#ifndef LIFEBANK_TEXT_H
#define LIFEBANK_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/notes.h"

#define TEXT_MAX_LINE (1 << 20)

/**
 * struct text - a file being read
 * @name: for messages
 * @line: the current line without its end; the caller may change it in place
 * @length: of @line, in bytes
 * @number: of @line, from 1
 * @unended: @line is the last and has no line end, so it may have been cut
 * @notes: what this reader, and those built on it, assumed
 * @source: private
 */
struct text {
	char *name;
	char *line;
	size_t length;
	long number;
	bool unended;
	struct notes notes;
	struct text_source *source;
};

/* "-" is standard input. */
struct text *text_open(const char *path);
/* @data must outlast the reader. */
struct text *text_open_memory(const char *name, const void *data, size_t size);
void text_close(struct text *text);

/* Returns 1 with the next line in @text->line, 0 at the end, or -1. */
int text_next(struct text *text);

/* A copy of the line that comes next, to free; NULL if there is none. Spoils @text->line. */
char *text_peek(struct text *text);

/* For text that is not in lines: text_next() with whatever bytes come next, however many. */
int text_next_piece(struct text *text);

/* Back to before the first line. Pipes too: what they gave waits in a temporary file. */
void text_rewind(struct text *text);

/* Report "NAME:LINE: ..." and return -1. */
int text_error(const struct text *text, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* @line without the codes left by grep --color or a terminal's transcript. Works in place. */
char *drop_colours(char *line);

/* @string without the blanks around it, no-break spaces included. Works in place. */
char *trim(char *string);

#endif
