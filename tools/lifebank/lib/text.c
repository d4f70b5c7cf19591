// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/output.h"
#include "lib/text.h"
#include "lib/util.h"

#define CHUNK		((size_t)1 << 16)
#define UTF8_BOM	"\xef\xbb\xbf"
#define NO_BREAK_SPACE	"\xc2\xa0"
#define NO_ICONV	((iconv_t)-1)

/**
 * struct text_source - where the bytes come from, and those not yet given out
 * @fd: the file, or -1 for @memory
 * @memory: the bytes themselves
 * @spool: a copy of all that a pipe has given, or NULL
 * @size: of @memory or @spool
 * @offset: of the next byte to read
 * @chunk: how much to read at a time
 * @utf16: the converter, if the file is UTF-16
 * @utf8: a converter that only checks
 * @cp1252: the converter for bytes that fail that check
 * @raw: bytes that @utf16 has yet to convert
 * @raw_length: how many
 * @buffer: holds the lines to come, from @start to @end
 * @room: its size
 * @start: see @buffer
 * @end: see @buffer
 * @mended: the current line, if it was not UTF-8
 * @drained: nothing is left to read
 * @after_cr: the last line ended with CR, so an LF now belongs to it
 */
struct text_source {
	int fd;
	const char *memory;
	FILE *spool;
	off_t size, offset;
	size_t chunk;
	iconv_t utf16, utf8, cp1252;
	char *raw;
	size_t raw_length;
	char *buffer;
	size_t room, start, end;
	char *mended;
	bool drained, after_cr;
};

static ssize_t read_pipe(struct text_source *source, char *to, size_t room)
{
	ssize_t got = TEMP_FAILURE_RETRY(read(source->fd, to, room));

	if (got <= 0)
		return got;
	errno = ENOSPC;
	if (pwrite(fileno(source->spool), to, got, source->size) != got)
		return -1;
	source->size += got;
	return got;
}

static ssize_t read_bytes(struct text *text, char *to, size_t room)
{
	struct text_source *source = text->source;
	ssize_t got;

	if (source->fd < 0) {
		got = MIN((off_t)room, source->size - source->offset);
		memcpy(to, source->memory + source->offset, got);
	} else if (source->spool && source->offset == source->size) {
		got = read_pipe(source, to, room);
	} else {
		got = pread(source->spool ? fileno(source->spool) : source->fd, to, room,
			    source->offset);
	}
	if (got < 0)
		return report("%s: %s", text->name, strerror(errno));
	source->offset += got;
	source->drained = !got;
	return got;
}

static int open_converter(struct text *text, iconv_t *converter, const char *from)
{
	if (*converter == NO_ICONV)
		*converter = iconv_open("UTF-8", from);
	if (*converter == NO_ICONV)
		return report("%s: this system cannot read %s; save the file as UTF-8",
			      text->name, from);
	return 0;
}

/* Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII. */
static int detect_encoding(struct text *text)
{
	char head[4] = { 1, 1, 1, 1 };
	size_t length = 0;

	while (length < sizeof(head) && !text->source->drained) {
		ssize_t got = read_bytes(text, head + length, sizeof(head) - length);

		if (got < 0)
			return -1;
		length += got;
	}
	text_rewind(text);

	if (!memcmp(head, "\x1f\x8b", 2) || !memcmp(head, "PK\3\4", 4) ||
	    !memcmp(head, "\xd0\xcf\x11\xe0", 4))
		return report("%s: this is an archive or a workbook; unpack it, or save it as CSV",
			      text->name);
	if (!memcmp(head, "\xff\xfe\0\0", 4) || !memcmp(head, "\0\0\xfe\xff", 4))
		return report("%s: this is UTF-32; save it as UTF-8", text->name);
	if (!memcmp(head, "\xff\xfe", 2) || (head[0] && !head[1] && head[2] && !head[3]))
		return open_converter(text, &text->source->utf16, "UTF-16LE");
	if (!memcmp(head, "\xfe\xff", 2) || (!head[0] && head[1] && !head[2] && head[3]))
		return open_converter(text, &text->source->utf16, "UTF-16BE");
	return 0;
}

static struct text *text_new(const char *name, int fd, size_t chunk)
{
	struct text *text = xcalloc(1, sizeof(*text));
	struct text_source *source = xcalloc(1, sizeof(*source));

