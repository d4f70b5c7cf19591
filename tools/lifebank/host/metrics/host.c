// SPDX-License-Identifier: GPL-2.0
/* The series of the whole machine: the same few, however many cores it has. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "host/daemon/settings.h"
#include "host/ledger/live.h"
#include "host/metrics/metrics.h"
#include "host/metrics/series.h"
#include "host/summary.h"
#include "lib/margin.h"

static void print_settings(FILE *out, const struct machine *machine)
{
	print_family(out, "info", "The version of lifebank, and the module's settings.");
	print_series(out, "info", LABELS("version", LIFEBANK_VERSION, "policy", machine->policy,
					 "enforce", machine->enforce, "model", machine->model,
					 "budget", machine->budget), 1);
	print_gauge(out, "snapshot_timestamp_seconds", time(NULL),
		    "When these metrics were written, in Unix time.");
	print_gauge(out, "design_life_seconds", machine->design_life_s,
		    "How long the processor lasts at its qualification point.");
	print_gauge(out, "target_life_seconds", machine->target_life_s,
		    "How long the processor has to last.");
	print_gauge(out, "qualification_temperature_celsius", machine->qual_temp_c,
		    "Temperature of the qualification point.");
}

static void print_extremes(FILE *out, const struct machine *machine, const struct summary *summary)
{
	const struct machine_core *shortest = summary->shortest_lived;

	print_gauge(out, "oldest_age_seconds", summary->oldest_s, "The age of the oldest core.");
	print_gauge(out, "lowest_balance_seconds", summary->lowest_balance_s,
		    "Life in hand on the poorest core; negative when overdrawn.");
	print_gauge(out, "longest_counted_seconds", summary->longest_counted_s,
		    "The most time that any core has been counted for.");
	print_gauge(out, "shortest_projected_life_seconds",
		    shortest ? trunc(machine_projected_life_s(machine, shortest)) : NAN,
		    "The shortest whole life of any core, at its mean rate of wear so far.");
	print_gauge(out, "highest_temperature_celsius", summary->hottest_c,
		    "The temperature of the hottest core.");
	print_gauge(out, "lowest_cap_hertz", round(summary->lowest_cap_mhz * HZ_PER_MHZ),
		    "The lowest cap of any core that is online.");
}

static void print_counts(FILE *out, const struct machine *machine, const struct summary *summary)
{
	print_family(out, "cores", "How many cores are in each state.");
	for (int i = 0; i < MACHINE_STATES; i++)
		print_series(out, "cores", LABELS("state", machine_states[i]), summary->in_state[i]);
	print_gauge(out, "cores_unenforced", summary->unenforced,
		    "How many cores are online and never capped.");
	print_gauge(out, "boost_from_bank", !strcmp(machine->boost, "bank"),
		    "1 if the setting boost is bank.");
	print_gauge(out, "cores_boosting", summary->with_boost ? summary->boosting : NAN,
		    "How many cores have boost on and a cap above base.");
	print_gauge(out, "mean_boost_seconds", trunc(summary->mean_boost_s),
		    "Busy time above base since the module loaded, as a mean over the cores with boost.");
}

static void print_limits(FILE *out, const char *name, const struct lb_rating *rating,
			 const double *shares, const char *help)
{
	char above_c[16];

	print_family(out, name, help);
	for (int i = 0; rating && i < rating->limit_count; i++) {
		snprintf(above_c, sizeof(above_c), "%d", rating->limits[i].temp_mc / 1000);
		print_series(out, name, LABELS("above_celsius", above_c), shares[i]);
	}
}

static void print_rating(FILE *out, const struct machine *machine)
{
	double allowed[LB_RATING_LIMITS], shares[LB_RATING_LIMITS];
	const struct lb_rating *rating = NULL;
	const struct machine_core *core;
	struct lb_settings settings;
	struct lb_mission mission;
	int count = 0;

	if (*machine->rating && !settings_read(&settings))
		rating = settings.rating;
	for (; rating && count < rating->limit_count; count++) {
		allowed[count] = rating->limits[count].share_ppm / 1e6;
		shares[count] = NAN;
	}
	for_each_core(core, machine) {
		if (!count || live_read_mission(core->cpu, &mission) || !mission.count)
			continue;
		for (int i = 0; i < count; i++) {
			double share = share_above(&mission, rating->limits[i].temp_mc);

			shares[i] = fmax(shares[i], round(share * 1e4) / 1e4);
		}
	}
	print_limits(out, "rating_share_ratio", rating, shares,
		     "The share of its life that the worst core has spent above a temperature.");
	print_limits(out, "rating_allowed_share_ratio", rating, allowed,
		     "The share of life that the rating allows above a temperature.");
}

/* A save replaces the file, and one that fails leaves it alone. */
static double saved_at(const char *ledger)
{
	struct stat file;

	if (!ledger)
		return NAN;
	if (!stat(ledger, &file))
		return file.st_mtime;
	return errno == EACCES ? NAN : 0;
}

void metrics_print_host(FILE *out, const struct machine *machine,
			const struct metrics_options *options)
{
	struct summary summary = machine_summary(machine);

	print_settings(out, machine);
	print_extremes(out, machine, &summary);
	print_counts(out, machine, &summary);
	print_rating(out, machine);
	print_gauge(out, "last_save_timestamp_seconds", saved_at(options->ledger),
		    "When the ledger was last saved, in Unix time; 0 for never.");
	print_gauge(out, "save_interval_seconds", options->ledger ? options->save_interval_s : NAN,
		    "How often the ledger is to be saved.");
}
