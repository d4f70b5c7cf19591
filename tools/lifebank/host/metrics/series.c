// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "host/metrics/series.h"
#include "lib/output.h"

void print_family(FILE *out, const char *name, const char *help)
{
	fprintf(out, "# HELP lifebank_%s %s\n# TYPE lifebank_%s gauge\n", name, help, name);
}

/* One byte that is not UTF-8 would make the collector drop the whole file. */
static void print_label(FILE *out, char before, const char *name, const char *value)
{
	char *safe = printable(value);

	fprintf(out, "%c%s=\"", before, name);
	for (const char *c = safe; *c; c++) {
		if (*c == '"' || *c == '\\')
			fputc('\\', out);
		fputc(*c, out);
	}
	fputc('"', out);
	free(safe);
}

void print_series(FILE *out, const char *name, const char *const *labels, double value)
{
	if (!isfinite(value))
		return;
	fprintf(out, "lifebank_%s", name);
	for (int i = 0; labels[i]; i += 2)
		print_label(out, i ? ',' : '{', labels[i], labels[i + 1]);
	/* Adding 0 turns -0 into 0. */
	fprintf(out, "%s %.15g\n", labels[0] ? "}" : "", value + 0.0);
}

void print_gauge(FILE *out, const char *name, double value, const char *help)
{
	print_family(out, name, help);
	print_series(out, name, LABELS(NULL), value);
}
