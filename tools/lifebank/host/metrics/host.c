// SPDX-License-Identifier: GPL-2.0
/* The series of the whole machine: the same few, however many cores it has. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "host/metrics/metrics.h"
#include "host/metrics/series.h"
#include "host/summary.h"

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
	print_gauge(out, "last_save_timestamp_seconds", saved_at(options->ledger),
		    "When the ledger was last saved, in Unix time; 0 for never.");
	print_gauge(out, "save_interval_seconds", options->ledger ? options->save_interval_s : NAN,
		    "How often the ledger is to be saved.");
}