	source->fd = fd;
	source->utf16 = NO_ICONV;
	source->utf8 = NO_ICONV;
	source->cp1252 = NO_ICONV;
	source->chunk = chunk;
	source->raw = xreallocarray(NULL, chunk, 1);
	source->buffer = xcalloc(1, 1);
	text->name = xstrdup(name);
	text->source = source;
	return text;
}

static struct text *text_begin(struct text *text)
{
	if (!detect_encoding(text))
		return text;
	text_close(text);
	return NULL;
}

struct text *text_open(const char *path)
{
	bool standard = !strcmp(path, "-");
	int fd = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	struct text *text;

	if (fd < 0) {
		report("%s: %s", path, strerror(errno));
		return NULL;
	}
	text = text_new(standard ? "standard input" : path, fd, CHUNK);
	if (lseek(fd, 0, SEEK_CUR) != 0) {
		text->source->spool = tmpfile();
		if (!text->source->spool) {
			report("%s: no temporary file to hold it: %s", text->name, strerror(errno));
			text_close(text);
			return NULL;
		}
	}
	return text_begin(text);
}

struct text *text_open_memory(const char *name, const void *data, size_t size)
{
	struct text *text = text_new(name, -1, MIN(size + 4, CHUNK));

	text->source->memory = size ? data : "";
	text->source->size = size;
	return text_begin(text);
}

static void close_converter(iconv_t converter)
{
	if (converter != NO_ICONV)
		iconv_close(converter);
}

void text_close(struct text *text)
{
	if (!text)
		return;
	if (text->source->fd >= 0)
		close(text->source->fd);
	if (text->source->spool)
		fclose(text->source->spool);
	close_converter(text->source->utf16);
	close_converter(text->source->utf8);
	close_converter(text->source->cp1252);
	notes_free(&text->notes);
	free(text->source->mended);
	free(text->source->raw);
	free(text->source->buffer);
	free(text->source);
	free(text->name);
	free(text);
}

void text_rewind(struct text *text)
{
	struct text_source *source = text->source;

	source->offset = 0;
	source->raw_length = 0;
	source->start = 0;
	source->end = 0;
	source->buffer[0] = '\0';
	source->drained = false;
	source->after_cr = false;
	text->number = 0;
	text->unended = false;
}

/* Half a character waits for the next chunk, and a broken one becomes U+FFFD. */
static ssize_t read_utf16(struct text *text, char *to)
{
	struct text_source *source = text->source;
	ssize_t got = read_bytes(text, source->raw + source->raw_length,
				 source->chunk - source->raw_length);
	char *in = source->raw, *out = to;
	size_t room = 2 * source->chunk;

	if (got < 0)
		return -1;
	source->raw_length += got;
	while (iconv(source->utf16, &in, &source->raw_length, &out, &room) == (size_t)-1 &&
	       errno == EILSEQ) {
		out = mempcpy(out, "\xef\xbf\xbd", 3);
		room -= 3;
		in += 2;
		source->raw_length -= 2;
	}
	memmove(source->raw, in, source->raw_length);
	return out - to;
}

static int refill(struct text *text)
{
	struct text_source *source = text->source;
	ssize_t got;

	source->end -= source->start;
	memmove(source->buffer, source->buffer + source->start, source->end);
	source->start = 0;
	/* UTF-16 grows by at most half as UTF-8. */
	if (source->room <= source->end + 2 * source->chunk) {
		source->room = source->end + 3 * source->chunk;
		source->buffer = xreallocarray(source->buffer, source->room, 1);
	}
	if (source->utf16 != NO_ICONV)
		got = read_utf16(text, source->buffer + source->end);
	else
		got = read_bytes(text, source->buffer + source->end, source->chunk);
	if (got < 0)
		return -1;
	source->end += got;
	source->buffer[source->end] = '\0';
	return 0;
}

