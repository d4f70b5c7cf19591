// SPDX-License-Identifier: GPL-2.0
/* A comparison as text and as JSON. */
#include <math.h>
#include <stdlib.h>

#include "lib/output.h"
#include "study/sim/figures.h"
#include "study/sim/report.h"

static void print_policy(const char *const *cell)
{
	printf("%-10s %8s %7s %15s %13s %10s %15s %12s\n", cell[0], cell[1], cell[2], cell[3],
	       cell[4], cell[5], cell[6], cell[7]);
}

static void print_boost(const char *const *cell)
{
	printf("%-22s %10s %16s %13s %15s\n", cell[0], cell[1], cell[2], cell[3], cell[4]);
}

static void print_lines(const struct comparison *sim, const char *before,
			void (*describe)(const struct comparison *, struct notes *))
{
	struct notes lines = { 0 };

	describe(sim, &lines);
	for (int i = 0; i < lines.count; i++)
		printf("%s%s\n", i ? "" : before, lines.line[i]);
	notes_free(&lines);
}

void sim_print_text(const struct comparison *sim)
{
	char *chip = printable(sim->job.package->clusters->name), *load = printable(sim->load_name);
	struct lb_settings settings = sim_daemon_settings(sim);
	struct sim_row row;

	printf("%s of %s on the chip %s.\n", human_time(load_duration_s(sim->job.load)), load,
	       chip);
	print_lines(sim, "", sim_describe_job);
	putchar('\n');
	print_policy(sim_policy_headings);
	for_each_policy(sim) {
		sim_policy_row(&row, sim, policy);
		print_policy(row.cell);
	}
	for_each_policy(sim) {
		if (!sim_boost_row(&row, sim, policy))
			continue;
		if (policy == SIM_NO_BOOST) {
			putchar('\n');
			print_boost(sim_boost_headings);
		}
		print_boost(row.cell);
	}
	print_lines(sim, "\n", sim_describe_gains);
	putchar('\n');
	verdict_print(&sim->verdict);
	printf("Wear and life are a model's estimate.\n");
	wear_print_config(sim->wear, &settings);
	free(load);
	free(chip);
}

static void put_wear(json_t *json, const struct comparison *sim, const struct lb_totals *totals)
{
	json_put_number(json, "balance_s", lb_tightest_ns(totals, sim->config) / 1e9);
	json_put_number(json, "age_s", totals->age_ns[LB_POOLED] / 1e9);
	json_put_number(json, "mean_rate", (double)totals->age_ns[LB_POOLED] / totals->counted_ns);
	json_put_number(json, "projected_life_s", lifetime_s(sim->config, totals));
	json_put_number(json, "blind_s", totals->blind_ns / 1e9);
}

static json_t *cores_json(const struct comparison *sim, const struct sim_result *result)
{
	json_t *cores = json_array();

	for (const struct sim_tally *core = result->cores; core < result->cores + result->count;
	     core++) {
		json_t *json = json_pack("{s:i, s:i}", "cpu", core->cpu, "count", core->copies);

		json_put_number(json, "unserved", sim_tally_unserved(core));
		json_put_number(json, "min_balance_s", core->min_balance_ns / 1e9);
		json_put_number(json, "peak_temp_c", core->peak_temp_c);
		put_wear(json, sim, &core->totals);
		json_array_append_new(cores, json);
	}
	return cores;
}

static json_t *policy_json(const struct comparison *sim, int policy)
{
	const struct sim_result *result = &sim->results[policy];
	json_t *json = json_object();

	json_put_number(json, "unserved", result->unserved);
	json_put_number(json, "score", sim_score(sim, policy));
	json_put_number(json, "min_balance_s", result->min_balance_s);
	json_put_number(json, "peak_temp_c", result->peak_temp_c);
	put_wear(json, sim, &result->totals);
	json_put_number(json, "cap_changes_per_hour",
			result->cap_changes * SECONDS_PER_HOUR / load_duration_s(sim->job.load));
	json_put_number(json, "cap_mhz", result->cap_khz ? result->cap_khz / 1e3 : NAN);
	json_put_number(json, "busy_speed", result->speed);
	json_put_number(json, "boost_share", result->boost_share);
	json_put_number(json, "unrated_s", result->unrated_s);
	json_object_set_new(json, "cores", cores_json(sim, result));
	return json;
}

void sim_print_json(const struct comparison *sim)
{
	const struct sim_job *job = &sim->job;
	const struct chip *chip = job->package->clusters;
	struct lb_settings settings = sim_daemon_settings(sim);
	char *config = wear_config_text(sim->wear, &settings);
	json_t *policies = json_object(), *won = json_object(), *json;

	for_each_policy(sim) {
		json_object_set_new(policies, sim_policy_names[policy], policy_json(sim, policy));
		if (sim_is_rival(sim, policy))
			json_put_number(won, sim_policy_names[policy],
					sim_work_won(sim, sim->featured, policy));
	}
	json = json_pack("{s:o, s:o, s:f, s:f, s:s, s:f, s:f, s:i, s:i, s:s, s:f, s:f, s:o, s:s, s:o}",
			 "chip", json_text(chip->name),
			 "load", json_text(sim->load_name),
			 "elapsed_s", load_duration_s(job->load),
			 "interval_s", job->interval_s,
			 "model", lb_model_names[job->settings.model],
			 "qual_temp_c", job->settings.qual_temp_mc / 1e3,
			 "qual_freq_mhz", job->quals->freq_khz / 1e3,
			 "headroom_percent", job->settings.headroom_percent,
			 "cores", package_cores(job->package),
			 "placement", sim_placement_names[job->placement],
			 "ambient_c", chip->ambient_c,
			 "load_at_mhz", (job->load_at_khz ?: chip_top(chip)->khz) / 1e3,
			 "policies", policies,
			 "judged", sim_policy_names[sim->featured],
			 "work_won", won);
	json_put_number(json, "gap_s", job->load->gap_s);
	json_object_set_new(json, "notes", notes_json(&job->load->notes));
	verdict_json(&sim->verdict, json);
	json_put_number(json, "same_speed_margin_k", sim->same_speed_margin_k);
	json_object_set_new(json, "config", json_text(config));
	print_json(json);
	free(config);
}
