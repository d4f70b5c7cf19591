// SPDX-License-Identifier: GPL-2.0
/* lifebank replay: the wear in a log that somebody already has. */
#include <stdlib.h>

#include "command.h"
#include "lib/atomic_file.h"
#include "lib/html/page.h"
#include "lib/wear_options.h"
#include "study/replay/result.h"

static const char usage[] =
"Usage: lifebank replay [OPTION...] FILE\n"
"\n"
"How much life each core used in a log from turbostat, HWiNFO, s-tui or HotSpot,\n"
"or in any CSV with named columns (time_s, temp_c, freq_mhz, voltage_v,\n"
"load_percent). FILE may be - for standard input.\n"
"\n"
"  --json               print JSON\n"
"  --html FILE          also write a page with charts\n"
WEAR_USAGE
"\n"
"Where the log does not speak for itself:\n"
"  --format NAME        turbostat, hwinfo, s-tui, hotspot or csv\n"
"  --interval SECONDS   each sample lasts so long, whatever times the log has\n"
"  --max-gap SECONDS    a longer step is a gap (default: five usual steps)\n"
"  --time-column NAME, --temp-column NAME, --freq-column NAME,\n"
"  --voltage-column NAME, --load-column NAME\n"
"                       read the file as CSV, and take this column\n";

/* The options for the columns are OPTION_COLUMN plus their quantity. */
enum { OPTION_COLUMN = 0x100 };

struct call {
	struct wear_options wear;
	struct replay_options replay;
	const char *path, *html_path;
	bool json;
};

static int take_option(struct call *call, int option)
{
	struct log_options *log = &call->replay.log;

	switch (option) {
	case 'j':
		call->json = true;
		return 0;
	case 'H':
		call->html_path = optarg;
		return 0;
	case 'f':
		log->format = optarg;
		if (log_format_exists(optarg))
			return 0;
		return usage_error("--format: no format is called '%s'", optarg);
	case 'i':
		return option_number("--interval", optarg, 1e-7, 1e9, &log->interval_s);
	case 'g':
		return option_number("--max-gap", optarg, 1e-7, 1e10, &call->replay.max_gap_s);
	case 't':
		log->time_column = optarg;
		return 0;
	case OPTION_COLUMN ... OPTION_COLUMN + LOG_QUANTITIES - 1:
		log->column[option - OPTION_COLUMN] = optarg;
		return 0;
	}
	return wear_option(&call->wear, option, optarg);
}

static int parse_call(struct call *call, int argc, char **argv)
{
	static const struct option options[] = WITH_WEAR_OPTIONS(
		{ "json", no_argument, NULL, 'j' },
		{ "html", required_argument, NULL, 'H' },
		{ "format", required_argument, NULL, 'f' },
		{ "interval", required_argument, NULL, 'i' },
		{ "max-gap", required_argument, NULL, 'g' },
		{ "time-column", required_argument, NULL, 't' },
		{ "temp-column", required_argument, NULL, OPTION_COLUMN + LOG_TEMP },
		{ "freq-column", required_argument, NULL, OPTION_COLUMN + LOG_FREQ },
		{ "voltage-column", required_argument, NULL, OPTION_COLUMN + LOG_VOLTAGE },
		{ "load-column", required_argument, NULL, OPTION_COLUMN + LOG_BUSY });
	int option;

	wear_options_init(&call->wear);
	while ((option = next_option(argc, argv, options)) != -1) {
		if (take_option(call, option))
			return EXIT_USAGE;
	}
	if (optind != argc - 1)
		return usage_error("give one log to replay");
	call->path = argv[optind];
	if (call->html_path && would_overwrite(call->html_path, call->path))
		return usage_error("--html would overwrite the log");
	call->replay.qual_freq_khz = call->wear.qual_freq_khz;
	call->replay.qual_voltage_uv = call->wear.qual_voltage_uv;
	return 0;
}

static int replay_text(const struct call *call, struct text *text)
{
	struct page *page = NULL;
	struct replay *replay;
	int failed;

	if (call->html_path) {
		page = page_open(call->html_path, "Processor wear in a log", text->name);
		if (!page)
			return -1;
	}
	replay = replay_run(text, &call->replay);
	if (!replay) {
		page_abort(page);
		return -1;
	}
	failed = page && replay_write_page(replay, page);
	if (!failed && call->json)
		replay_print_json(replay);
	else if (!failed)
		replay_print(replay);
	replay_free(replay);
	return failed;
}

static int run(int argc, char **argv)
{
	struct call call = { 0 };
	struct lb_config *config;
	struct text *text;
	int status = parse_call(&call, argc, argv);

	config = status ? NULL : wear_config(&call.wear.settings);
	if (!config)
		return EXIT_USAGE;
	call.replay.config = config;
	text = text_open(call.path);
	status = !text || replay_text(&call, text) ? EXIT_FAILURE : EXIT_SUCCESS;
	text_close(text);
	free(config);
	return status;
}

DEFINE_COMMAND(replay, "the wear in a log from turbostat, HWiNFO and others", usage, run);
