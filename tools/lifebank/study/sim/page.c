// SPDX-License-Identifier: GPL-2.0
/* A comparison as a page. */
#include <stdlib.h>

#include "study/sim/figures.h"
#include "study/sim/report.h"

/* Fills @shown with the policies that get a colour, and returns how many there are. */
static int choose_shown(const struct comparison *sim, int shown[SIM_POLICIES])
{
	int spare = sim->featured == SIM_FIXED_STEP ? SIM_FIXED : SIM_FIXED_STEP;
	int all = 0, count = 0;

	static_assert(SIM_POLICIES - 1 <= CHART_MAX_LINES, "leaving one out must be enough");
	for_each_policy(sim)
		all++;
	for_each_policy(sim)
		if (all <= CHART_MAX_LINES || policy != spare)
			shown[count++] = policy;
	return count;
}

static void write_charts(const struct comparison *sim, struct page *page, const int *shown,
			 int count)
{
	const struct lb_settings *settings = &sim->job.settings;
	bool many = package_cores(sim->job.package) > 1;
	struct chart charts[] = {
		{ .title = many ? "Lowest balance" : "Balance", .level_name = "empty" },
		{ .title = many ? "Highest temperature" : "Temperature", .unit = "°C",
		  .level_name = settings->max_temp_mc ? "ceiling" : "qualification",
		  .level = (settings->max_temp_mc ?: settings->qual_temp_mc) / 1e3 },
		{ .title = many ? "Mean frequency" : "Frequency", .unit = "MHz" },
		{ .title = many ? "Mean voltage" : "Voltage", .unit = "V" },
	};

	for (size_t c = 0; c < ARRAY_SIZE(charts); c++) {
		for (int i = 0; i < count; i++) {
			const struct sim_history *history = &sim->histories[shown[i]];
			const struct series *series[] = { &history->balance_s, &history->temp_c,
							  &history->freq_mhz, &history->voltage_v };

			charts[c].name[i] = sim_policy_names[shown[i]];
			charts[c].series[i] = series[c];
			if (shown[i] == (int)sim->featured)
				charts[c].front = i;
		}
		charts[c].count = count;
		page_chart(page, &charts[c]);
	}
}

static void write_policies(const struct comparison *sim, struct page *page)
{
	int shown[SIM_POLICIES], count = choose_shown(sim, shown);
	struct wear_bar wear[SIM_POLICIES];
	struct bar bars[SIM_POLICIES];
	struct sim_row row;

	for (int i = 0; i < count; i++) {
		const struct sim_result *result = &sim->results[shown[i]];

		wear[i] = (struct wear_bar){ sim_policy_names[shown[i]], &result->totals };
		bars[i] = (struct bar){ sim_policy_names[shown[i]], result->unserved, "" };
		snprintf(bars[i].label, sizeof(bars[i].label), "%.2f%%", result->unserved * 100);
	}
	page_bars(page, "Unserved demand", bars, count);
	write_charts(sim, page, shown, count);
	page_wear(page, "Wear by mechanism", sim->config, wear, count);
	page_table(page, "Policies", sim_policy_headings);
	for_each_policy(sim) {
		sim_policy_row(&row, sim, policy);
		page_row(page, row.cell);
	}
}

static int worst_first(const void *left, const void *right, void *config)
{
	const struct sim_tally *a = left, *b = right;
	s64 a_ns = lb_tightest_ns(&a->totals, config), b_ns = lb_tightest_ns(&b->totals, config);

	return a_ns != b_ns ? (a_ns > b_ns) - (a_ns < b_ns) : (int)a->cpu - (int)b->cpu;
}

static void write_cores(const struct comparison *sim, struct page *page)
{
	struct sim_result result = sim->results[sim->featured];
	char *title = xasprintf("Cores under %s, worst first", sim_policy_names[sim->featured]);
	struct sim_row row;

	qsort_r(result.cores, result.count, sizeof(*result.cores), worst_first,
		(void *)sim->config);
	page_table(page, title, sim_core_headings);
	for (unsigned int i = 0; i < result.count; i++) {
		sim_core_row(&row, sim, &result.cores[i]);
		page_row(page, row.cell);
	}
	free(title);
}

void sim_write_page(const struct comparison *sim, struct page *page)
{
	struct lb_settings settings = sim_daemon_settings(sim);
	char *config = wear_config_text(sim->wear, &settings);
	struct notes gains = { 0 }, facts = { 0 };
	struct sim_row row;

	page_put_verdict(page, &sim->verdict);
	for_each_policy(sim) {
		if (!sim_boost_row(&row, sim, policy))
			continue;
		if (policy == SIM_NO_BOOST)
			page_table(page, "Against boost off", sim_boost_headings);
		page_row(page, row.cell);
	}
	write_policies(sim, page);
	sim_describe_gains(sim, &gains);
	page_notes(page, "Work won", &gains);
	if (sim->results[sim->featured].count > 1)
		write_cores(sim, page);
	page_listing(page, "In /etc/lifebank.conf", config);
	note(&facts, "The chip is %s.", sim->job.package->clusters->name);
	sim_describe_job(sim, &facts);
	page_notes(page, "What was simulated", &facts);
	page_notes(page, "What was assumed", &sim->job.load->notes);
	notes_free(&facts);
	notes_free(&gains);
	free(config);
}
