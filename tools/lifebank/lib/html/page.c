// SPDX-License-Identifier: GPL-2.0
/* The frame of a page, and its parts that are text. */
#include <stdlib.h>
#include <string.h>

#include "lib/html/markup.h"
#include "lib/output.h"
#include "lib/util.h"

void put_text(FILE *out, const char *before, const char *text, const char *after)
{
	char *safe = printable(text);

	fputs(before, out);
	for (const char *at = safe; *at; at++) {
		if (*at == '<' || *at == '>' || *at == '&' || *at == '"' || *at == '\'')
			fprintf(out, "&#%d;", *at);
		else
			fputc(*at, out);
	}
	fputs(after, out);
	free(safe);
}

void put_key(FILE *out, int colour, const char *name)
{
	fprintf(out, "<span><i class=\"c%d\"></i>", colour % CHART_MAX_LINES);
	put_text(out, "", name, "</span>");
}

static FILE *end_part(struct page *page)
{
	if (page->closing)
		fprintf(page->file.stream, "%s</section>\n", page->closing);
	page->closing = NULL;
	return page->file.stream;
}

FILE *begin_part(struct page *page, const char *title, const char *unit, const char *closing)
{
	FILE *out = end_part(page);

	put_text(out, "<section><h2>", title, "");
	if (unit)
		put_text(out, " <small>", unit, "</small>");
	fputs("</h2>\n", out);
	page->closing = closing;
	return out;
}

struct page *page_open(const char *path, const char *title, const char *subject)
{
	struct page *page = xcalloc(1, sizeof(*page));
	FILE *out;

	if (atomic_file_open(&page->file, path, 0644)) {
		free(page);
		return NULL;
	}
	out = page->file.stream;
	fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n", out);
	fputs("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n", out);
	fputs("<meta http-equiv=\"Content-Security-Policy\" ", out);
	fputs("content=\"default-src 'none'; style-src 'unsafe-inline'\">\n", out);
	put_text(out, "<title>", title, ": ");
	put_text(out, "", subject, "</title>\n");
	fprintf(out, "<style>\n%s</style></head>\n<body>", page_style);
	put_text(out, "<header><h1>", title, "</h1>");
	put_text(out, "<p>", subject, "</p></header>\n<main>\n");
	return page;
}

int page_close(struct page *page)
{
	int result;

	fprintf(end_part(page), "</main><footer>Made by lifebank %s. %s</footer></body></html>\n",
		LIFEBANK_VERSION,
		"Vendors do not publish their wear constants: these are a model's estimates.");
	result = atomic_file_commit(&page->file);
	free(page);
	return result;
}

void page_abort(struct page *page)
{
	if (page)
		atomic_file_abort(&page->file);
	free(page);
}

void page_verdict(struct page *page, bool good, const char *format, ...)
{
	char sentence[2048];
	va_list args;

	va_start(args, format);
	vsnprintf(sentence, sizeof(sentence), format, args);
	va_end(args);
	put_text(end_part(page), good ? "<p class=\"verdict\">" : "<p class=\"verdict bad\">",
		 sentence, "</p>\n");
}

void page_put_verdict(struct page *page, const struct verdict *verdict)
{
	FILE *out = end_part(page);

	fprintf(out, "<div class=\"verdict%s\">",
		!verdict->met ? " bad" : verdict->caveats.count ? " doubtful" : "");
	put_text(out, "<p>", verdict->sentence, "</p>\n");
	for (int i = 0; i < verdict->caveats.count; i++)
		put_text(out, "<p><b>Caveat:</b> ", verdict->caveats.line[i], "</p>\n");
	for (int i = 0; i < verdict->margins.count; i++)
		put_text(out, "<p>", verdict->margins.line[i], "</p>\n");
	fputs("</div>\n", out);
}

void page_listing(struct page *page, const char *title, const char *text)
{
	FILE *out = begin_part(page, title, NULL, "</pre>");
	char *copy = xstrdup(text), *rest = copy;

	fputs("<pre>", out);
	while (rest && *rest)
		put_text(out, "", strsep(&rest, "\n"), "\n");
	free(copy);
}

void page_table(struct page *page, const char *title, const char *const *header)
{
	FILE *out = begin_part(page, title, NULL, "</table></div>");

	fputs("<div class=\"scroll rows\"><table><tr>", out);
	for (; *header; header++)
		put_text(out, "<th>", *header, "</th>");
	fputs("</tr>\n", out);
}

void page_row(struct page *page, const char *const *cells)
{
	FILE *out = page->file.stream;

	fputs("<tr>", out);
	for (; *cells; cells++)
		put_text(out, "<td>", *cells, "</td>");
	fputs("</tr>\n", out);
}

void page_notes(struct page *page, const char *title, const struct notes *notes)
{
	FILE *out;

	if (!notes->count)
		return;
	out = begin_part(page, title, NULL, "</ul>");
	fputs("<ul>\n", out);
	for (int i = 0; i < notes->count; i++)
		put_text(out, "<li>", notes->line[i], "</li>\n");
}
