// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/life_text.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/sim/report.h"

/* Declares `policy`. */
#define for_each_policy(sim)						\
	for (int policy = next_run(sim, 0); policy < SIM_POLICIES;	\
	     policy = next_run(sim, policy + 1))

/* With less than this between dtm and the oracle, a score would be rounding. */
#define LEAST_GAIN	1e-4

#define COLUMNS		8

static const char *const headings[COLUMNS + 1] = {
	"policy", "unserved", "score", "lowest balance", "last balance", "peak temp",
	"projected life", "cap moves/h",
};

static int next_run(const struct comparison *sim, int policy)
{
	while (policy < SIM_POLICIES && !sim->ran[policy])
		policy++;
	return policy;
}

/* How much of the way from dtm to the oracle a policy goes, or NAN. */
static double score(const struct comparison *sim, int policy)
{
	double dtm = sim->results[SIM_DTM].unserved;
	double gain = dtm - sim->results[SIM_ORACLE].unserved;

	if (!sim->ran[SIM_DTM] || !sim->ran[SIM_ORACLE] || gain < LEAST_GAIN)
		return NAN;
	return (dtm - sim->results[policy].unserved) / gain;
}

static double mean_rate(const struct sim_result *result)
{
	return (double)result->totals.age_ns[LB_POOLED] / result->totals.counted_ns;
}

static double projected_life_s(const struct comparison *sim, int policy)
{
	return sim->job.settings.design_life_days * SECONDS_PER_DAY /
	       mean_rate(&sim->results[policy]);
}

static double last_balance_s(const struct comparison *sim, int policy)
{
	return lb_tightest_ns(&sim->results[policy].totals, sim->config) / 1e9;
}

static double cap_changes_per_hour(const struct comparison *sim, int policy)
{
	return sim->results[policy].cap_changes * SECONDS_PER_HOUR /
	       load_duration_s(sim->job.load);
}

/* One policy's line of the table. */
struct cells {
	char text[COLUMNS][40];
	const char *cell[COLUMNS + 1];
};

/* A figure that does not exist is a dash. */
#define put_number(text, format, value) \
	snprintf(text, sizeof(text), isnan(value) ? "-" : (format), value)

static void fill_cells(struct cells *cells, const struct comparison *sim, int policy)
{
	const struct sim_result *result = &sim->results[policy];
	const size_t size = sizeof(cells->text[0]);
	double life_s = projected_life_s(sim, policy);

	snprintf(cells->text[0], size, "%s", sim_policy_names[policy]);
	put_number(cells->text[1], "%.2f%%", result->unserved * 100);
	put_number(cells->text[2], "%.3f", score(sim, policy));
	snprintf(cells->text[3], size, "%s", human_time(result->min_balance_s));
	snprintf(cells->text[4], size, "%s", human_time(last_balance_s(sim, policy)));
	put_number(cells->text[5], "%.1f C", result->peak_temp_c);
	snprintf(cells->text[6], size, "%s", isnan(life_s) ? "-" : life_text(life_s).text);
	put_number(cells->text[7], "%.1f", cap_changes_per_hour(sim, policy));
	for (int i = 0; i <= COLUMNS; i++)
		cells->cell[i] = i < COLUMNS ? cells->text[i] : NULL;
}

static char *describe_job(const struct comparison *sim)
{
	const struct sim_job *job = &sim->job;

	return xasprintf("Model %s, qualified at %g C and %g MHz; headroom %d%%; %g ms a sample.",
			 lb_model_names[job->settings.model], job->settings.qual_temp_mc / 1e3,
			 job->quals->freq_khz / 1e3, job->settings.headroom_percent,
			 job->interval_s * 1e3);
}

static void print_cells(const char *const *cell)
{
	printf("%-10s %9s %7s %15s %13s %10s %15s %12s\n", cell[0], cell[1], cell[2], cell[3],
	       cell[4], cell[5], cell[6], cell[7]);
}

void sim_print_text(const struct comparison *sim)
{
	char *chip = printable(sim->job.package->clusters->name), *load = printable(sim->load_name);
	char *job = describe_job(sim);
	struct cells cells;

	printf("%s of %s on the chip %s.\n%s\n\n", human_time(load_duration_s(sim->job.load)),
	       load, chip, job);
	print_cells(headings);
	for_each_policy(sim) {
		fill_cells(&cells, sim, policy);
		print_cells(cells.cell);
	}
	printf("\nWear and life are a model's estimate.\n");
	free(job);
	free(load);
	free(chip);
}

