// SPDX-License-Identifier: GPL-2.0
/* lifebank sim: from the command line to a job, and from its results to the files. */
#include <math.h>
#include <string.h>

#include "command.h"
#include "lib/atomic_file.h"
#include "lib/mission/mission.h"
#include "lib/output.h"
#include "study/sim/options.h"
#include "study/sim/report.h"
#include "study/sim/watch.h"

/* For one policy, over all cores that differ: some minutes of work. */
#define MAX_STEPS		4e9

/* A trace longer than this is sampled once a second, unless the user says otherwise. */
#define LONG_TRACE_S		(2 * SECONDS_PER_DAY)

static int list_chips(struct chip *chip, bool json)
{
	json_t *chips = json ? json_object() : NULL;
	const char *name;

	for (unsigned int i = 0; (name = chip_builtin_name(i)) && !chip_load(chip, name); i++) {
		if (json)
			json_object_set_new(chips, name,
					    json_pack("{ss}", "description", chip->description));
		else
			printf("%-13s %s\n", name, chip->description);
	}
	if (json)
		print_json(json_pack("{so}", "chips", chips));
	return name ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int show_chip(const char *name)
{
	const char *text = chip_builtin_text(name);

	if (!text)
		return usage_error("'%s' is not a built-in chip: see --list-chips", name);
	fputs(text, stdout);
	return EXIT_SUCCESS;
}

static int scale_load(struct load *load, const struct sim_job *job,
		      const struct sim_request *request)
{
	double full = request->full_at ? load_quantile(load, request->full_at / 100) : 1;
	double top = 1 / sim_full_load(job, job->package->clusters);
	size_t above = 0;

	if (full <= 0)
		return report("%s: percentile %g of the load is 0, so it cannot be full speed",
			      request->load, request->full_at);
	for (size_t i = 0; i < load->count; i++) {
		load->demand[i] /= full;
		above += load->demand[i] > top;
	}
	for (size_t i = 0; i < load->count * load->cores; i++)
		load->core_demand[i] /= (float)full;
	if (request->full_at)
		note(&load->notes, "a load of %.4g%% is taken as full speed", full * 100);
	if (above)
		note(&load->notes, "load above full speed counts as full speed: %zu of %zu rows",
		     above, load->count);
	return 0;
}

static int choose_placement(struct sim_job *job, struct load *load,
			    const struct sim_request *request)
{
	int cores = package_cores(job->package);
	bool fits = cores > 1 && (load->cores == cores || load->cores == 2 * cores);

	job->placement = request->placement;
	if (job->placement == SIM_PLACEMENTS)
		job->placement = fits ? SIM_GIVEN : SIM_SPREAD;
	if (job->placement == SIM_GIVEN && !fits)
		return report("%s: --placement given needs a load for each of the chip's cores (%d) or their threads, and this has %d",
			      request->load, cores, load->cores);
	if (job->placement == SIM_GIVEN && load->cores > cores)
		note(&load->notes, "CPUs n and n + %d are taken to be the threads of one core",
		     cores);
	else if (load->cores && !fits && cores > 1)
		note(&load->notes, "it has a load for %d CPUs and the chip has %d cores, so their mean is spread",
		     load->cores, cores);
	return 0;
}

static int choose_interval(struct sim_job *job, const struct sim_request *request)
{
	double duration_s = load_duration_s(job->load), most = MAX_STEPS / sim_unit_count(job);

	if (request->interval_ms)
		job->interval_s = request->interval_ms / 1e3;
	else
		job->interval_s = fmin(duration_s > LONG_TRACE_S ? 1 : 0.1,
				       fmax(job->load->step_s, 1e-6));
	if (duration_s / job->interval_s > most)
		return report("%s: %s in samples of %g ms is more than %.0f of them; raise --interval",
			      request->load, human_time(duration_s), job->interval_s * 1e3, most);
	return 0;
}

/* Boost and a rating each bring the yardsticks that their users have today. */
static void choose_policies(struct comparison *sim, const struct sim_request *request)
{
	const struct lb_settings *settings = &sim->job.settings;
	bool boosts = package_boosts(sim->job.package);

	memcpy(sim->ran, request->policies, sizeof(sim->ran));
	if (!request->chose_policies) {
		memset(sim->ran, true, sizeof(sim->ran));
		sim->ran[SIM_NO_BOOST] = boosts;
		sim->ran[SIM_MONITOR] = boosts || settings->rating ||
					settings->policy == LB_MONITOR;
		sim->ran[SIM_FIXED_STEP] = settings->rating;
	}
	for_each_policy(sim)
		sim->featured = policy;
	if (sim->ran[SIM_AUTO])
		sim->featured = SIM_AUTO;
	for_each_policy(sim)
		if (sim_module_policy(policy) == settings->policy)
			sim->featured = policy;
}

static void warn_of_blindness(const struct comparison *sim)
{
	for (int policy = 0; policy < SIM_POLICIES; policy++)
		if (sim->results[policy].totals.blind_ns)
			report("under %s the chip is above %d C for %s, and that wear is not counted",
			       sim_policy_names[policy], LB_TEMP_MAX_MC / 1000,
			       human_time(sim->results[policy].totals.blind_ns / 1e9));
}

static void write_missions(const struct comparison *sim, FILE *out)
{
	const struct sim_result *result = &sim->results[sim->featured];

	mission_csv_header(out);
	for (unsigned int u = 0; u < result->count; u++)
		for (unsigned int i = 0; i < result->cores[u].copies; i++)
			mission_csv_rows(out, result->cores[u].cpu + i, &sim->job.missions[u],
					 &result->cores[u].qual);
}

/* The files are opened first, so that a bad path does not waste a long run. */
static int compare(struct comparison *sim, const struct sim_request *request)
{
	struct atomic_file csv = { 0 }, mission = { 0 };
	struct page *page = NULL;
	int failed = 0;

	if (request->html) {
		page = page_open(request->html, "Policies compared", request->load);
		if (!page)
			return -1;
	}
	if ((request->csv && atomic_file_open(&csv, request->csv, 0644)) ||
	    (request->mission && atomic_file_open(&mission, request->mission, 0644))) {
		if (csv.stream)
			atomic_file_abort(&csv);
		page_abort(page);
		return -1;
	}
	sim->histories = page ? xcalloc(SIM_POLICIES, sizeof(*sim->histories)) : NULL;
	sim->job.missions = xcalloc(sim_unit_count(&sim->job), sizeof(*sim->job.missions));
	sim_run_watched(sim, csv.stream, request->csv_step_s ?: sim->job.load->step_s);
	warn_of_blindness(sim);
	sim_judge(sim);

	if (request->csv)
		failed |= atomic_file_commit(&csv);
	if (request->mission) {
		write_missions(sim, mission.stream);
		failed |= atomic_file_commit(&mission);
	}
	if (page) {
		sim_write_page(sim, page);
		failed |= page_close(page);
	}
	if (request->json)
		sim_print_json(sim);
	else
		sim_print_text(sim);
	verdict_free(&sim->verdict);
	free(sim->job.missions);
	free(sim->histories);
	return failed;
}

static struct lb_qual qualify(const struct chip *cluster, const struct wear_options *wear)
{
	struct cpu_mask cpus = { 0 };

	for (unsigned int i = 0; i < cluster->cores; i++)
		cpu_mask_set(&cpus, cluster->first_cpu + i);
	return sim_qual(cluster, wear_core_value(wear, CORE_QUAL_FREQ, cluster->cluster, &cpus),
			wear_core_value(wear, CORE_QUAL_VOLTAGE, cluster->cluster, &cpus));
}

static int simulate_load(const struct sim_request *request, const struct package *package,
			 const struct lb_config *config)
{
	struct load_options options = request->load_options;
	struct comparison *sim;
	struct load load;
	int failed;

	options.by_core = package_cores(package) > 1 && request->placement >= SIM_GIVEN;
	if (load_read(&load, request->load, &options))
		return EXIT_FAILURE;
	sim = xcalloc(1, sizeof(*sim));
	sim->config = config;
	sim->wear = &request->wear;
	sim->load_name = request->load;
	sim->job = (struct sim_job){ .package = package, .load = &load,
				     .settings = config->settings,
				     .load_at_khz = lrint(request->load_at_mhz * 1e3) };
	for (unsigned int i = 0; i < package->count; i++)
		sim->job.quals[i] = qualify(&package->clusters[i], &request->wear);
	choose_policies(sim, request);
	failed = scale_load(&load, &sim->job, request) ||
		 choose_placement(&sim->job, &load, request) || choose_interval(&sim->job, request);
	notes_report(&load.notes, request->load);
	failed = failed || compare(sim, request);
	free(sim);
	load_free(&load);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int adjust_chip(struct package *package, const struct sim_request *request)
{
	double top_mhz = chip_top(package->clusters)->khz / 1e3;

	if (request->load_at_mhz > top_mhz)
		return usage_error("--load-at %g is above the chip's top step, %g MHz",
				   request->load_at_mhz, top_mhz);
	for (unsigned int i = 0; i < package->count; i++) {
		if (request->freq_step_mhz &&
		    chip_set_step(&package->clusters[i], lrint(request->freq_step_mhz * 1e3)))
			return EXIT_USAGE;
		if (!isnan(request->ambient_c))
			package->clusters[i].ambient_c = request->ambient_c;
	}
	return 0;
}

static int simulate(struct sim_request *request, struct package *package)
{
	struct lb_config *config;
	int status;

	if (package_load(package, request->chip ?: "reference"))
		return EXIT_FAILURE;
	if (adjust_chip(package, request))
		return EXIT_USAGE;
	wear_default_qual_temp(&request->wear, package->clusters->qual_temp_c);
	if (package_boosts(package) && !request->chose_boost)
		request->wear.settings.boost = LB_BOOST_BANK;
	config = wear_config(&request->wear.settings);
	if (!config)
		return EXIT_USAGE;
	status = simulate_load(request, package, config);
	free(config);
	return status;
}

static int run(int argc, char **argv)
{
	struct sim_request request;
	struct package package;

	if (sim_parse_options(&request, argc, argv))
		return EXIT_USAGE;
	if (request.list_chips)
		return list_chips(package.clusters, request.json);
	if (request.show_chip)
		return show_chip(request.show_chip);
	return simulate(&request, &package);
}

DEFINE_COMMAND(sim, "compare the policies on a load trace and a simulated chip", sim_usage, run)
