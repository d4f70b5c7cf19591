// SPDX-License-Identifier: GPL-2.0
/* lifebank plan sleep: the command line and the report. */
#include <getopt.h>
#include <math.h>
#include <stdio.h>

#include "command.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/plan/plan.h"
#include "study/plan/sleep_program.h"

/* Failures in a thousand million hours. */
#define FIT_PER_FAILURE_PER_S (1e9 * SECONDS_PER_HOUR)

/* NAN, NULL and an empty list stand for what the file says. */
struct call {
	const char *path;
	const char *component;
	struct value_list temps_c;
	double life_years;
	double max_wait_percent;
	bool json;
};

static int parse(int argc, char **argv, struct call *call)
{
	static const struct option options[] = {
		{ "temp", required_argument, NULL, 't' }, { "life", required_argument, NULL, 'l' },
		{ "max-wait", required_argument, NULL, 'w' },
		{ "component", required_argument, NULL, 'c' }, { "json", no_argument, NULL, 'j' },
		{}
	};
	int option, error = 0;

	while (!error && (option = next_option(argc, argv, options)) != -1) {
		if (option == 't')
			error = option_list("--temp", optarg, SYSTEM_MIN_C, SYSTEM_MAX_C,
					    &call->temps_c);
		else if (option == 'l')
			error = option_number("--life", optarg, 0, SYSTEM_MAX_YEARS,
					      &call->life_years);
		else if (option == 'w')
			error = option_number("--max-wait", optarg, 0, 100,
					      &call->max_wait_percent);
		else if (option == 'c')
			call->component = optarg;
		else if (option == 'j')
			call->json = true;
		else
			error = EXIT_USAGE;
	}
	if (!error && optind != argc - 1)
		return usage_error("plan sleep takes one file");
	call->path = argv[optind];
	return error;
}

static int apply(struct call *call, struct system *system)
{
	if (call->component) {
		const struct component *alone = system_find(system, call->component);

		if (!alone)
			return usage_error("%s has no component '%s'", call->path, call->component);
		system->components[0] = *alone;
		system->components[0].parallel = 1;
		system->components[0].spares_asleep = 0;
		system->components[0].spares_off = 0;
		system->nr_components = 1;
		system->nr_groups = 0;
		system->parent[0] = 0;
	}
	if (!isnan(call->life_years))
		system->life_years = call->life_years;
	for (int i = 0; i < system->nr_components && !isnan(call->max_wait_percent); i++)
		system->components[i].max_wait_percent = call->max_wait_percent;
	if (!call->temps_c.count)
		call->temps_c = (struct value_list){ { system->temp_c }, 1 };
	for (int i = 0; i < call->temps_c.count; i++) {
		if (call->temps_c.values[i] < system->ambient_c)
			return usage_error("--temp: %g is under the file's ambient_c, %g",
					   call->temps_c.values[i], system->ambient_c);
	}
	return 0;
}

static double saving(const struct sleep_plan *plan, const struct sleep_outcome *outcome)
{
	return 1 - outcome->power_w / plan->awake.power_w;
}

static json_t *outcome_json(const struct sleep_plan *plan, const struct sleep_outcome *outcome)
{
	return json_pack("{s:o, s:o, s:o}", "power_w", json_number(outcome->power_w),
			 "energy_saved", json_number(saving(plan, outcome)),
			 "life_years", json_number(outcome->life_years));
}

static json_t *component_json(const struct component *c, const struct component_plan *part)
{
	const double *failures = part->cost.failures_per_s;
	json_t *rules = json_array(), *speeds = json_array();

	for (const struct sleep_rule *r = part->rules; r < part->rules + part->nr_rules; r++)
		json_array_append_new(rules, json_pack("{s:o, s:f, s:o, s:f}",
						       "speed", json_text(c->speeds[r->speed].name),
						       "idle_s", r->after_s,
						       "state", json_text(c->states[r->state].name),
						       "probability", r->probability));
	for (int i = 0; i < c->nr_speeds; i++)
		json_array_append_new(speeds, json_pack("{s:o, s:f}",
							"name", json_text(c->speeds[i].name),
							"time_share", part->time_at_speed[i]));
	return json_pack("{s:o, s:f, s:o, s:f, s:f, s:{s:f, s:f, s:f}, s:o, s:o}",
			 "name", json_text(c->name), "power_w", part->power_w,
			 "life_years", json_number(part->life_years),
			 "wait_share", part->cost.wait_share,
			 "sleeps_per_hour", part->cost.sleeps_per_s * SECONDS_PER_HOUR,
			 "fit", "em", failures[FAILURE_EM] * FIT_PER_FAILURE_PER_S,
			 "tddb", failures[FAILURE_TDDB] * FIT_PER_FAILURE_PER_S,
			 "cycling", failures[FAILURE_CYCLING] * FIT_PER_FAILURE_PER_S,
			 "speeds", speeds, "policy", rules);
}

