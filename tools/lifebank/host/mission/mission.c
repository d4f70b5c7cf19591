// SPDX-License-Identifier: GPL-2.0
/* lifebank mission: each core's time at each temperature and speed. */
#include <getopt.h>
#include <string.h>

#include "command.h"
#include "host/daemon/settings.h"
#include "host/ledger/live.h"
#include "host/ledger/store.h"
#include "host/mission/account.h"
#include "lib/atomic_file.h"
#include "lib/output.h"

static const char usage[] =
	"Usage: lifebank mission [LEDGER] [--cpu N] [--rating NAME|FILE]\n"
	"                        [--json | --csv] [--html FILE]\n"
	"\n"
	"Show the time that each core has spent at each temperature and speed, from the\n"
	"running module, which only root may, or from a ledger of any machine.\n"
	"\n"
	"  --cpu N             only the core of this CPU\n"
	"  --rating NAME|FILE  beside this vendor's hours and limits (default: the\n"
	"                      module's; none for a ledger)\n"
	"  --html FILE         write a page to send to the vendor\n"
	"  --csv               print CSV, from which replay gives the age under any model\n"
	"  --json              print JSON\n";

struct call {
	const char *ledger, *rating, *html;
	bool json, csv;
	long cpu;
};

static int parse(struct call *call, int argc, char **argv)
{
	static const struct option options[] = {
		{ "cpu", required_argument, NULL, 'c' },
		{ "rating", required_argument, NULL, 'r' },
		{ "html", required_argument, NULL, 'h' },
		{ "csv", no_argument, NULL, 'v' },
		{ "json", no_argument, NULL, 'j' },
		{ 0 }
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == '?' ||
		    (option == 'c' && option_integer("--cpu", optarg, 0, MAX_CPUS - 1, &call->cpu)))
			return EXIT_USAGE;
		call->rating = option == 'r' ? optarg : call->rating;
		call->html = option == 'h' ? optarg : call->html;
		call->csv |= option == 'v';
		call->json |= option == 'j';
	}
	call->ledger = argv[optind];
	if (argc - optind > 1)
		return usage_error("name one ledger, or none");
	if (call->json && call->csv)
		return usage_error("give --json or --csv, not both");
	if (call->html && ((call->ledger && would_overwrite(call->html, call->ledger)) ||
			   (call->rating && would_overwrite(call->html, call->rating))))
		return usage_error("--html would overwrite %s, which is read", call->html);
	return 0;
}

/* The module has only the table. Returns 1, 0 if it has none, or -1 once it has reported. */
static int module_rating(struct rating *rating)
{
	struct lb_settings settings;

	if (settings_read(&settings))
		return -1;
	if (!settings.rating)
		return 0;
	for (size_t i = 0; rating_builtin(rating, i); i++) {
		if (!strcmp(rating->table.name, settings.rating->name))
			goto found;
	}
	*rating = (struct rating){ .qual_temp_mc = settings.qual_temp_mc,
				   .design_life_days = settings.design_life_days };
found:
	rating->table = *settings.rating;
	return 1;
}

static const struct ledger_core *find_core(const struct call *call, const struct ledger *ledger)
{
	const struct ledger_core *core;

	if (!call->ledger)
		return live_core_of(ledger, call->cpu);
	for_each_record(core, ledger) {
		if (core->facts.cpu == call->cpu && !(core->flags & CORE_STRAY))
			return core;
	}
	report("%s has no core whose lowest CPU is %ld", call->ledger, call->cpu);
	return NULL;
}

static int show(const struct call *call, const struct ledger *ledger)
{
	const struct ledger_core *only = call->cpu < 0 ? NULL : find_core(call, ledger);
	struct mission_account account;
	struct rating rating;
	int rated = 0, err;

	if (call->rating)
		rated = rating_load(&rating, call->rating) ?: 1;
	else if (!call->ledger)
		rated = module_rating(&rating);
	if (rated < 0 || (call->cpu >= 0 && !only))
		return -1;
	err = account_draw_up(&account, ledger, only, rated ? &rating : NULL);
	if (!err && call->html)
		err = account_write_page(&account, call->html);
	if (!err && call->json)
		account_print_json(&account);
	else if (!err && call->csv)
		account_print_csv(&account);
	else if (!err)
		account_print(&account);
	account_free(&account);
	return err;
}

static int run(int argc, char **argv)
{
	struct call call = { .cpu = -1 };
	struct ledger_file file = {};
	int err;

	if (parse(&call, argc, argv))
		return EXIT_USAGE;
	if (!call.ledger)
		err = live_read(&file.ledger);
	else
		err = store_read(&file, call.ledger) ? report("%s %s", file.path, file.why) : 0;
	err = err ?: show(&call, &file.ledger);
	store_close(&file);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(mission, "show each core's time at each temperature and speed", usage, run)
