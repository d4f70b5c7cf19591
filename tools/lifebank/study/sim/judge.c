// SPDX-License-Identifier: GPL-2.0
/* Whether the featured policy meets the target, why not, and what weakens the answer. */
#include <math.h>
#include <stdlib.h>

#include "lib/life_text.h"
#include "lib/output.h"
#include "study/sim/comparison.h"

/* With no feedback to follow, this many samples are enough for a row, and for a trace. */
#define STEPS_A_ROW		4
#define LEAST_STEPS		16384

/* The search for the margin ends after this many runs, or this near. */
#define TRIES			4
#define GRAIN_K			0.1

/* More than any sample costs a chip that can keep its promise. */
#define OVERDRAWN_S		60

/* A row this full may have wanted more. */
#define SATURATED		0.99

char *sim_tally_name(const struct sim_tally *tally)
{
	if (tally->copies == 1)
		return xasprintf("CPU %u", tally->cpu);
	return xasprintf("CPUs %u-%u", tally->cpu, tally->cpu + tally->copies - 1);
}

static struct verdict verdict_on(const struct comparison *sim, const struct sim_result *result,
				 const struct lb_mission *missions)
{
	const struct lb_rated *rated = &sim->config->rated;
	struct verdict verdict = {
		.config = sim->config, .source = "load", .knows_boost = true,
		.guessed = !sim->wear->qual_temp_given && !sim->job.package->clusters->qual_temp_c,
	};

	for (unsigned int u = 0; u < result->count; u++) {
		const struct sim_tally *core = &result->cores[u];
		char *name = sim_tally_name(core);

		verdict_add(&verdict,
			    &(struct evidence){ name, &core->qual, &core->totals, &missions[u] });
		free(name);
	}
	/* A chip at the voltages of its rating leaves nothing to ignore. */
	if (sim->config->settings.rating && rated->step_count &&
	    verdict.doubts.ignored_uv <= 1.01 * rated->steps[rated->step_count - 1].uv)
		verdict.doubts.ignored_uv = 0;
	verdict_finish(&verdict);
	return verdict;
}

/* The verdict on the lowest steps, in air that is @warmer_k warmer. */
static struct verdict at_lowest_steps(const struct comparison *sim, double warmer_k)
{
	struct sim_result *result = xcalloc(1, sizeof(*result));
	struct package package = *sim->job.package;
	struct sim_job job = sim->job;
	struct verdict verdict;

	for (unsigned int i = 0; i < package.count; i++)
		package.clusters[i].ambient_c += warmer_k;
	job.package = &package;
	job.interval_s = fmax(job.interval_s, fmin(job.load->step_s / STEPS_A_ROW,
						   load_duration_s(job.load) / LEAST_STEPS));
	job.missions = xcalloc(sim_unit_count(&job), sizeof(*job.missions));
	sim_run_slowest(&job, result);
	verdict = verdict_on(sim, result, job.missions);
	free(job.missions);
	free(result);
	return verdict;
}

/* Leakage makes the die warm by more than the air does, so follow secants from @die_k. */
static double air_margin_k(const struct comparison *sim, double die_k)
{
	double air_k = 0, move_k = die_k;

	for (int i = 0; i < TRIES && isfinite(move_k) && fabs(move_k) > GRAIN_K; i++) {
		struct verdict there = at_lowest_steps(sim, air_k + move_k);
		double gain = (die_k - there.margin_k) / move_k;

		verdict_free(&there);
		/* It ran away there. */
		if (!isfinite(gain) || there.doubts.blind > 0) {
			move_k /= 2;
			continue;
		}
		air_k += move_k;
		die_k = there.margin_k;
		move_k = die_k / fmax(gain, 1);
	}
	return air_k + move_k;
}

static bool banks(enum sim_policy policy)
{
	return policy >= SIM_S_DRM;
}

/*
 * A policy that spends all its income has no margin at the speeds that it
 * chose, and slows down in the heat. Its answer flips where that of the lowest
 * steps does.
 */