static json_t *plan_json(const struct system *system, const struct sleep_plan *plan)
{
	json_t *json = json_pack("{s:f, s:f, s:b}", "temp_c", system->temp_c,
				 "life_bound_years", system->life_years,
				 "feasible", plan->feasible);
	json_t *components = json_array(), *groups = json_array();

	for (int i = 0; i < system->nr_components; i++)
		json_array_append_new(components, component_json(&system->components[i],
								 &plan->components[i]));
	for (int i = 0; i < system->nr_groups; i++)
		json_array_append_new(groups, json_pack("{s:o, s:o}", "name",
							json_text(system->groups[i].name),
							"life_years",
							json_number(plan->group_life_years[i])));
	json_object_update_new(json, outcome_json(plan, &plan->planned));
	json_object_set_new(json, "never_sleeping", outcome_json(plan, &plan->awake));
	json_object_set_new(json, "least_energy", outcome_json(plan, &plan->unbounded));
	json_object_set_new(json, "components", components);
	json_object_set_new(json, "groups", groups);
	return json;
}

static void print_outcome(const char *label, const struct sleep_plan *plan,
			  const struct sleep_outcome *outcome)
{
	printf("  %-16s %10.4g %6.1f%% %10.5g\n", label, outcome->power_w,
	       100 * saving(plan, outcome), outcome->life_years);
}

#define POLICY_COLUMN 48

/* The first line goes on from @indent spaces after the cursor. */
static void print_rules(const struct component *c, const struct component_plan *part, int speed,
			int indent)
{
	bool sleeps = false;

	for (const struct sleep_rule *r = part->rules; r < part->rules + part->nr_rules; r++) {
		char *state;

		if (r->speed != speed)
			continue;
		state = printable(c->states[r->state].name);
		printf("%*s %12s %12.4g  %s\n", sleeps ? POLICY_COLUMN : indent, "",
		       human_time(r->after_s), r->probability, state);
		free(state);
		sleeps = true;
	}
	if (!sleeps)
		printf("%*s   never sleeps\n", indent, "");
}

static void print_component(const struct component *c, const struct component_plan *part)
{
	char *name = printable(c->name);

	printf("  %-16s %10.4g %6.2f%% %10.5g", name, part->power_w, 100 * part->cost.wait_share,
	       part->life_years);
	free(name);
	if (c->nr_speeds == 1) {
		print_rules(c, part, 0, 0);
		return;
	}
	putchar('\n');
	for (int i = 0; i < c->nr_speeds; i++) {
		int width;

		if (!part->time_at_speed[i])
			continue;
		name = printable(c->speeds[i].name);
		width = printf("    %.4g%% of the time at %s", 100 * part->time_at_speed[i], name);
		free(name);
		print_rules(c, part, i, width < POLICY_COLUMN ? POLICY_COLUMN - width : 0);
	}
}

static void print_groups(const struct system *system, const struct sleep_plan *plan)
{
	if (system->nr_groups)
		printf("\n  %-35s %10s\n", "GROUP", "LIFE y");
	for (int i = 0; i < system->nr_groups; i++) {
		char *name = printable(system->groups[i].name);

		printf("  %-35s %10.5g\n", name, plan->group_life_years[i]);
		free(name);
	}
}

static void print_plan(const struct system *system, const struct sleep_plan *plan)
{
	printf("At %g C, for a life of %g years%s\n\n", system->temp_c, system->life_years,
	       plan->feasible ? ":" : ", which cannot be met:");
	printf("  %-16s %10s %7s %10s\n", "POLICY", "POWER W", "SAVED", "LIFE y");
	print_outcome("never sleeping", plan, &plan->awake);
	print_outcome("least energy", plan, &plan->unbounded);
	print_outcome(plan->feasible ? "planned" : "longest life", plan, &plan->planned);
	printf("\n  %-16s %10s %7s %10s %12s %12s  %s\n", "COMPONENT", "POWER W", "WAITS",
	       "LIFE y", "AFTER IDLE", "PROBABILITY", "STATE");
	for (int i = 0; i < system->nr_components; i++)
		print_component(&system->components[i], &plan->components[i]);
	print_groups(system, plan);
}

static int plan_each_temperature(const struct call *call, struct system *system)
{
	json_t *plans = json_array();
	int status = EXIT_SUCCESS;
	struct sleep_plan plan;

	for (int i = 0; i < call->temps_c.count; i++) {
		system->temp_c = call->temps_c.values[i];
		if (sleep_solve(system, &plan)) {
			json_decref(plans);
			return EXIT_FAILURE;
		}
		json_array_append_new(plans, plan_json(system, &plan));
		if (!call->json) {
			fputs(i ? "\n" : "", stdout);
			print_plan(system, &plan);
			fflush(stdout);
		}
		if (plan.feasible)
			continue;
		report("at %g C no policy lasts %g years: the best lasts %.5g", system->temp_c,
		       system->life_years, plan.planned.life_years);
		status = EXIT_FAILURE;
	}
	if (call->json)
		print_json(json_pack("{s:O}", "plans", plans));
	json_decref(plans);
	return status;
}

int plan_sleep(int argc, char **argv)
{
	struct call call = { .life_years = NAN, .max_wait_percent = NAN };
	struct system system;
	int status;

	if (parse(argc, argv, &call))
		return EXIT_USAGE;
	if (system_load(&system, call.path))
		return EXIT_FAILURE;
	status = apply(&call, &system) ?: plan_each_temperature(&call, &system);
	system_free(&system);
	return status;
}
