// SPDX-License-Identifier: GPL-2.0
/*
 * Prometheus's answer to a range query. It is one line of up to a gigabyte, so jansson gets
 * only each series' labels, and the rest is scanned: "metric": {...}, "values": [[time, "1"]].
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "study/trace/layout.h"

#define MAX_TOKEN	16384
#define NO_MORE		(-1)

/**
 * struct scanner - a file being read
 * @input: it
 * @at: the next byte, of those before @end
 * @end: see @at
 * @failed: reading did, and that has been reported
 * @depth: of brackets and braces
 * @token: the last string, number or object
 * @channel: of the series whose labels came last
 * @awaited: its values have yet to come
 * @disordered: some values have come before their labels
 * @counter: its values count seconds, and are to be made a rate
 */
struct scanner {
	struct input *input;
	const char *at, *end;
	bool failed;
	long depth;
	char token[MAX_TOKEN];
	struct channel *channel;
	bool awaited, disordered, counter;
};

static inline int next_byte(struct scanner *scanner)
{
	struct text *text = scanner->input->text;

	if (scanner->at == scanner->end) {
		int got = scanner->failed ? -1 : text_next_piece(text);

		scanner->failed = got < 0;
		if (got <= 0)
			return NO_MORE;
		scanner->at = text->line;
		scanner->end = text->line + text->length;
	}
	return (unsigned char)*scanner->at++;
}

/* Returns a bracket or brace, '"' or '0' with a string or number in the token, or NO_MORE. */
static int next_token(struct scanner *scanner)
{
	char *out = scanner->token, *last = out + MAX_TOKEN - 3;
	int byte;

	do
		byte = next_byte(scanner);
	while (byte != NO_MORE && byte != '"' && byte != '-' && !isdigit(byte) &&
	       (byte | 0x20) != '{' && (byte | 0x20) != '}');

	if (byte == '"') {
		while ((byte = next_byte(scanner)) != NO_MORE && byte != '"') {
			*out = byte;
			out += out < last;
			if (byte == '\\') {
				*out = next_byte(scanner);
				out += out < last;
			}
		}
	} else if (byte == '-' || isdigit(byte)) {
		for (; isdigit(byte) || (byte > 0 && strchr("+-.eE", byte)); out += out < last) {
			*out = byte;
			byte = next_byte(scanner);
		}
		scanner->at -= byte != NO_MORE;
		byte = '0';
	} else if (byte != NO_MORE) {
		scanner->depth += (byte | 0x20) == '{' ? 1 : -1;
	}
	*out = '\0';
	return byte;
}

int prometheus_matches(struct input *input)
{
	const char *at;
	int got;

	text_rewind(input->text);
	got = text_next_piece(input->text);
	if (got <= 0)
		return got;
	at = input->text->line + strspn(input->text->line, "\xef\xbb\xbf \t\r\n[");
	return *at == '{' && at[1 + strspn(at + 1, " \t\r\n")] == '"';
}

static int refuse_broken(const struct scanner *scanner)
{
	return scanner->failed ? -1 :
	       report("%s: the JSON is damaged or cut short; fetch it again",
		      scanner->input->text->name);
}

/* A query that sums drops the series' name, and then the file's must do: temp-1.json. */
static char *name_of_file(const char *path)
{
	const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
	size_t length = strcspn(name, ".0123456789");

	while (length && strchr("-_", name[length - 1]))
		length--;
	return length ? xasprintf("%.*s", (int)length, name) : xstrdup("value");
}

static void find_channel(struct scanner *scanner, const struct label *labels, int count,
			 const char *metric)
{
	__scoped char *name = metric ? xstrdup(metric) : name_of_file(scanner->input->text->name);
	__scoped char *words = words_of(name);
	struct channel_spec spec = { .name = name, .sensor = sensor_named(words) };

	scanner->counter = !strcmp(name, "node_cpu_seconds_total");
	if (!metric && !spec.sensor.rank) {
		*words = '\0';
		if (scanner->input->options->need == TRACE_BUSY)
			spec.sensor = sensor_unnamed("", TRACE_BUSY);
	} else if (!spec.sensor.rank) {
		spec.sensor = sensor_unnamed(words, scanner->input->options->need);
	}
	scanner->channel = channel_labelled(scanner->input, labels, count, &spec,
					    scanner->counter ? "cpu percent" : words);
}

