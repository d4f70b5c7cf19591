// SPDX-License-Identifier: GPL-2.0
/* Series that are told apart by labels: Prometheus's, InfluxDB's, and a table's key columns. */
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "study/trace/layout.h"

#define MAX_VALUE	100
#define SUBJECT_KEYS	"sensor label device zone series metric measurement field chip feature " \
			"type mode state unit tags"

enum label_kind label_kind(const char *words)
{
	static const char *const keys[] = {
		[LABEL_IGNORED] = "job result table start stop",
		[LABEL_HOST] = "host hostname instance machine server node nodename computer vm",
		[LABEL_PLACE] = "core package socket cpu die",
		[LABEL_SUBJECT] = (SUBJECT_KEYS),
	};

	for (enum label_kind kind = LABEL_IGNORED; kind <= LABEL_SUBJECT; kind++) {
		__scoped char *choices = xasprintf("%s name id number", keys[kind]);

		if (words_have(words, keys[kind]) && words_within(words, choices))
			return kind;
	}
	return !strcmp(words, "id") ? LABEL_PLACE : !strcmp(words, "name") ? LABEL_SUBJECT :
									     LABEL_OTHER;
}

int labels_parse(char *text, struct label *labels, int count)
{
	while (count < MAX_LABELS) {
		char *key = text + strspn(text, "{, "), *value = key + strcspn(key, "=:");
		bool quoted;

		if (!*value)
			break;
		*value++ = '\0';
		value += strspn(value, " ");
		quoted = *value == '"';
		text = value + quoted + strcspn(value + quoted, quoted ? "\"" : ",}");
		if (*text)
			*text++ = '\0';
		labels[count++] = (struct label){ key, value + quoted };
	}
	return count;
}

static void append(char **text, const char *before, const char *value)
{
	char *old = *text;

	*text = xasprintf("%s%s%s%.*s", old ?: "", old ? " " : "", before, MAX_VALUE, value);
	free(old);
}

/**
 * struct series - what labels say
 * @host: the value of the best label for it
 * @core: as in "package 1 core 0"
 * @subject: the values that say what is measured, with hints of ours
 * @name: those values, and the labels that we do not know
 */
struct series {
	const char *host;
	char *core, *subject, *name;
};

static void take_label(struct series *series, const struct label *label)
{
	__scoped char *key = words_of(label->key), *words = words_of(label->value);
	char before[24];
	bool number = !label->value[strspn(label->value, "0123456789")];
	enum label_kind kind = label_kind(key);

	if (number && words_within(key, "node zone sensor device name label"))
		kind = series->subject && *key != 'n' ? LABEL_SUBJECT : LABEL_PLACE;
	if (kind == LABEL_HOST && (!series->host || words_have(key, "host hostname nodename"))) {
		series->host = label->value;
	} else if (kind == LABEL_PLACE && (words_have(words, "total all") || *label->value == '-')) {
		append(&series->subject, "", "cpu");
	} else if (kind == LABEL_PLACE) {
		snprintf(before, sizeof(before), "%.*s ", (int)strcspn(key, " "), key);
		append(&series->core, number ? before : "", label->value);
	} else if (kind == LABEL_SUBJECT) {
		/* node_exporter calls AMD's sensor by its address. */
		append(&series->subject, "",
		       fnmatch("pci*:00:1[89a-f]_3", label->value, 0) ? label->value : "cputemp");
		if (!strcmp(key, "mode"))
			append(&series->subject, "", "cpu");
		append(&series->name, "", label->value);
	} else if (kind == LABEL_OTHER) {
		snprintf(before, sizeof(before), "%.20s=", label->key);
		append(&series->name, before, label->value);
	}
}

struct channel *channel_labelled(struct input *input, const struct label *labels, int count,
				 const struct channel_spec *column, const char *words)
{
	bool bare = words && words_within(words, "value values mean");
	struct channel_spec spec = *column;
	struct series series = { 0 };
	struct channel *channel;

	for (int i = 0; i < count; i++) {
		if (*labels[i].value)
			take_label(&series, &labels[i]);
	}
	if (words && (series.subject || column->field)) {
		__scoped char *all = words_of_both(series.subject ?: "", bare ? "" : words);

		spec.sensor = sensor_named(all);
		if (!spec.sensor.rank && input->options->need == TRACE_BUSY)
			spec.sensor = sensor_unnamed(all, TRACE_BUSY);
	}
	if (!column->field && (!bare || !series.name))
		append(&series.name, "", column->name);
	spec.name = column->field ? column->name : series.name;
	spec.field = column->field ?: column->name;
	spec.host = series.host;
	spec.core = series.core;
	if (series.core) {
		spec.sensor.package = ANYWHERE;
		spec.sensor.kind = strncmp(series.core, "cpu", 3) ? NULL : "cpu";
		spec.has_cpu = sscanf(series.core, "%*[cpuore]%6d", &spec.cpu) == 1;
	}
	channel = channel_get(input, &spec);
	free(series.core);
	free(series.subject);
	free(series.name);
	return channel;
}
