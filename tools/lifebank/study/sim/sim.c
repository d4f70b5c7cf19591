// SPDX-License-Identifier: GPL-2.0
/* lifebank sim: the command line. */
#include <math.h>
#include <string.h>

#include "command.h"
#include "lib/atomic_file.h"
#include "lib/output.h"
#include "lib/util.h"
#include "lib/wear_options.h"
#include "study/sim/watch.h"

/* For one policy: some minutes of work. */
#define MAX_STEPS		4e9

/* A trace longer than this is sampled once a second, unless the user says otherwise. */
#define LONG_TRACE_S		(2 * SECONDS_PER_DAY)

static const char usage[] =
	"Usage: lifebank sim --load FILE [--chip NAME|FILE] [OPTION...]\n"
	"       lifebank sim --list-chips | --show-chip NAME\n"
	"\n"
	"Play a load trace on a simulated core, and compare the policies.\n"
	"\n"
	"  --load FILE          CSV with time_s and load_percent, or a monitor's export\n"
	"  --column NAME        the column that holds the load\n"
	"  --step SECONDS       take rows to be this far apart\n"
	"  --full-at PERCENTILE scale the load so that this percentile is full speed\n"
	"  --chip NAME|FILE     a built-in chip (default reference) or an INI file\n"
	"  --load-at MHZ        the frequency at which the load was measured (default: top)\n"
	"  --placement HOW      of the load on the cores: spread (default) or packed\n"
	"  --ambient C          replace the chip's ambient temperature\n"
	"  --freq-step MHZ      replace the chip's steps by ones this far apart\n"
	"  --policy LIST        some of dtm,fixed,s_drm,p_drm,auto,oracle (the default)\n"
	"                       and monitor, which never caps\n"
	"  --headroom PERCENT   the governor's spare capacity (default 25)\n"
	"  --hot-phase SECONDS  the profile for p_drm (default: learned)\n"
	"  --max-temp C         a ceiling on the temperature\n"
	"  --interval MS        between samples (default 100; 1000 past two days of load)\n"
	WEAR_USAGE
	"  --csv FILE           write each policy's time series\n"
	"  --csv-step SECONDS   one row for this long (default: as in the trace)\n"
	"  --html FILE          write a page with charts\n"
	"  --json               print JSON\n";

static const struct option options[] = WITH_WEAR_OPTIONS(
	{ "load", required_argument, NULL, 'l' },
	{ "column", required_argument, NULL, 'k' },
	{ "step", required_argument, NULL, 's' },
	{ "full-at", required_argument, NULL, 'F' },
	{ "load-at", required_argument, NULL, 'A' },
	{ "placement", required_argument, NULL, 'w' },
	{ "ambient", required_argument, NULL, 'a' },
	{ "chip", required_argument, NULL, 'c' },
	{ "freq-step", required_argument, NULL, 'f' },
	{ "policy", required_argument, NULL, 'p' },
	{ "headroom", required_argument, NULL, 'r' },
	{ "hot-phase", required_argument, NULL, 'P' },
	{ "max-temp", required_argument, NULL, 'm' },
	{ "interval", required_argument, NULL, 'i' },
	{ "csv", required_argument, NULL, 'o' },
	{ "csv-step", required_argument, NULL, 'O' },
	{ "html", required_argument, NULL, 'H' },
	{ "json", no_argument, NULL, 'j' },
	{ "list-chips", no_argument, NULL, 'L' },
	{ "show-chip", required_argument, NULL, 'S' });

/* The command line. A number that was not given is 0. */
struct request {
	const char *load, *chip, *csv, *html, *show_chip;
	struct load_options load_options;
	struct wear_options wear;
	double full_at, freq_step_mhz, interval_ms, csv_step_s, load_at_mhz, ambient_c;
	enum sim_placement placement;
	bool policies[SIM_POLICIES], chose_policies, json, list_chips;
};

static int choose_policies(struct request *request, const char *list)
{
	request->chose_policies = true;
	do {
		size_t length = strcspn(list, ",");
		int policy = 0;

		while (policy < SIM_POLICIES && (strlen(sim_policy_names[policy]) != length ||
						 strncmp(sim_policy_names[policy], list, length)))
			policy++;
		if (policy == SIM_POLICIES)
			return usage_error("--policy takes monitor, dtm, fixed, s_drm, p_drm, auto or oracle, not '%.*s'",
					   (int)length, list);
		request->policies[policy] = true;
		list += length;
	} while (*list++);
	return 0;
}

