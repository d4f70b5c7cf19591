// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/life_text.h"
#include "lib/output.h"
#include "study/sim/figures.h"

/* With less than this between dtm and the oracle, a score would be rounding. */
#define LEAST_GAIN	1e-4

const char *const sim_policy_headings[] = {
	"policy", "unserved", "score", "lowest balance", "last balance", "peak temp",
	"projected life", "cap moves/h", NULL,
};

const char *const sim_boost_headings[] = {
	"boost", "work done", "speed when busy", "time boosted", "projected life", NULL,
};

const char *const sim_core_headings[] = {
	"core", "load", "unserved", "lowest balance", "last balance", "peak temp",
	"projected life", NULL,
};

double sim_score(const struct comparison *sim, int policy)
{
	double dtm = sim->results[SIM_DTM].unserved;
	double gain = dtm - sim->results[SIM_ORACLE].unserved;

	if (!sim->ran[SIM_DTM] || !sim->ran[SIM_ORACLE] || gain < LEAST_GAIN)
		return NAN;
	return (dtm - sim->results[policy].unserved) / gain;
}

double sim_work_won(const struct comparison *sim, int policy, int other)
{
	return (1 - sim->results[policy].unserved) / (1 - sim->results[other].unserved) - 1;
}

bool sim_is_rival(const struct comparison *sim, int other)
{
	return sim->ran[other] && other <= SIM_FIXED && other != SIM_MONITOR &&
	       other != (int)sim->featured;
}

static void put_text(struct sim_row *row, int column, const char *text)
{
	snprintf(row->text[column], sizeof(row->text[column]), "%s", text);
	row->cell[column] = row->text[column];
	row->cell[column + 1] = NULL;
}

/* A figure that does not exist is a dash. */
static void put_number(struct sim_row *row, int column, bool sign, int decimals, double value,
		       const char *unit)
{
	char text[sizeof(row->text[0])] = "-";

	if (isfinite(value))
		snprintf(text, sizeof(text), sign ? "%+.*f%s" : "%.*f%s", decimals, value, unit);
	put_text(row, column, text);
}

static void put_life(struct sim_row *row, int column, double life_s)
{
	put_text(row, column, isnan(life_s) ? "-" : life_text(life_s).text);
}

static void put_wear(struct sim_row *row, const struct comparison *sim, double min_balance_s,
		     double peak_temp_c, const struct lb_totals *totals)
{
	put_text(row, 3, human_time(min_balance_s));
	put_text(row, 4, human_time(lb_tightest_ns(totals, sim->config) / 1e9));
	put_number(row, 5, false, 1, peak_temp_c, " C");
	put_life(row, 6, lifetime_s(sim->config, totals));
}

void sim_policy_row(struct sim_row *row, const struct comparison *sim, int policy)
{
	const struct sim_result *result = &sim->results[policy];
	double hours = load_duration_s(sim->job.load) / SECONDS_PER_HOUR;

	put_text(row, 0, sim_policy_names[policy]);
	put_number(row, 1, false, 2, result->unserved * 100, "%");
	put_number(row, 2, false, 3, sim_score(sim, policy), "");
	put_wear(row, sim, result->min_balance_s, result->peak_temp_c, &result->totals);
	put_number(row, 7, false, 1, result->cap_changes / hours, "");
}

void sim_core_row(struct sim_row *row, const struct comparison *sim, const struct sim_tally *core)
{
	double steps = sim_step_count(sim->job.load, sim->job.interval_s);
	char *name = sim_tally_name(core);

	put_text(row, 0, name);
	put_number(row, 1, false, 1, 100 * core->asked / steps, "%");
	put_number(row, 2, false, 2, 100 * sim_tally_unserved(core), "%");
	put_wear(row, sim, core->min_balance_ns / 1e9, core->peak_temp_c, &core->totals);
	free(name);
}

bool sim_boost_row(struct sim_row *row, const struct comparison *sim, int policy)
{
	const struct sim_result *result = &sim->results[policy];
	const char *way = policy == SIM_NO_BOOST ? "off" : policy == SIM_MONITOR ? "on" :
			  sim->job.settings.boost == LB_BOOST_BANK ? "from the bank" : "as found";
	char name[sizeof(row->text[0])];

	if (!package_boosts(sim->job.package) || !sim->ran[SIM_NO_BOOST] ||
	    (policy > SIM_MONITOR &&
	     (policy != (int)sim->featured || sim_module_policy(policy) == LB_POLICIES)))
		return false;
	snprintf(name, sizeof(name), "%s (%s)", way, sim_policy_names[policy]);
	put_text(row, 0, name);
	put_number(row, 1, true, 2, 100 * sim_work_won(sim, policy, SIM_NO_BOOST), "%");
	put_number(row, 2, true, 2, 100 * result->speed / sim->results[SIM_NO_BOOST].speed - 100,
		   "%");
	put_number(row, 3, false, 1, 100 * result->boost_share, "%");
	put_life(row, 4, sim_life_s(sim, policy));
	return true;
}

void sim_describe_job(const struct comparison *sim, struct notes *lines)
{
	const struct sim_job *job = &sim->job;
	const struct chip *chip = job->package->clusters;
	unsigned int cores = package_cores(job->package);
	char *model, *placement;

	if (job->settings.rating)
		model = xasprintf("Rating %s, with dtm at %g C", job->settings.rating->name,
				  job->settings.qual_temp_mc / 1e3);
	else
		model = xasprintf("Model %s, qualified at %g C and %g MHz",
				  lb_model_names[job->settings.model],
				  job->settings.qual_temp_mc / 1e3, job->quals->freq_khz / 1e3);
	placement = cores > 1 ? xasprintf(", %s on %u cores", sim_placement_names[job->placement],
					  cores) : xstrdup("");
	note(lines, "%s; headroom %d%%; %g ms a sample.", model, job->settings.headroom_percent,
	     job->interval_s * 1e3);
	note(lines, "Ambient %g C; load as measured at %g MHz%s.", chip->ambient_c,
	     (job->load_at_khz ?: chip_top(chip)->khz) / 1e3, placement);
	free(placement);
	free(model);
}

void sim_describe_gains(const struct comparison *sim, struct notes *lines)
{
	for (int other = 0; other < SIM_POLICIES; other++) {
		double won = sim_work_won(sim, sim->featured, other);
		char *rival;

		if (!sim_is_rival(sim, other) || !(fabs(won) >= 5e-5))
			continue;
		if (other == SIM_DTM)
			rival = xasprintf("a limit of %g C", sim->job.settings.qual_temp_mc / 1e3);
		else if (other == SIM_NO_BOOST)
			rival = xstrdup("boost off");
		else
			rival = xasprintf(other == SIM_FIXED ? "a mean cap of %.0f MHz" :
							       "no step above %.0f MHz",
					  sim->results[other].cap_khz / 1e3);
		note(lines, "%s does %.2f%% %s work than %s (%s)%s.",
		     sim_policy_names[sim->featured], 100 * fabs(won), won > 0 ? "more" : "less",
		     sim_policy_names[other], rival,
		     life_meets_target(sim->config, sim_life_s(sim, other)) ?
		     "" : ", which misses the target");
		free(rival);
	}
}

struct lb_settings sim_daemon_settings(const struct comparison *sim)
{
	struct lb_settings settings = sim->wear->settings;
	int policy = sim->featured == SIM_NO_BOOST ? LB_MONITOR : sim_module_policy(sim->featured);

	if (policy != LB_POLICIES)
		settings.policy = policy;
	if (policy == LB_MONITOR)
		settings.boost = LB_BOOST_KEEP;
	return settings;
}