static int read_labels(struct scanner *scanner)
{
	json_t *strings = json_array();
	struct label labels[MAX_LABELS];
	const char *metric = NULL;
	int kind, count = 0;

	while ((kind = next_token(scanner)) == '"' && json_array_size(strings) < 2 * MAX_LABELS) {
		__scoped char *quoted = xasprintf("\"%s\"", scanner->token);

		json_array_append_new(strings, json_loads(quoted, JSON_DECODE_ANY, NULL) ?:
				      json_text(scanner->token));
	}
	for (size_t i = 0; i + 1 < json_array_size(strings); i += 2) {
		labels[count] = (struct label){ json_string_value(json_array_get(strings, i)),
						json_string_value(json_array_get(strings, i + 1)) };
		if (strcmp(labels[count].key, "__name__"))
			count++;
		else
			metric = labels[count].value;
	}
	scanner->awaited = true;
	if (kind == '}')
		find_channel(scanner, labels, count, metric);
	json_decref(strings);
	if (kind == '"')
		return report("%s: more labels than the limit of %d", scanner->input->text->name,
			      MAX_LABELS);
	return kind != '}' ? refuse_broken(scanner) : scanner->channel ? 0 : -1;
}

/* NAN for "NaN" and "+Inf". */
static double number_of(const char *token)
{
	double value;
	char *end;

	if (number_plain(token, &value))
		return value;
	value = strtod(token, &end);
	return end > token && !*end && isfinite(value) ? value : NAN;
}

static int read_values(struct scanner *scanner)
{
	double last_s = NAN, last = NAN;
	struct input *input = scanner->input;
	int kind;

	while ((kind = next_token(scanner)) == '[') {
		double value, now_s = next_token(scanner) == '0' ? number_of(scanner->token) : NAN;

		if (!(fabs(now_s) < 1e13) || !strchr("\"0", next_token(scanner)))
			return refuse_broken(scanner);
		value = number_of(scanner->token);
		if (next_token(scanner) != ']')
			return refuse_broken(scanner);
		input->time_s = scanner->counter ? last_s : now_s;
		if (!isnan(input->time_s) &&
		    channel_put(input, scanner->channel, !scanner->counter ? value :
				now_s > last_s ? 100 * (value - last) / (now_s - last_s) : NAN))
			return -1;
		last_s = now_s;
		last = value;
	}
	return kind == ']' ? 0 : refuse_broken(scanner);
}

/* Reads what follows the string in the token, if that is a key that matters. */
static int read_member(struct scanner *scanner)
{
	struct text *text = scanner->input->text;

	if (!strcmp(scanner->token, "metric") && next_token(scanner) == '{')
		return read_labels(scanner);
	if (!strcmp(scanner->token, "values") && next_token(scanner) == '[') {
		scanner->disordered |= !scanner->awaited;
		scanner->awaited = false;
		return scanner->disordered ? 0 : read_values(scanner);
	}
	if (!strcmp(scanner->token, "value") && scanner->channel)
		return report("%s: this is one instant; ask /api/v1/query_range for a range",
			      text->name);
	if (!strcmp(scanner->token, "errorType")) {
		while (next_token(scanner) == '"' && strcmp(scanner->token, "error"))
			continue;
		next_token(scanner);
		return report("%s: Prometheus refused the query: %.300s", text->name, scanner->token);
	}
	if (!strcmp(scanner->token, "warnings") && next_token(scanner) == '[' &&
	    next_token(scanner) == '"')
		note(&text->notes, "Prometheus warned: %.300s", scanner->token);
	return 0;
}

int prometheus_read(struct input *input)
{
	__scoped struct scanner *scanner = xcalloc(1, sizeof(*scanner));
	bool answer = false;
	int kind;

	scanner->input = input;
	input->stamped = true;
	input->time_column = "values";
	while ((kind = next_token(scanner)) != NO_MORE) {
		answer |= !strcmp(scanner->token, "resultType");
		if (kind == '"' && read_member(scanner))
			return -1;
	}
	if (!answer && !scanner->channel && !scanner->failed)
		return report("%s: this is JSON, and not Prometheus's answer to a range query; %s",
			      input->text->name,
			      "give CSV, as from Netdata's format=csv, influx -format csv or sadf -d");
	if (scanner->depth || scanner->failed)
		return refuse_broken(scanner);
	if (scanner->disordered)
		return report("%s: values come before their labels; put them back with jq -S",
			      input->text->name);
	if (!scanner->channel)
		note(&input->text->notes, "the query matched no series");
	return 0;
}