/* Byte by byte, since a file edited on two systems can hold both encodings. */
static int mend_encoding(struct text *text)
{
	struct text_source *source = text->source;
	size_t left = text->length, room = 3 * left;
	char *in = text->line, *out;

	if (open_converter(text, &source->utf8, "UTF-8"))
		return -1;
	source->mended = xreallocarray(source->mended, room + 1, 1);
	out = source->mended;
	while (iconv(source->utf8, &in, &left, &out, &room) == (size_t)-1) {
		char *byte = in++;
		size_t one = 1;

		if (open_converter(text, &source->cp1252, "CP1252"))
			return -1;
		if (iconv(source->cp1252, &byte, &one, &out, &room) == (size_t)-1) {
			/* Windows reads its five unassigned bytes as the controls of that code. */
			*out++ = '\xc2';
			*out++ = *byte;
			room -= 2;
		}
		left--;
		note(&text->notes, "the text is not UTF-8, and was read as Windows-1252");
	}
	*out = '\0';
	text->line = source->mended;
	text->length = out - source->mended;

	/* Files joined with cat have a mark at the start of each part. */
	if (!strncmp(text->line, UTF8_BOM, 3)) {
		text->line += 3;
		text->length -= 3;
	}
	return 0;
}

static bool is_ascii(const char *bytes, size_t length)
{
	u64 all = 0, eight;

	for (; length >= 8; length -= 8, bytes += 8) {
		memcpy(&eight, bytes, 8);
		all |= eight;
	}
	while (length)
		all |= (unsigned char)bytes[--length];
	return !(all & 0x8080808080808080);
}

/* Returns the length of the next line, once the buffer holds it or too much of it, or -1. */
static inline ssize_t find_line(struct text *text)
{
	struct text_source *source = text->source;

	for (;;) {
		size_t length;

		if (source->after_cr && source->start < source->end) {
			source->start += source->buffer[source->start] == '\n';
			source->after_cr = false;
		}
		length = strcspn(source->buffer + source->start, "\r\n");
		if (length > TEXT_MAX_LINE || source->start + length < source->end ||
		    source->drained)
			return length;
		if (refill(text))
			return -1;
	}
}

char *text_peek(struct text *text)
{
	struct text_source *source = text->source;
	ssize_t length = find_line(text);

	if (length < 0 || source->start == source->end)
		return NULL;
	return xasprintf("%.*s", (int)length, source->buffer + source->start);
}

int text_next_piece(struct text *text)
{
	struct text_source *source = text->source;

	while (source->start == source->end && !source->drained) {
		if (refill(text))
			return -1;
	}
	text->line = source->buffer + source->start;
	text->length = source->end - source->start;
	source->start = source->end;
	return text->length > 0;
}

int text_next(struct text *text)
{
	struct text_source *source = text->source;
	size_t length = find_line(text);

	if (length == (size_t)-1)
		return -1;
	if (source->start == source->end)
		return 0;

	text->number++;
	text->line = source->buffer + source->start;
	text->length = length;
	text->unended = source->start + length == source->end;
	if (length > TEXT_MAX_LINE)
		return text_error(text, "the line is longer than the limit of %d bytes",
				  TEXT_MAX_LINE);
	if (!text->unended && !text->line[length])
		return text_error(text, "a zero byte: the file is not text, or is damaged here");

	source->after_cr = text->line[length] == '\r';
	source->start += length + !text->unended;
	text->line[length] = '\0';
	if (!is_ascii(text->line, length) && mend_encoding(text))
		return -1;
	return 1;
}

int text_error(const struct text *text, const char *format, ...)
{
	char cause[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	return report("%s:%ld: %s", text->name, text->number, cause);
}

char *drop_colours(char *line)
{
	char *out = line;

	for (const char *at = line; *at; at++) {
		size_t length = strncmp(at, "\e[", 2) ? 0 : 2 + strspn(at + 2, "0123456789;");

		if (length && (at[length] == 'm' || at[length] == 'K'))
			at += length;
		else
			*out++ = *at;
	}
	*out = '\0';
	return line;
}

char *trim(char *string)
{
	char *end;

	for (;;) {
		if (*string == ' ' || *string == '\t')
			string++;
		else if (string[0] == NO_BREAK_SPACE[0] && string[1] == NO_BREAK_SPACE[1])
			string += 2;
		else
			break;
	}
	for (end = string + strlen(string); end > string;) {
		if (end[-1] == ' ' || end[-1] == '\t')
			end--;
		else if (end - string >= 2 && !memcmp(end - 2, NO_BREAK_SPACE, 2))
			end -= 2;
		else
			break;
	}
	*end = '\0';
	return string;
}
