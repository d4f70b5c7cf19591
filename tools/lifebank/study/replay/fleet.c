// SPDX-License-Identifier: GPL-2.0
/* Several hosts, ranked by wear. Only a summary of each is kept, or its JSON if that is wanted. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/life_text.h"
#include "lib/util.h"
#include "study/replay/result.h"

enum { READ, ASSUMED, CAVEATS, REMARKS };

/**
 * struct host - what is kept of one
 * @name: as the files give it
 * @worst: the result for its most worn core
 * @totals: that core's
 * @peak_c: the highest temperature of any core
 * @margin_k: its verdict's
 * @met: the same
 * @remarks: what is said of it
 * @json: all of its result, or NULL
 */
struct host {
	char *name;
	struct result worst;
	struct lb_totals totals;
	double peak_c, margin_k;
	bool met;
	struct notes remarks[REMARKS];
	json_t *json;
};

/**
 * struct fleet - all of them
 * @host: those that could be replayed
 * @hosts: how many
 * @unread: the names of the others, as JSON
 * @read: the model and the columns used
 * @assumed: the hosts' notes
 * @verdict: on the whole fleet
 */
struct fleet {
	struct host *host;
	int hosts;
	json_t *unread;
	struct notes read, assumed;
	struct verdict verdict;
};

static void copy_notes(struct notes *to, const struct notes *from)
{
	for (int i = 0; i < from->count; i++)
		note(to, "%s", from->line[i]);
}

static void keep(struct host *host, const struct replay *replay, bool json)
{
	int *order = result_order(replay);

	*host = (struct host){
		.name = xstrdup(replay->trace->host ?: "(no name)"),
		.worst = result_of(replay, *order),
		.totals = replay->core[*order].account.bank.totals,
		.peak_c = NAN,
		.margin_k = replay->verdict.margin_k,
		.met = replay->verdict.met,
		.json = json ? json_object() : NULL,
	};
	for (int i = 0; i < replay->cores; i++)
		host->peak_c = fmax(host->peak_c, result_of(replay, i).peak_c);
	trace_describe(replay->trace, &host->remarks[READ]);
	copy_notes(&host->remarks[ASSUMED], &replay->trace->notes);
	copy_notes(&host->remarks[CAVEATS], &replay->verdict.caveats);
	if (json)
		replay_json(replay, host->json);
	free(order);
}

/* A rating gives many hosts one life, and then the margin tells them apart. */
static int worst_first(const void *first, const void *second)
{
	const struct host *a = first, *b = second;

	return a->met - b->met ?:
	       (a->worst.life_s > b->worst.life_s * 1.000001) -
	       (b->worst.life_s > a->worst.life_s * 1.000001) ?:
	       (a->margin_k > b->margin_k) - (a->margin_k < b->margin_k) ?:
	       strverscmp(a->name, b->name);
}

/* Each remark once, after whom it is about. Those on the worst hosts come first. */
static void gather(const struct fleet *fleet, int kind, struct notes *lines)
{
	struct { const char *text, *first; int count; } seen[NOTES_MAX];
	int distinct = 0, k;

	for (const struct host *host = fleet->host; host < fleet->host + fleet->hosts; host++) {
		for (int i = 0; i < host->remarks[kind].count; i++) {
			const char *text = host->remarks[kind].line[i];

			for (k = 0; k < distinct && strcmp(seen[k].text, text);)
				k++;
			if (k < distinct)
				seen[k].count++;
			else if (distinct < NOTES_MAX)
				seen[distinct++] = (typeof(*seen)){ text, host->name, 1 };
		}
	}
	for (k = 0; k < distinct; k++) {
		if (seen[k].count == fleet->hosts)
			note(lines, "%s", seen[k].text);
		else if (seen[k].count == 1)
			note(lines, "%.200s: %s", seen[k].first, seen[k].text);
		else
			note(lines, "%.200s and %d more: %s", seen[k].first, seen[k].count - 1,
			     seen[k].text);
	}
}

static void judge(struct fleet *fleet, const struct lb_config *config)
{
	const struct host *worst = fleet->host, *tightest = worst;
	struct verdict *verdict = &fleet->verdict;
	size_t unread = json_array_size(fleet->unread);
	int missing = 0;
	char *count;

	for (const struct host *host = worst; host < worst + fleet->hosts; host++) {
		missing += !host->met;
		if (host->margin_k < tightest->margin_k)
			tightest = host;
	}
	*verdict = (struct verdict){
		.config = config, .met = !missing, .margin_k = tightest->margin_k, .flip_v = NAN,
	};
	count = missing ? xasprintf("%d of %d hosts would miss", missing, fleet->hosts) :
			  xasprintf("all %d hosts would meet", fleet->hosts);
	verdict->sentence =
		xasprintf("Run like this, %s the target of %s. The worst, %.200s, would last %s.",
			  count, life_text(config->target_life_ns / 1e9).text, worst->name,
			  life_text(worst->worst.life_s).text);
	note(&verdict->margins,
	     "A margin is how much warmer a host could run and still meet the target; under 0, how much cooler it must.");
	if (unread)
		note(&verdict->caveats, "%zu more could not be replayed, the first being %.200s.",
		     unread, json_string_value(json_array_get(fleet->unread, 0)));
	gather(fleet, CAVEATS, &verdict->caveats);
	free(count);
}

