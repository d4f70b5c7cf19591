// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "command.h"
#include "lib/atomic_file.h"
#include "study/sim/options.h"

const char sim_usage[] =
	"Usage: lifebank sim --load FILE [--chip NAME|FILE] [OPTION...]\n"
	"       lifebank sim --list-chips | --show-chip NAME\n"
	"\n"
	"Play a load trace on a simulated chip, and compare the policies.\n"
	"\n"
	"  --load FILE          CSV with time_s and load_percent, or a monitor's export\n"
	"  --column NAME        the column that holds the load\n"
	"  --step SECONDS       take rows to be this far apart\n"
	"  --time-column NAME   the column that holds the time\n"
	"  --host NAME          the host to read, in a file with several\n"
	"  --max-gap SECONDS    a longer step between rows is a gap, and is left out\n"
	"  --full-at PERCENTILE scale the load so that this percentile is full speed\n"
	"  --chip NAME|FILE     a built-in chip (default reference) or an INI file\n"
	"  --load-at MHZ        the frequency at which the load was measured (default: top)\n"
	"  --placement HOW      of the load on the cores: spread, packed, or given (the\n"
	"                       default where the trace has a load for each core)\n"
	"  --ambient C          replace the chip's ambient temperature\n"
	"  --freq-step MHZ      replace the chip's steps by ones this far apart\n"
	"  --policy LIST        some of dtm,fixed,s_drm,p_drm,auto,oracle (the default),\n"
	"                       no_boost and monitor (boost off and on, with no cap),\n"
	"                       and fixed_step (the steps that are not safe deleted)\n"
	"  --headroom PERCENT   the governor's spare capacity (default 25)\n"
	"  --hot-phase SECONDS  the profile for p_drm (default: learned)\n"
	"  --max-temp C         a ceiling on the temperature\n"
	"  --interval MS        between samples (default 100; 1000 past two days of load)\n"
	WEAR_USAGE
	"  --csv FILE           write each policy's time series\n"
	"  --csv-step SECONDS   one row for this long (default: as in the trace)\n"
	"  --html FILE          write a page with charts\n"
	"  --mission FILE       write the judged policy's mission profile, for replay\n"
	"  --json               print JSON\n";

static const struct option options[] = WITH_WEAR_OPTIONS(
	{ "load", required_argument, NULL, 'l' },
	{ "column", required_argument, NULL, 'k' },
	{ "step", required_argument, NULL, 's' },
	{ "time-column", required_argument, NULL, 't' },
	{ "host", required_argument, NULL, 'n' },
	{ "max-gap", required_argument, NULL, 'g' },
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
	{ "mission", required_argument, NULL, 'M' },
	{ "json", no_argument, NULL, 'j' },
	{ "list-chips", no_argument, NULL, 'L' },
	{ "show-chip", required_argument, NULL, 'S' });

static int choose_policies(struct sim_request *request, const char *list)
{
	request->chose_policies = true;
	do {
		size_t length = strcspn(list, ",");
		int policy = 0;

		while (policy < SIM_POLICIES && (strlen(sim_policy_names[policy]) != length ||
						 strncmp(sim_policy_names[policy], list, length)))
			policy++;
		if (policy == SIM_POLICIES)
			return usage_error("--policy takes no_boost, monitor, dtm, fixed_step, fixed, s_drm, p_drm, auto or oracle, not '%.*s'",
					   (int)length, list);
		request->policies[policy] = true;
		list += length;
	} while (*list++);
	return 0;
}

static int choose_placement(struct sim_request *request, const char *name)
{
	for (request->placement = 0; request->placement < SIM_PLACEMENTS; request->placement++)
		if (!strcmp(name, sim_placement_names[request->placement]))
			return 0;
	return usage_error("--placement takes spread, packed or given, not '%s'", name);
}

