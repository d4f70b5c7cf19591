// SPDX-License-Identifier: GPL-2.0
/* lifebank plan: calculations for whoever designs a system. None needs the module. */
#include <math.h>
#include <string.h>

#include "command.h"
#include "lib/util.h"
#include "lib/wear_options.h"
#include "study/plan/plan.h"

static const char usage[] =
	"Usage: lifebank plan margin --chip CHIP --cores N --dark LIST [OPTION...]\n"
	"       lifebank plan sleep FILE [OPTION...]\n"
	"       lifebank plan level [OPTION...]\n\n"
	"A LIST is numbers and ranges, as in 0.6 or 25,50,90 or 0:0.7:0.1.\n"
	"Each command prints for people, or with --json for programs.\n\n"
	"margin: the worst wear of a chip that cannot run all its cores at full speed.\n"
	"  --chip NAME|FILE     a chip of 'lifebank sim' (default reference)\n"
	"  --cores N            how many such cores\n"
	"  --dark LIST          the share of full power, or of the full temperature\n"
	"                       rise, that is not allowed: 0 to 0.99\n"
	"  --cap KIND           power (default) or temperature\n"
	"  --thermal-matrix FILE  cap the temperature, with these kelvins per watt\n"
	"                       between cores in place of the built-in grid\n\n"
	"sleep: the speeds and sleep policy of least energy that meet a lifetime.\n"
	"  --temp LIST          the temperature when active, in Celsius\n"
	"  --life YEARS         the least mean time to failure\n"
	"  --max-wait PERCENT   the most time to lose to wake-ups and low speeds\n"
	"  --component NAME     plan for one copy of one component\n\n"
	"level: simulate the life that 'lifebank level' gains over pinned tasks.\n"
	"  --chip NAME|FILE     as above\n"
	"  --cores LIST         chip sizes (default 4,16,64,256)\n"
	"  --busy N             how many cores are busy (default 1)\n"
	"  --period SECONDS     time between choices (default 3600)\n\n"
	"margin and level also take these; of the model, margin uses BTI alone:\n"
	WEAR_USAGE;

static int add_range(const char *option, char *text, double min, double max,
		     struct value_list *list)
{
	char *first = strsep(&text, ":"), *last = strsep(&text, ":");
	double from = 0, to = 0, step = 1;

	if (last && !text)
		return usage_error("%s: a range is FROM:TO:STEP", option);
	if (option_number(option, first, min, max, &from) ||
	    option_number(option, last ?: first, from, max, &to) ||
	    (text && option_number(option, text, 1e-6, max - min, &step)))
		return EXIT_USAGE;
	for (int i = 0; i <= (to - from) / step + 1e-9; i++) {
		if (list->count == PLAN_MAX_VALUES)
			return usage_error("%s: the limit is %d values", option, PLAN_MAX_VALUES);
		list->values[list->count++] = fmin(from + i * step, to);
	}
	return 0;
}

int option_list(const char *option, const char *text, double min, double max,
		struct value_list *list)
{
	char *copy = xstrdup(text), *rest = copy;
	int error = 0;

	list->count = 0;
	while (rest && !error)
		error = add_range(option, strsep(&rest, ","), min, max, list);
	free(copy);
	return error;
}

static int run_plan(int argc, char **argv)
{
	static const struct {
		const char *name;
		int (*run)(int argc, char **argv);
	} plans[] = { { "margin", plan_margin }, { "sleep", plan_sleep }, { "level", plan_level } };

	for (size_t i = 0; i < ARRAY_SIZE(plans) && argc > 1; i++) {
		if (!strcmp(argv[1], plans[i].name))
			return plans[i].run(argc - 1, argv + 1);
	}
	return usage_error("plan needs one of margin, sleep and level");
}

DEFINE_COMMAND(plan, "work out margins, sleep policies and the gain from levelling", usage,
	       run_plan)