static struct sheet sheet_of(const struct fleet *fleet)
{
	static const char *const header[] = {
		"host", "counted", "peak", "equiv.", "rate", "proj. life", "margin", "target", NULL
	};
	struct sheet sheet = { .header = header };

	for (const struct host *host = fleet->host; host < fleet->host + fleet->hosts; host++) {
		char **cells = sheet_add_row(&sheet);

		*cells++ = printable(host->name);
		*cells++ = xstrdup(human_time(host->worst.elapsed_s));
		*cells++ = result_temp_text(host->peak_c);
		*cells++ = result_temp_text(host->worst.equivalent_c);
		*cells++ = xasprintf("%.3g", host->worst.rate);
		*cells++ = xstrdup(life_text(host->worst.life_s).text);
		*cells++ = margin_text(host->margin_k);
		*cells = xstrdup(host->met ? "met" : "missed");
	}
	return sheet;
}

static int write_page(const struct fleet *fleet, const struct replay *replay, struct page *page)
{
	struct wear_bar *bars = xcalloc(fleet->hosts, sizeof(*bars));
	struct sheet sheet = sheet_of(fleet);

	for (int i = 0; i < fleet->hosts; i++)
		bars[i] = (struct wear_bar){ fleet->host[i].name, &fleet->host[i].totals };
	page_put_verdict(page, &fleet->verdict);
	page_wear(page, "Wear", replay->config, bars, fleet->hosts);
	sheet_page(&sheet, page, "Hosts, worst first");
	free(bars);
	return replay_end_page(replay, page, &fleet->read, &fleet->assumed);
}

static void print_fleet(const struct fleet *fleet, const struct replay *replay)
{
	struct sheet sheet = sheet_of(fleet);

	replay_print_heading(replay, &fleet->read, &fleet->assumed);
	sheet_print(&sheet);
	wear_print_config(replay->wear, &replay->config->settings);
	putchar('\n');
	verdict_print(&fleet->verdict);
}

static void print_fleet_json(const struct fleet *fleet, const struct replay *replay)
{
	json_t *json = replay_settings_json(replay), *hosts = json_array();

	verdict_json(&fleet->verdict, json);
	/* Those are each host's own. */
	json_object_del(json, "flip_qual_voltage_v");
	json_object_del(json, "rating_limits");
	for (int i = 0; i < fleet->hosts; i++)
		json_array_append(hosts, fleet->host[i].json);
	json_object_set_new(json, "hosts", hosts);
	json_object_set(json, "unread_hosts", fleet->unread);
	json_object_set_new(json, "notes", notes_json(&fleet->assumed));
	print_json(json);
}

static int show(struct fleet *fleet, struct replay *replay, bool json, struct page *page)
{
	if (!fleet->hosts) {
		page_abort(page);
		return -1;
	}
	qsort(fleet->host, fleet->hosts, sizeof(*fleet->host), worst_first);
	note(&fleet->read, "%s log of %d hosts, each by its most worn core; --host shows one in full",
	     replay->trace->format, fleet->hosts);
	result_describe_model(replay, &fleet->read);
	gather(fleet, READ, &fleet->read);
	gather(fleet, ASSUMED, &fleet->assumed);
	judge(fleet, replay->config);
	if (page && write_page(fleet, replay, page))
		return -1;
	if (json)
		print_fleet_json(fleet, replay);
	else
		print_fleet(fleet, replay);
	return 0;
}

static void fleet_free(struct fleet *fleet)
{
	for (struct host *host = fleet->host; host < fleet->host + fleet->hosts; host++) {
		for (int kind = 0; kind < REMARKS; kind++)
			notes_free(&host->remarks[kind]);
		json_decref(host->json);
		free(host->name);
	}
	json_decref(fleet->unread);
	notes_free(&fleet->read);
	notes_free(&fleet->assumed);
	verdict_free(&fleet->verdict);
	free(fleet->host);
}

int replay_fleet(struct replay *replay, bool json, struct page *page)
{
	struct trace *trace = replay->trace;
	struct fleet fleet = {
		.host = xcalloc(trace->hosts, sizeof(*fleet.host)), .unread = json_array(),
	};
	int failed;

	for (int i = 0; i < trace->hosts; i++) {
		if (replay_host(replay, i))
			json_array_append_new(fleet.unread,
					      json_text(trace_host_name(trace, i) ?: "(no name)"));
		else
			keep(&fleet.host[fleet.hosts++], replay, json);
	}
	/* So that nothing of the last host is said of them all. */
	replay_free(replay);
	failed = show(&fleet, replay, json, page);
	fleet_free(&fleet);
	return failed;
}