static int take_number(struct sim_request *request, int option)
{
	switch (option) {
	case 's':
		return option_number("--step", optarg, 1e-6, 1e7, &request->load_options.step_s);
	case 'g':
		return option_number("--max-gap", optarg, 1e-6, 1e10,
				     &request->load_options.max_gap_s);
	case 'F':
		return option_number("--full-at", optarg, 1, 100, &request->full_at);
	case 'A':
		return option_number("--load-at", optarg, 10, 20000, &request->load_at_mhz);
	case 'a':
		return option_number("--ambient", optarg, -50, 150, &request->ambient_c);
	case 'f':
		return option_number("--freq-step", optarg, 1, 20000, &request->freq_step_mhz);
	case 'i':
		return option_number("--interval", optarg, 0.001, 10000, &request->interval_ms);
	case 'O':
		return option_number("--csv-step", optarg, 1e-6, 1e9, &request->csv_step_s);
	case 'r':
		return option_number("--headroom", optarg, 0, 400, &request->headroom_percent);
	case 'P':
		return option_number("--hot-phase", optarg, 0, 31622400, &request->hot_phase_s);
	case 'm':
		return option_number("--max-temp", optarg, 0, LB_TEMP_MAX_MC / 1e3,
				     &request->max_temp_c);
	default:
		return wear_option(&request->wear, option, optarg);
	}
}

static int take_option(struct sim_request *request, int option)
{
	switch (option) {
	case 'l':
		request->load = optarg;
		return 0;
	case 'k':
		request->load_options.column = optarg;
		return 0;
	case 't':
		request->load_options.time_column = optarg;
		return 0;
	case 'n':
		request->load_options.host = optarg;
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
	case 'M':
		request->mission = optarg;
		return 0;
	case 'w':
		return choose_placement(request, optarg);
	case 'p':
		return choose_policies(request, optarg);
	default:
		return take_number(request, option);
	}
}

/* Whether the wear option @option was given, with an argument that starts with @prefix. */
static bool given(const struct wear_options *wear, int option, const char *prefix)
{
	for (int i = 0; i < wear->given_count; i++)
		if (wear->given[i].option == option &&
		    !strncmp(wear->given[i].text, prefix, strlen(prefix)))
			return true;
	return false;
}

static int check_output(const struct sim_request *request, const char *option, const char *path)
{
	if (path && request->load && would_overwrite(path, request->load))
		return usage_error("%s would overwrite the load trace", option);
	if (path && request->chip && would_overwrite(path, request->chip))
		return usage_error("%s would overwrite the chip file", option);
	return wear_check_output(&request->wear, option, path);
}

/* Our own options win over a configuration, wherever they stand. */
static void settle(struct sim_request *request)
{
	struct lb_settings *settings = &request->wear.settings, usual;

	if (!isnan(request->headroom_percent))
		settings->headroom_percent = lrint(request->headroom_percent);
	if (!isnan(request->hot_phase_s))
		settings->hot_phase_s = lrint(request->hot_phase_s);
	if (!isnan(request->max_temp_c))
		settings->max_temp_mc = lrint(request->max_temp_c * 1e3);
	lb_settings_init(&usual);
	if (!request->interval_ms && (settings->interval_ms != usual.interval_ms ||
				      given(&request->wear, OPTION_SET, "interval_ms=")))
		request->interval_ms = settings->interval_ms;
	request->chose_boost = given(&request->wear, OPTION_CONFIG, "") ||
			       given(&request->wear, OPTION_SET, "boost=");
}

int sim_parse_options(struct sim_request *request, int argc, char **argv)
{
	int option;

	*request = (struct sim_request){ .placement = SIM_PLACEMENTS, .ambient_c = NAN,
					 .headroom_percent = NAN, .hot_phase_s = NAN,
					 .max_temp_c = NAN };
	wear_options_init(&request->wear);
	request->wear.takes_rules = true;
	while ((option = next_option(argc, argv, options)) != -1)
		if (take_option(request, option))
			return EXIT_USAGE;
	if (optind < argc)
		return usage_error("unexpected '%s': give the trace as --load FILE", argv[optind]);
	if (!request->load && !request->list_chips && !request->show_chip)
		return usage_error("--load FILE is needed");
	if (check_output(request, "--csv", request->csv) ||
	    check_output(request, "--html", request->html) ||
	    check_output(request, "--mission", request->mission))
		return EXIT_USAGE;
	settle(request);
	return 0;
}
