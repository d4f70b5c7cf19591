// SPDX-License-Identifier: GPL-2.0
/* lifebank profile: what the auto policy has learned. */
#include <getopt.h>
#include <math.h>

#include "command.h"
#include "host/ledger/live.h"
#include "lib/output.h"
#include "lib/util.h"

/* The clock starts on a Thursday, and the week shown here on a Monday. */
#define MONDAY_HOUR	(4 * LB_DAY_HOURS)

static const char usage[] =
	"Usage: lifebank profile [--cpu N] [--json]\n"
	"\n"
	"Show the demand that a core expects in each hour of the week, as the auto\n"
	"policy has learned it. Only root may.\n"
	"\n"
	"  --cpu N   the core of this CPU (default: the first; with --json, all)\n"
	"  --json    print JSON\n";

static const char *const day_names[] = { "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun" };

/* The forecast for hour number @hour from Monday 00:00 UTC. */
static void forecast(const struct lb_profile *profile, int hour, s32 facts[LB_FACTS])
{
	u32 trust[LB_SOURCES];

	lb_profile_trust(profile, trust);
	lb_profile_forecast(profile, trust, MONDAY_HOUR + hour, facts);
}

static double share(s32 fact)
{
	return round(1e4 * fact / LB_FACT_ONE) / 1e4;
}

static double trust_share(const struct lb_profile *profile, enum lb_source source)
{
	u32 trust[LB_SOURCES];

	lb_profile_trust(profile, trust);
	return (double)trust[source] / (trust[LB_BY_MEAN] + trust[LB_BY_DAY] + trust[LB_BY_WEEK]);
}

static void print_week(const struct lb_profile *profile, int fact, const char *title)
{
	s32 facts[LB_FACTS];

	printf("\n%s, by hour (UTC):\n   ", title);
	for (int hour = 0; hour < LB_DAY_HOURS; hour++)
		printf(" %02d", hour);
	for (int hour = 0; hour < LB_WEEK_HOURS; hour++) {
		if (hour % LB_DAY_HOURS == 0)
			printf("\n%s", day_names[hour / LB_DAY_HOURS]);
		forecast(profile, hour, facts);
		/* Two digits keep the week within 80 columns. */
		printf(" %2.0f", fmin(100 * share(facts[fact]), 99));
	}
	putchar('\n');
}

static void print_core(const struct lb_control *control, int cpu)
{
	const struct lb_profile *profile = &control->profile;

	if (!profile->age_ns) {
		printf("CPU %d has learned nothing yet.\n", cpu);
		return;
	}
	printf("CPU %d has learned for %s.", cpu, human_time(profile->age_ns / 1e9));
	if (control->phase.length_ns)
		printf(" A hot phase lasts about %s.", human_time(control->phase.length_ns / 1e9));
	printf("\nThe forecast trusts the mean %.0f%%, the time of day %.0f%% and the time of week %.0f%%.\n",
	       100 * trust_share(profile, LB_BY_MEAN), 100 * trust_share(profile, LB_BY_DAY),
	       100 * trust_share(profile, LB_BY_WEEK));
	print_week(profile, LB_FACT_LOAD, "Expected load, in percent of full speed");
	if (share(profile->mean[LB_FACT_HELD]) > 0)
		print_week(profile, LB_FACT_HELD, "Percent of the time held at the cap");
}

static json_t *hour_json(const struct lb_profile *profile, int hour)
{
	json_t *bands = json_array();
	s32 facts[LB_FACTS];

	forecast(profile, hour, facts);
	for (int band = 0; band < LB_BANDS; band++)
		json_array_append_new(bands, json_number(share(facts[band])));
	return json_pack("{s:s, s:i, s:i, s:f, s:f, s:o}",
			 "day", day_names[hour / LB_DAY_HOURS], "hour_utc", hour % LB_DAY_HOURS,
			 "seen", profile->week[(MONDAY_HOUR + hour) % LB_WEEK_HOURS].seen,
			 "load", share(facts[LB_FACT_LOAD]), "held", share(facts[LB_FACT_HELD]),
			 "bands", bands);
}

static json_t *core_json(const struct lb_control *control, int cpu)
{
	const struct lb_profile *profile = &control->profile;
	double hot_phase_s = control->phase.length_ns ? control->phase.length_ns / 1e9 : NAN;
	json_t *week = json_array();

	for (int hour = 0; profile->age_ns && hour < LB_WEEK_HOURS; hour++)
		json_array_append_new(week, hour_json(profile, hour));
	return json_pack("{s:i, s:f, s:o, s:{s:f, s:f, s:f}, s:o}", "cpu", cpu,
			 "learned_s", profile->age_ns / 1e9,
			 "hot_phase_s", json_number(hot_phase_s),
			 "trust", "mean", trust_share(profile, LB_BY_MEAN),
			 "day", trust_share(profile, LB_BY_DAY),
			 "week", trust_share(profile, LB_BY_WEEK),
			 "week", week);
}

/* Into @cores, or for people if that is NULL. A negative @cpu stands for any. */
static int show(const struct ledger *live, int cpu, json_t *cores)
{
	const struct ledger_core *core, *only = cpu < 0 ? NULL : live_core_of(live, cpu);

	if (cpu >= 0 && !only)
		return -1;
	for_each_record(core, live) {
		struct lb_control control = { 0 };

		if (only && core != only)
			continue;
		if (lb_profile_unpack(&control, core->record.profile, core->record.profile_size))
			return report("the profile of CPU %d is not one that this command can read",
				      core->facts.cpu);
		if (!cores) {
			print_core(&control, core->facts.cpu);
			return 0;
		}
		json_array_append_new(cores, core_json(&control, core->facts.cpu));
	}
	return 0;
}

static int show_json(const struct ledger *live, int cpu)
{
	json_t *cores = json_array(), *edges;

	if (show(live, cpu, cores)) {
		json_decref(cores);
		return -1;
	}
	edges = json_array();
	for (int band = 0; band <= LB_BANDS; band++)
		json_array_append_new(edges, json_real((double)lb_band_edges[band] / LB_UNIT));
	print_json(json_pack("{s:o, s:o}", "band_edges", edges, "cores", cores));
	return 0;
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "cpu", required_argument, NULL, 'c' },
		{ "json", no_argument, NULL, 'j' },
		{ 0 }
	};
	struct ledger live;
	bool json = false;
	int option, failed;
	long cpu = -1;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'j')
			json = true;
		else if (option != 'c' || option_integer("--cpu", optarg, 0, MAX_CPUS - 1, &cpu))
			return EXIT_USAGE;
	}
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	if (live_read(&live))
		return EXIT_FAILURE;
	failed = json ? show_json(&live, cpu) : show(&live, cpu, NULL);
	ledger_free(&live);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(profile, "show the daily and weekly demand that a core has learned", usage, run)
