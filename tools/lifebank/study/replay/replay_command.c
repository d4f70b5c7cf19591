// SPDX-License-Identifier: GPL-2.0
/* lifebank replay: the wear in a log that somebody already has. */
#include <stdlib.h>

#include "command.h"
#include "lib/atomic_file.h"
#include "lib/output.h"
#include "study/replay/result.h"

static const char usage[] =
"Usage: lifebank replay [OPTION...] FILE...\n"
"\n"
"How much life each core used in a log: one from lifebank log, turbostat, HWiNFO,\n"
"s-tui, Prometheus and others, or any CSV with named columns (time_s, temp_c,\n"
"freq_mhz, voltage_v, load_percent). Several files are joined by host and time,\n"
"and several hosts are ranked by wear. FILE may be - for standard input.\n"
"\n"
"  --json               print JSON\n"
"  --html FILE          also write a page with charts\n"
"  --mission            also print the time at each temperature and speed\n"
"  --host NAME          replay this host alone\n"
"  --floorplan FILE     sum the wear of a HotSpot floorplan's blocks by area\n"
WEAR_USAGE
"\n"
"--qual-freq and --qual-voltage also take CORES=VALUE, after any value for all.\n"
"CORES is a list of CPUs such as 4-7, or the cores' name, with * for any text.\n"
"\n"
"Where the log does not speak for itself:\n"
"  --format NAME        the layout, such as turbostat, hwinfo or csv\n"
"  --interval SECONDS   each sample lasts so long, whatever times the log has\n"
"  --max-gap SECONDS    a longer step is a gap (default: five usual steps)\n"
"  --time-column NAME, --temp-column NAME, --freq-column NAME,\n"
"  --voltage-column NAME, --load-column NAME\n"
"                       take this column; all but the first may be repeated\n";

/* The options for the columns are OPTION_COLUMN plus their quantity. */
enum { OPTION_COLUMN = 0x100 };

struct call {
	struct wear_options wear;
	struct trace_options trace;
	char *const *paths;
	int path_count;
	const char *html_path, *floorplan_path;
	bool json, mission;
};

static int take_option(struct call *call, int option)
{
	struct trace_options *trace = &call->trace;

	switch (option) {
	case 'j':
		call->json = true;
		return 0;
	case 'H':
		call->html_path = optarg;
		return 0;
	case 'p':
		call->floorplan_path = optarg;
		return 0;
	case 'm':
		call->mission = true;
		return 0;
	case 'o':
		trace->host = optarg;
		return 0;
	case 'f':
		trace->format = optarg;
		if (trace_format_exists(optarg))
			return 0;
		return usage_error("--format: no format is called '%s'", optarg);
	case 'i':
		return option_number("--interval", optarg, 1e-7, 1e9, &trace->interval_s);
	case 'g':
		return option_number("--max-gap", optarg, 1e-7, 1e10, &trace->max_gap_s);
	case 't':
		trace->time_column = optarg;
		return 0;
	case OPTION_COLUMN ... OPTION_COLUMN + TRACE_QUANTITIES - 1:
		return trace_choose(trace, option - OPTION_COLUMN, optarg);
	}
	return wear_option(&call->wear, option, optarg);
}

static int parse_call(struct call *call, int argc, char **argv)
{
	static const struct option options[] = WITH_WEAR_OPTIONS(
		{ "json", no_argument, NULL, 'j' },
		{ "html", required_argument, NULL, 'H' },
		{ "mission", no_argument, NULL, 'm' },
		{ "host", required_argument, NULL, 'o' },
		{ "floorplan", required_argument, NULL, 'p' },
		{ "format", required_argument, NULL, 'f' },
		{ "interval", required_argument, NULL, 'i' },
		{ "max-gap", required_argument, NULL, 'g' },
		{ "time-column", required_argument, NULL, 't' },
		{ "temp-column", required_argument, NULL, OPTION_COLUMN + TRACE_TEMP },
		{ "freq-column", required_argument, NULL, OPTION_COLUMN + TRACE_FREQ },
		{ "voltage-column", required_argument, NULL, OPTION_COLUMN + TRACE_VOLTAGE },
		{ "load-column", required_argument, NULL, OPTION_COLUMN + TRACE_BUSY });
	int option;

	wear_options_init(&call->wear);
	call->wear.takes_rules = true;
	while ((option = next_option(argc, argv, options)) != -1) {
		if (take_option(call, option))
			return EXIT_USAGE;
	}
	if (optind == argc)
		return usage_error("give one log to replay, or more");
	call->paths = argv + optind;
	call->path_count = argc - optind;
	for (int i = 0; call->html_path && i < call->path_count; i++) {
		if (would_overwrite(call->html_path, call->paths[i]))
			return usage_error("--html would overwrite the log");
	}
	if (call->html_path && call->floorplan_path &&
	    would_overwrite(call->html_path, call->floorplan_path))
		return usage_error("--html would overwrite the floorplan");
	return wear_check_output(&call->wear, "--html", call->html_path);
}

static int replay_one(const struct call *call, struct replay *replay, struct page *page)
{
	json_t *json;

	if (replay_host(replay, 0)) {
		page_abort(page);
		return -1;
	}
	if (page && replay_write_page(replay, page))
		return -1;
	if (!call->json) {
		replay_print(replay, call->mission);
		return 0;
	}
	json = replay_settings_json(replay);
	replay_json(replay, json);
	print_json(json);
	return 0;
}

static int replay_all(const struct call *call, struct replay *replay)
{
	struct page *page = NULL;

	if (call->mission && !call->json && replay->trace->hosts > 1)
		return report("--mission shows one host of the %d: choose it with --host",
			      replay->trace->hosts);
	if (replay->floorplan && replay->trace->hosts > 1)
		return report("--floorplan describes one host of the %d: choose it with --host",
			      replay->trace->hosts);
	if (call->html_path) {
		page = page_open(call->html_path, "Processor wear in a log", replay->trace->name);
		if (!page)
			return -1;
	}
	if (replay->trace->hosts > 1)
		return replay_fleet(replay, call->json, page);
	return replay_one(call, replay, page);
}

static int run(int argc, char **argv)
{
	struct call call = { .trace.need = TRACE_TEMP };
	struct replay replay = { .wear = &call.wear };
	struct floorplan *floorplan = NULL;
	struct lb_config *config;
	int status = parse_call(&call, argc, argv);

	config = status ? NULL : wear_config(&call.wear.settings);
	if (!config)
		return EXIT_USAGE;
	replay.config = config;
	if (call.floorplan_path)
		floorplan = floorplan_read(text_open(call.floorplan_path));
	replay.floorplan = floorplan;
	if (floorplan || !call.floorplan_path)
		replay.trace = trace_open(call.paths, call.path_count, &call.trace);
	status = !replay.trace || replay_all(&call, &replay) ? EXIT_FAILURE : EXIT_SUCCESS;
	replay_free(&replay);
	trace_close(replay.trace);
	floorplan_free(floorplan);
	free(config);
	return status;
}

DEFINE_COMMAND(replay, "the wear in a log from turbostat, HWiNFO and others", usage, run);