/* An option that stands for a setting, of which @scale make one of the user's units. */
static int set_scaled(const char *option, double min, double max, double scale, s32 *setting)
{
	double value;
	int status = option_number(option, optarg, min, max, &value);

	if (!status)
		*setting = lrint(value * scale);
	return status;
}

static int take_number(struct request *request, int option)
{
	struct lb_settings *settings = &request->wear.settings;

	switch (option) {
	case 's':
		return option_number("--step", optarg, 1e-6, 1e7, &request->load_options.step_s);
	case 'F':
		return option_number("--full-at", optarg, 1, 100, &request->full_at);
	case 'A':
		return option_number("--load-at", optarg, 10, 20000, &request->load_at_mhz);
	case 'a':
		return option_number("--ambient", optarg, -50, 150, &request->ambient_c);
	case 'w':
		request->placement = !strcmp(optarg, "packed");
		return 0;
	case 'f':
		return option_number("--freq-step", optarg, 1, 20000, &request->freq_step_mhz);
	case 'i':
		return option_number("--interval", optarg, 0.001, 10000, &request->interval_ms);
	case 'O':
		return option_number("--csv-step", optarg, 1e-6, 1e9, &request->csv_step_s);
	case 'r':
		return set_scaled("--headroom", 0, 400, 1, &settings->headroom_percent);
	case 'P':
		return set_scaled("--hot-phase", 0, 31622400, 1, &settings->hot_phase_s);
	case 'm':
		return set_scaled("--max-temp", 0, LB_TEMP_MAX_MC / 1e3, 1e3,
				  &settings->max_temp_mc);
	default:
		return wear_option(&request->wear, option, optarg);
	}
}

static int take_option(struct request *request, int option)
{
	switch (option) {
	case 'l':
		request->load = optarg;
		return 0;
	case 'k':
		request->load_options.column = optarg;
		return 0;
	case 'c':
		request->chip = optarg;
		return 0;
	case 'o':
		request->csv = optarg;
		return 0;
	case 'H':
		request->html = optarg;
		return 0;
	case 'S':
		request->show_chip = optarg;
		return 0;
	case 'j':
		request->json = true;
		return 0;
	case 'L':
		request->list_chips = true;
		return 0;
	case 'p':
		return choose_policies(request, optarg);
	default:
		return take_number(request, option);
	}
}

static int check_output(const struct request *request, const char *option, const char *path)
{
	if (path && request->load && would_overwrite(path, request->load))
		return usage_error("%s would overwrite the load trace", option);
	if (path && request->chip && would_overwrite(path, request->chip))
		return usage_error("%s would overwrite the chip file", option);
	return 0;
}

static int parse(struct request *request, int argc, char **argv)
{
	int option;

	wear_options_init(&request->wear);
	/* Its default depends on the trace, so tell whether it gets set. */
	request->wear.settings.interval_ms = 0;
	request->wear.settings.boost = LB_BOOST_BANK;
	request->ambient_c = NAN;
	while ((option = next_option(argc, argv, options)) != -1)
		if (take_option(request, option))
			return EXIT_USAGE;
	if (optind < argc)
		return usage_error("unexpected '%s': give the trace as --load FILE", argv[optind]);
	if (!request->load && !request->list_chips && !request->show_chip)
		return usage_error("--load FILE is needed");
	if (check_output(request, "--csv", request->csv) ||
	    check_output(request, "--html", request->html))
		return EXIT_USAGE;
	return 0;
}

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

static int scale_load(struct load *load, const struct request *request)
{
	double full = request->full_at ? load_quantile(load, request->full_at / 100) : 1;
	size_t above = 0;

	if (full <= 0)
		return report("%s: percentile %g of the load is 0, so it cannot be full speed",
			      request->load, request->full_at);
	for (size_t i = 0; i < load->count; i++) {
		load->demand[i] /= full;
		above += load->demand[i] > 1;
	}
	if (request->full_at)
		note(&load->notes, "a load of %.4g%% is taken as full speed", full * 100);
	if (above)
		note(&load->notes, "load above full speed counts as full speed: %zu of %zu rows",
		     above, load->count);
	notes_report(&load->notes, request->load);
	return 0;
}

