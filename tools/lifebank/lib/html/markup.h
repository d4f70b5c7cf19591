/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of a page share. */
#ifndef LIFEBANK_HTML_MARKUP_H
#define LIFEBANK_HTML_MARKUP_H

#include "lib/atomic_file.h"
#include "lib/html/page.h"

/**
 * struct page - a report being written
 * @file: where it goes
 * @closing: the tags that end the part now open
 */
struct page {
	struct atomic_file file;
	const char *closing;
};

extern const char page_style[];

/* @before and @after are markup, while @text is anybody's. */
void put_text(FILE *out, const char *before, const char *text, const char *after);

/* End the open part and begin one, which @closing will end. Returns the stream. */
FILE *begin_part(struct page *page, const char *title, const char *unit, const char *closing);

/* One entry of a legend, in colour number @colour. */
void put_key(FILE *out, int colour, const char *name);

#endif