static json_t *policy_json(const struct comparison *sim, int policy)
{
	const struct sim_result *result = &sim->results[policy];

	return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}",
			 "unserved", json_number(result->unserved),
			 "score", json_number(score(sim, policy)),
			 "min_balance_s", json_number(result->min_balance_s),
			 "balance_s", json_number(last_balance_s(sim, policy)),
			 "peak_temp_c", json_number(result->peak_temp_c),
			 "mean_rate", json_number(mean_rate(result)),
			 "projected_life_s", json_number(projected_life_s(sim, policy)),
			 "cap_changes_per_hour", json_number(cap_changes_per_hour(sim, policy)),
			 "blind_s", json_number(result->totals.blind_ns / 1e9));
}

void sim_print_json(const struct comparison *sim)
{
	const struct sim_job *job = &sim->job;
	json_t *policies = json_object();

	for_each_policy(sim)
		json_object_set_new(policies, sim_policy_names[policy], policy_json(sim, policy));
	print_json(json_pack("{s:o, s:o, s:f, s:f, s:s, s:f, s:f, s:i, s:o}",
			     "chip", json_text(job->package->clusters->name),
			     "load", json_text(sim->load_name),
			     "elapsed_s", load_duration_s(job->load),
			     "interval_s", job->interval_s,
			     "model", lb_model_names[job->settings.model],
			     "qual_temp_c", job->settings.qual_temp_mc / 1e3,
			     "qual_freq_mhz", job->quals->freq_khz / 1e3,
			     "headroom_percent", job->settings.headroom_percent,
			     "policies", policies));
}

/* The policy that the page is about: auto, or else the last that was run. */
static int featured(const struct comparison *sim)
{
	int last = SIM_AUTO;

	for_each_policy(sim)
		last = policy;
	return sim->ran[SIM_AUTO] ? SIM_AUTO : last;
}

static void write_verdict(const struct comparison *sim, struct page *page)
{
	double target_s = sim->job.settings.target_life_days * SECONDS_PER_DAY;
	char beside[64] = "";
	int chosen = featured(sim);
	struct cells cells;
	bool lasts;

	if (sim->ran[SIM_DTM] && chosen != SIM_DTM)
		snprintf(beside, sizeof(beside), " (dtm: %.2f%%)",
			 sim->results[SIM_DTM].unserved * 100);
	/* Life is shown to a part in a hundred, so judge it no finer than that. */
	lasts = projected_life_s(sim, chosen) >= target_s * 0.995;
	fill_cells(&cells, sim, chosen);
	page_verdict(page, lasts,
		     "Under %s, %s of the demand goes unserved%s, and the chip %s its target of %s with a projected life of %s.",
		     cells.cell[0], cells.cell[1], beside, lasts ? "meets" : "misses",
		     life_text(target_s).text, cells.cell[6]);
}

static void write_charts(const struct comparison *sim, struct page *page)
{
	struct chart temp = { .title = "Temperature", .unit = "°C",
			      .level_name = "qualification",
			      .level = sim->job.settings.qual_temp_mc / 1e3 };
	struct chart freq = { .title = "Frequency", .unit = "MHz" };
	struct chart balance = { .title = "Balance", .level_name = "empty" };

	for_each_policy(sim) {
		const struct sim_history *history = &sim->histories[policy];

		if (temp.count == CHART_MAX_LINES)
			break;
		if (policy == featured(sim)) {
			temp.front = temp.count;
			freq.front = freq.count;
			balance.front = balance.count;
		}
		temp.name[temp.count] = sim_policy_names[policy];
		temp.series[temp.count++] = &history->temp_c;
		freq.name[freq.count] = sim_policy_names[policy];
		freq.series[freq.count++] = &history->freq_mhz;
		balance.name[balance.count] = sim_policy_names[policy];
		balance.series[balance.count++] = &history->balance_s;
	}
	page_chart(page, &balance);
	page_chart(page, &temp);
	page_chart(page, &freq);
}

void sim_write_page(const struct comparison *sim, struct page *page)
{
	struct wear_bar wear[SIM_POLICIES];
	struct bar bars[SIM_POLICIES];
	char *job = describe_job(sim);
	struct notes facts = { 0 };
	struct cells cells;
	int count = 0;

	for_each_policy(sim) {
		const struct sim_result *result = &sim->results[policy];

		wear[count] = (struct wear_bar){ sim_policy_names[policy], &result->totals };
		bars[count] = (struct bar){ sim_policy_names[policy], result->unserved, "" };
		put_number(bars[count].label, "%.2f%%", result->unserved * 100);
		count++;
	}
	write_verdict(sim, page);
	page_bars(page, "Unserved demand", bars, count);
	write_charts(sim, page);
	page_wear(page, "Wear by mechanism", sim->config, wear, count);
	page_table(page, "Policies", headings);
	for_each_policy(sim) {
		fill_cells(&cells, sim, policy);
		page_row(page, cells.cell);
	}
	note(&facts, "The chip is %s.", sim->job.package->clusters->name);
	note(&facts, "%s", job);
	page_notes(page, "What was simulated", &facts);
	page_notes(page, "What was assumed", &sim->job.load->notes);
	notes_free(&facts);
	free(job);
}