static int choose_interval(struct sim_job *job, const struct request *request)
{
	double duration_s = load_duration_s(job->load);

	if (request->interval_ms)
		job->interval_s = request->interval_ms / 1e3;
	else if (request->wear.settings.interval_ms)
		job->interval_s = request->wear.settings.interval_ms / 1e3;
	else
		job->interval_s = fmin(duration_s > LONG_TRACE_S ? 1 : 0.1,
				       fmax(job->load->step_s, 1e-6));
	if (duration_s / job->interval_s > MAX_STEPS)
		return report("%s: %s in samples of %g ms is more than %.0f of them; raise --interval",
			      request->load, human_time(duration_s), job->interval_s * 1e3,
			      MAX_STEPS);
	return 0;
}

static void warn_of_blindness(const struct comparison *sim)
{
	for (int policy = 0; policy < SIM_POLICIES; policy++)
		if (sim->results[policy].totals.blind_ns)
			report("under %s the chip is above %d C for %s, and that wear is not counted",
			       sim_policy_names[policy], LB_TEMP_MAX_MC / 1000,
			       human_time(sim->results[policy].totals.blind_ns / 1e9));
}

/* Both files are opened first, so that a bad path does not waste a long run. */
static int compare(struct comparison *sim, const struct request *request)
{
	struct atomic_file csv = { 0 };
	struct page *page = NULL;
	int failed = 0;

	if (request->html) {
		page = page_open(request->html, "Policies compared", request->load);
		if (!page)
			return -1;
	}
	if (request->csv && atomic_file_open(&csv, request->csv, 0644)) {
		page_abort(page);
		return -1;
	}
	sim->histories = page ? xcalloc(SIM_POLICIES, sizeof(*sim->histories)) : NULL;
	sim_run_watched(sim, csv.stream, request->csv_step_s ?: sim->job.load->step_s);
	warn_of_blindness(sim);

	if (request->csv)
		failed |= atomic_file_commit(&csv);
	if (page) {
		sim_write_page(sim, page);
		failed |= page_close(page);
	}
	if (request->json)
		sim_print_json(sim);
	else
		sim_print_text(sim);
	free(sim->histories);
	return failed;
}

static int simulate_load(const struct request *request, const struct package *package,
			 const struct lb_config *config)
{
	struct load load;
	struct comparison sim = {
		.job = {
			.package = package, .load = &load, .settings = config->settings,
			.placement = request->placement,
			.load_at_khz = lrint(request->load_at_mhz * 1e3),
			.quals[0] = sim_qual(package->clusters, request->wear.qual_freq_khz,
					     request->wear.qual_voltage_uv),
		},
		.config = config,
		.load_name = request->load,
	};
	int failed;

	if (load_read(&load, request->load, &request->load_options))
		return EXIT_FAILURE;
	memcpy(sim.ran, request->policies, sizeof(sim.ran));
	failed = scale_load(&load, request) || choose_interval(&sim.job, request) ||
		 compare(&sim, request);
	load_free(&load);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int simulate(struct request *request)
{
	static struct package package;
	struct chip *chip = package.clusters;
	struct lb_settings settings, defaults;
	struct lb_config *config;
	int status;

	if (package_load(&package, request->chip ?: "reference"))
		return EXIT_FAILURE;
	for (unsigned int i = 0; i < package.count; i++) {
		if (request->freq_step_mhz &&
		    chip_set_step(&chip[i], lrint(request->freq_step_mhz * 1e3)))
			return EXIT_USAGE;
		if (!isnan(request->ambient_c))
			chip[i].ambient_c = request->ambient_c;
	}
	for (int policy = 0; !request->chose_policies && policy < SIM_POLICIES; policy++)
		request->policies[policy] = package_boosts(&package) ||
					    (request->wear.settings.rating && policy) ||
					    (policy >= SIM_DTM && policy != SIM_FIXED_STEP);
	wear_default_qual_temp(&request->wear, chip->qual_temp_c);
	lb_settings_init(&defaults);
	settings = request->wear.settings;
	settings.interval_ms = defaults.interval_ms;
	config = wear_config(&settings);
	if (!config)
		return EXIT_USAGE;
	status = simulate_load(request, &package, config);
	free(config);
	return status;
}

static int run(int argc, char **argv)
{
	struct request request = { 0 };
	struct chip chip;

	if (parse(&request, argc, argv))
		return EXIT_USAGE;
	if (request.list_chips)
		return list_chips(&chip, request.json);
	if (request.show_chip)
		return show_chip(request.show_chip);
	return simulate(&request);
}

DEFINE_COMMAND(sim, "compare the policies on a load trace and a simulated chip", usage, run)
