// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/notes.h"
#include "lib/output.h"
#include "lib/util.h"

void note(struct notes *notes, const char *format, ...)
{
	char line[1024];
	va_list args;

	if (notes->count == NOTES_MAX)
		return;
	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);

	for (int i = 0; i < notes->count; i++) {
		if (!strcmp(notes->line[i], line))
			return;
	}
	if (notes->count == NOTES_MAX - 1)
		strcpy(line, "there is more of this kind, which is not listed");
	notes->line[notes->count++] = xstrdup(line);
}

void notes_copy(struct notes *to, const struct notes *from, const char *name)
{
	for (int i = 0; i < from->count; i++)
		note(to, "%s%s%s", name ?: "", name ? ": " : "", from->line[i]);
}

void notes_report(const struct notes *notes, const char *name)
{
	for (int i = 0; i < notes->count; i++)
		report("%s: note: %s", name, notes->line[i]);
}

void notes_free(struct notes *notes)
{
	while (notes->count)
		free(notes->line[--notes->count]);
}