static void widen_margins(struct comparison *sim, const struct verdict *lowest)
{
	struct verdict *verdict = &sim->verdict;
	double margin_k = air_margin_k(sim, lowest->margin_k);
	struct notes lines = { 0 };

	if (isfinite(margin_k) && !verdict->met)
		note(&lines, "At its lowest step it would meet the target in air %.1f K cooler.",
		     ceil(-10 * margin_k) / 10);
	else if (!verdict->met)
		note(&lines, "Cooling alone would not meet the target.");
	else if (isfinite(margin_k))
		note(&lines, "By slowing down, it meets the target in air up to %.1f K warmer.",
		     floor(10 * margin_k) / 10);
	else
		note(&lines, "By slowing down, it meets the target at any temperature.");
	if (verdict->met && isfinite(verdict->margin_k))
		note(&lines, "At these speeds it could run %.1f K warmer.",
		     fmax(0, floor(10 * verdict->margin_k) / 10));
	if (isfinite(lowest->flip_v))
		note(&lines, "Its lowest step meets the target if the processor is qualified at %.3f V or more.",
		     lowest->flip_v);
	notes_free(&verdict->margins);
	verdict->margins = lines;
	verdict->margin_k = margin_k;
	verdict->flip_v = lowest->flip_v;
}

static char *why_not(const struct comparison *sim, const struct verdict *lowest)
{
	const struct lb_rated_limit *broken = sim->verdict.broken;

	if (broken)
		return xasprintf("it is above %g C for longer than its rating allows%s",
				 broken->temp_mc / 1e3,
				 lowest->broken ? ", even at the lowest step" : ": set --max-temp");
	if (!lowest->met)
		return xstrdup("even the lowest step wears too fast: it needs better cooling, or less work");
	if (banks(sim->featured))
		return xstrdup("it ends in debt, which lower steps would have avoided");
	return xasprintf("%s does not mind the balance, as auto does",
			 sim_policy_names[sim->featured]);
}

static void word_sentence(struct comparison *sim, const struct verdict *lowest)
{
	struct verdict *verdict = &sim->verdict;
	char *why = verdict->met ? NULL : why_not(sim, lowest);

	if (!isnan(verdict->life_s)) {
		free(verdict->sentence);
		verdict->sentence = xasprintf("Under %s, %.2f%% of the demand goes unserved, and the chip %s its target of %s with a projected life of %s%s%s.",
					      sim_policy_names[sim->featured],
					      sim->results[sim->featured].unserved * 100,
					      verdict->met ? "meets" : "misses",
					      life_text(sim->config->target_life_ns / 1e9).text,
					      life_text(verdict->life_s).text,
					      why ? ", because " : "", why ?: "");
	}
	free(why);
}

static double saturated_share(const struct load *load)
{
	double full_s = 0;

	for (size_t i = 0; i < load->count; i++)
		if (load->demand[i] >= SATURATED && load->demand[i] <= 1)
			full_s += load->time_s[i + 1] - load->time_s[i];
	return full_s / load_duration_s(load);
}

static void add_caveats(struct comparison *sim)
{
	const struct sim_result *result = &sim->results[sim->featured];
	const struct chip *chip = sim->job.package->clusters;
	double ceiling_c = sim->job.settings.max_temp_mc / 1e3;
	double saturated = saturated_share(sim->job.load);
	struct notes *caveats = &sim->verdict.caveats;

	if (*chip->assumed)
		note(caveats, "The chip's %s are assumed, not measured.", chip->assumed);
	if (sim_full_load(&sim->job, chip) < 1 && saturated >= 0.01)
		note(caveats, "For %.0f%% of the time the load was full, so more speed may meet more demand, and wear, than the trace shows.",
		     100 * saturated);
	if (sim->verdict.met && result->min_balance_s < -OVERDRAWN_S)
		note(caveats, "On the way, the balance falls to %s.",
		     human_time(result->min_balance_s));
	if (ceiling_c && result->peak_temp_c > ceiling_c + 1)
		note(caveats, "It reaches %.1f C, above the ceiling of %g C.", result->peak_temp_c,
		     ceiling_c);
}

void sim_judge(struct comparison *sim)
{
	struct verdict lowest = at_lowest_steps(sim, 0);

	sim->verdict = verdict_on(sim, &sim->results[sim->featured], sim->job.missions);
	sim->same_speed_margin_k = sim->verdict.margin_k;
	/* No policy minds a rating's limits on the share of time. */
	if (banks(sim->featured) && lowest.met == sim->verdict.met && !isnan(lowest.margin_k) &&
	    !(sim->config->settings.rating && sim->config->settings.rating->limit_count))
		widen_margins(sim, &lowest);
	word_sentence(sim, &lowest);
	add_caveats(sim);
	verdict_free(&lowest);
}
