// SPDX-License-Identifier: GPL-2.0
/*
 * Sleep policies against an event simulation. It shares no formula with the
 * program: requests arrive and queue one by one, a die is thrown at each rule,
 * the temperature is carried through time, warming included, and each copy is
 * given a time at which it fails.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/ini.h"
#include "lib/util.h"
#include "study/plan/sleep_program.h"
#include "test.h"

#define TOLERANCE	0.03
#define PERIODS		60000
#define TRIALS		60000

static unsigned short seed[3] = { 6, 0, 6 };

/* The program's one simplification, which the simulation makes only when asked. */
static bool warms_at_once;

/* Transitions take uniformly random times, as in the paper, and not their means. */
static bool draws_transitions;

static double uniform(void)
{
	return 1 - erand48(seed);
}

static double exponential(double mean)
{
	return -mean * log(uniform());
}

static double pareto_2_5(double mean)
{
	return mean * 1.5 / 2.5 * pow(uniform(), -1 / 2.5);
}

static double lognormal_1(double mean)
{
	return mean * exp(sqrt(exponential(2)) * cos(2 * M_PI * uniform()) - 0.5);
}

static double flat(double mean)
{
	return 2 * mean * uniform();
}

static double transition(double mean)
{
	return draws_transitions ? flat(mean) : mean;
}

struct die {
	const struct system *system;
	const struct component *c;
	const struct active_state *at;
	double temp_c, peak_c, time_s, energy_j, wait_s, em_s, tddb_s, cycles;
};

static double heat_factor(const struct die *die, double ev, double temp_c)
{
	return exp(ev * 11604.518 * (1 / (die->c->qual_temp_c + 273.15) - 1 / (temp_c + 273.15)));
}

/* Short steps while the temperature moves, and one for the rest. */
static void run_for(struct die *die, double time_s, double power_w, bool awake)
{
	const struct component *c = die->c;
	double load = power_w / c->speeds[0].active_w;
	double goal_c = die->system->ambient_c * (1 - load) + die->system->temp_c * load;
	double current = awake ? pow(load / die->at->voltage, c->em_exponent) : 0;
	double field = power_w ? exp(c->tddb_gamma * die->at->voltage) / exp(c->tddb_gamma) : 0;

	die->time_s += time_s;
	die->energy_j += time_s * power_w;
	while (time_s > 0) {
		double gap_k = die->temp_c - goal_c;
		double step_s = fabs(gap_k) < 0.05 ? time_s :
				fmin(time_s, c->tau_s * fmin(2, 4 / fabs(gap_k)));
		double decay = exp(-step_s / 2 / c->tau_s), middle_c = goal_c + gap_k * decay;

		die->em_s += step_s * current * heat_factor(die, c->em_ev, middle_c);
		die->tddb_s += step_s * field * heat_factor(die, c->tddb_ev, middle_c);
		die->temp_c = goal_c + gap_k * decay * decay;
		time_s -= step_s;
	}
}

/* Returns how long the request that ends the period has to wait. */
static double idle_for(struct die *die, const struct component_plan *plan, double idle_s)
{
	const struct component *c = die->c;
	const struct sleep_state *state = NULL;
	double awake_s = idle_s, wake_s;

	for (int i = 0; i < plan->nr_rules && !state; i++) {
		const struct sleep_rule *rule = &plan->rules[i];

		if (&c->speeds[rule->speed] == die->at && rule->after_s < idle_s &&
		    uniform() <= rule->probability) {
			state = &c->states[rule->state];
			awake_s = rule->after_s + transition(state->enter_s);
		}
	}
	die->peak_c = die->temp_c;
	run_for(die, awake_s, die->at->idle_w, true);
	if (state && idle_s > awake_s)
		run_for(die, idle_s - awake_s, state->power_w, false);
	die->cycles += pow(fmax(0, die->peak_c - die->temp_c) /
			   (c->qual_temp_c - die->system->ambient_c), c->cycling_exponent);
	if (!state)
		return 0;
	die->energy_j += state->energy_j;
	wake_s = transition(state->wake_s);
	run_for(die, wake_s, die->at->active_w, true);
	return wake_s + fmax(0, awake_s - idle_s);
}

/* A queue with one server, whose busy periods average busy_s when nothing has had to wait. */
static void serve(struct die *die, double waited_s)
{
	double gap_s = die->c->idle.mean_s, service_s = 1 / (1 / gap_s + 1 / die->c->busy_s);
	double arrival_s = exponential(gap_s), clock_s = waited_s, work_s = 0;

	for (;;) {
		double request_s = exponential(service_s);

		work_s += request_s;
		clock_s += request_s / die->at->speed;
		if (arrival_s >= clock_s)
			break;
		arrival_s += exponential(gap_s);
	}
	die->wait_s += clock_s - work_s;
	if (warms_at_once)
		die->temp_c = die->system->temp_c;
	run_for(die, clock_s - waited_s, die->at->active_w, true);
}

/* Every hundred periods, it changes to the speed that is furthest behind its share of time. */
static struct sleep_cost simulate(const struct system *system, const struct sleep_plan *plan,
				  int index, double (*draw)(double mean))
{
	const struct component *c = &system->components[index];
	const struct component_plan *part = &plan->components[index];
	struct die die = { .system = system, .c = c, .temp_c = system->ambient_c };
	double owed_s[SYSTEM_MAX_SPEEDS], scale;

	memcpy(owed_s, part->time_at_speed, sizeof(owed_s));
	for (int done = 0; done < PERIODS; done += 100) {
		double start_s = die.time_s;
		int speed = 0;

		for (int i = 1; i < c->nr_speeds; i++)
			speed = owed_s[i] > owed_s[speed] ? i : speed;
		die.at = &c->speeds[speed];
		for (int i = 0; i < 100; i++)
			serve(&die, idle_for(&die, part, draw(c->idle.mean_s)));
		for (int i = 0; i < c->nr_speeds; i++)
			owed_s[i] += (die.time_s - start_s) * part->time_at_speed[i];
		owed_s[speed] -= die.time_s - start_s;
	}
	scale = die.time_s * c->design_life_years * SECONDS_PER_YEAR *
		(c->em_weight + c->tddb_weight + c->cycling_weight);
	return (struct sleep_cost){
		.power_w = die.energy_j / die.time_s,
		.wait_share = die.wait_s / die.time_s,
		.failures_per_s = {
			c->em_weight * die.em_s / scale, c->tddb_weight * die.tddb_s / scale,
			c->cycling_weight * die.cycles * 3600 / c->qual_cycles_per_hour / scale,
		},
	};
}

static struct sleep_cost compare(const struct system *system, const struct sleep_plan *plan,
				 int index, double (*draw)(double mean))
{
	struct sleep_cost got = simulate(system, plan, index, draw);
	const struct sleep_cost *want = &plan->components[index].cost;

	print_message("# %s at %g C: simulated energy %+.2f%%, failure rate %+.2f%%, wait %+.2f%%\n",
		      system->components[index].name, system->temp_c,
		      100 * (got.power_w / want->power_w - 1),
		      100 * (cost_failures_per_s(&got) / cost_failures_per_s(want) - 1),
		      want->wait_share > 1e-4 ? 100 * (got.wait_share / want->wait_share - 1) : 0);
	assert_close(got.power_w, want->power_w, TOLERANCE);
	assert_close(cost_failures_per_s(&got), cost_failures_per_s(want), TOLERANCE);
	assert_true(fabs(got.wait_share - want->wait_share) <= TOLERANCE * want->wait_share + 1e-4);
	return got;
}

static void plan_text(struct system *system, struct sleep_plan *plan, const char *text)
{
	struct ini *ini = ini_open_memory("test", text, strlen(text));

	assert_non_null(ini);
	assert_int_equal(system_read(system, ini, NULL), 0);
	ini_close(ini);
	assert_int_equal(sleep_solve(system, plan), 0);
}

static double (*const soc_draws[])(double) = {
	exponential, pareto_2_5, lognormal_1, exponential, exponential,
};

TEST(the_papers_soc_behaves_as_planned)
{
	static const double temps_c[] = { 25, 50, 90 };
	struct sleep_plan plan;
	struct system system;

	assert_int_equal(system_load(&system, "examples/plan/soc.ini"), 0);
	assert_int_equal(system.nr_components, ARRAY_SIZE(soc_draws));
	for (size_t t = 0; t < ARRAY_SIZE(temps_c); t++) {
		system.temp_c = temps_c[t];
		assert_int_equal(sleep_solve(&system, &plan), 0);
		assert_true(plan.planned.life_years >= 10 * (1 - 1e-6));
		for (int i = 0; i < system.nr_components; i++)
			compare(&system, &plan, i, soc_draws[i]);
	}
	system_free(&system);
}

/* Transitions take a good part of an idle period. First one bound binds, then the other. */
TEST(a_random_policy_over_two_states_behaves_as_planned)
{
	struct sleep_plan plan;
	struct system system;

	plan_text(&system, &plan,
		  "[system]\nlife_years = 0\nmax_wait_percent = 1\ntau_s = 0.05\n"
		  "qual_cycles_per_hour = 100\ncycling_exponent = 2.35\n"
		  "[component part]\nactive_w = 2\nidle_w = 1.9\nbusy_s = 20\n"
		  "idle_s = 20\nidle_distribution = uniform\n"
		  "nap.power_w = 1\nnap.enter_s = 2\nnap.wake_s = 0.1\n"
		  "off.power_w = 0\noff.enter_s = 1\noff.wake_s = 1\noff.energy_j = 3\n");
	assert_true(plan.components[0].nr_rules > 1);
	assert_close(plan.components[0].cost.wait_share, 0.01, 1e-6);
	compare(&system, &plan, 0, flat);

	system.life_years = 21;
	assert_int_equal(sleep_solve(&system, &plan), 0);
	assert_close(plan.planned.life_years, 21, 1e-6);
	compare(&system, &plan, 0, flat);
	system_free(&system);
}

#define BRISK	"[component part]\nactive_w = 2\nidle_w = 1\nsleep.power_w = 0.1\n"

TEST(work_that_queues_during_a_long_wake_up_is_served)
{
	struct sleep_plan plan;
	struct system system;

	plan_text(&system, &plan, BRISK "sleep.wake_s = 2\nbusy_s = 10\nidle_s = 10\n"
		  "[system]\nlife_years = 0\ncycling_weight = 0\n");
	assert_true(plan.components[0].cost.wait_share > 0.05);
	compare(&system, &plan, 0, exponential);
	system_free(&system);
}

/* Idle periods end while the part is still cooling, and busy ones before it is warm. */
TEST(a_slow_part_wears_no_faster_than_planned)
{
	struct sleep_cost got;
	struct sleep_plan plan;
	struct system system;

	plan_text(&system, &plan, BRISK "tau_s = 1\nbusy_s = 0.02\nidle_s = 1\n"
		  "qual_cycles_per_hour = 1e4\n[system]\nlife_years = 0\n");
	warms_at_once = true;
	got = simulate(&system, &plan, 0, exponential);
	warms_at_once = false;
	for (int i = 0; i < NR_FAILURES; i++)
		assert_close(got.failures_per_s[i], plan.components[0].cost.failures_per_s[i],
			     TOLERANCE);
	got = simulate(&system, &plan, 0, exponential);
	assert_close(got.power_w, plan.planned.power_w, TOLERANCE);
	assert_true(cost_failures_per_s(&got) < cost_failures_per_s(&plan.components[0].cost));
	system_free(&system);
}

/* With one length of idle period, sleep pays exactly when that passes the break-even time. */
TEST(sleeps_past_the_break_even_time_alone)
{
	struct sleep_plan plan;
	struct system system;
	char text[256];

	for (int idle_s = 9; idle_s <= 11; idle_s += 2) {
		snprintf(text, sizeof(text), BRISK "sleep.energy_j = 9\nidle_distribution = fixed\n"
			 "busy_s = 1\nidle_s = %d\n[system]\nlife_years = 0\n", idle_s);
		plan_text(&system, &plan, text);
		assert_int_equal(plan.components[0].nr_rules, idle_s > 10);
		assert_close(plan.planned.power_w,
			     (2 + fmin(idle_s, 9 + 0.1 * idle_s)) / (1 + idle_s), 1e-9);
		system_free(&system);
	}
}

static void compare_mechanisms(const struct system *system, const struct sleep_plan *plan)
{
	const double *want = plan->components[0].cost.failures_per_s;
	struct sleep_cost got;

	draws_transitions = true;
	got = compare(system, plan, 0, flat);
	draws_transitions = false;
	for (int i = 0; i < NR_FAILURES; i++) {
		print_message("# mechanism %d: simulated failure rate %+.2f%%\n", i,
			      100 * (got.failures_per_s[i] / want[i] - 1));
		assert_close(got.failures_per_s[i], want[i], TOLERANCE);
	}
}

/* The bound on waiting forces a mix of speeds with different rules. Without it, one is left. */
TEST(a_mix_of_speeds_behaves_as_planned)
{
	struct sleep_plan plan;
	struct system system;
	const struct component_plan *part = plan.components;

	plan_text(&system, &plan, BRISK "sleep.enter_s = 0.01\nsleep.wake_s = 0.1\n"
		  "sleep.energy_j = 2\nbusy_s = 1\nidle_s = 5\nidle_distribution = uniform\n"
		  "mid.speed = 0.8\nmid.voltage = 0.9\nmid.active_w = 1.3\nmid.idle_w = 0.9\n"
		  "low.speed = 0.5\nlow.voltage = 0.8\nlow.active_w = 0.6\nlow.idle_w = 0.3\n"
		  "[system]\nlife_years = 0\nmax_wait_percent = 10\n");
	assert_true(part->time_at_speed[0] > 0.2 && part->time_at_speed[2] > 0.2);
	assert_close(part->cost.wait_share, 0.1, 1e-6);
	compare_mechanisms(&system, &plan);

	system.components[0].max_wait_percent = 100;
	assert_int_equal(sleep_solve(&system, &plan), 0);
	assert_close(part->time_at_speed[2], 1, 1e-9);
	compare_mechanisms(&system, &plan);
	system_free(&system);
}

/* When no copy is left, with a failed one replaced while spares last. */
static double draw_end(const struct component *c, double life)
{
	int running = c->parallel, left = c->spares_asleep + c->spares_off;
	double ends[SYSTEM_MAX_COPIES], now = 0;

	for (int i = 0; i < running; i++)
		ends[i] = exponential(life);
	while (running > 0) {
		int first = 0;

		for (int i = 1; i < running; i++)
			first = ends[i] < ends[first] ? i : first;
		now = ends[first];
		ends[first] = left-- > 0 ? now + exponential(life) : ends[--running];
	}
	return now;
}

TEST(copies_last_as_long_as_planned)
{
	static const int cases[][3] = { { 3, 0, 0 }, { 1, 1, 1 }, { 2, 2, 1 } };
	struct sleep_plan plan;
	struct system system;
	char text[256];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct sleep_cost *one = &plan.components[0].cost;
		const int *n = cases[i];
		double total_s = 0;

		snprintf(text, sizeof(text), BRISK "busy_s = 900\nidle_s = 900\nparallel = %d\n"
			 "spares_asleep = %d\nspares_off = %d\n", n[0], n[1], n[2]);
		plan_text(&system, &plan, text);
		for (int trial = 0; trial < TRIALS; trial++)
			total_s += draw_end(system.components, 1 / cost_failures_per_s(one));
		assert_close(plan.planned.life_years * SECONDS_PER_YEAR, total_s / TRIALS, 0.01);
		assert_close(plan.planned.power_w, n[0] * one->power_w + n[1] * 0.1, 1e-9);
		system_free(&system);
	}
}

/* @wiring gives the time at which each group fails, from those of the components. */
static void compare_groups(const char *path, double (*const *draws)(double mean),
			   void (*wiring)(const double *parts, double *groups))
{
	double years[SYSTEM_MAX_COMPONENTS] = { 0 }, means[SYSTEM_MAX_GROUPS] = { 0 };
	double parts[SYSTEM_MAX_COMPONENTS] = { 0 }, groups[SYSTEM_MAX_GROUPS] = { 0 };
	struct sleep_plan plan;
	struct system system;

	assert_int_equal(system_load(&system, path), 0);
	assert_int_equal(sleep_solve(&system, &plan), 0);
	assert_close(plan.planned.life_years, system.life_years, 1e-5);
	draws_transitions = true;
	for (int i = 0; i < system.nr_components; i++) {
		struct sleep_cost got = compare(&system, &plan, i, draws ? draws[i] : exponential);

		years[i] = 1 / cost_failures_per_s(&got) / SECONDS_PER_YEAR;
	}
	draws_transitions = false;
	for (int trial = 0; trial < TRIALS; trial++) {
		for (int i = 0; i < system.nr_components; i++)
			parts[i] = draw_end(&system.components[i], years[i]);
		wiring(parts, groups);
		for (int i = 0; i < system.nr_groups; i++)
			means[i] += groups[i] / TRIALS;
	}
	for (int i = 0; i < system.nr_groups; i++) {
		print_message("# group %s: simulated life %+.2f%%\n", system.groups[i].name,
			      100 * (means[i] / plan.group_life_years[i] - 1));
		assert_close(means[i], plan.group_life_years[i], TOLERANCE);
	}
	assert_close(means[0], plan.planned.life_years, TOLERANCE);
	system_free(&system);
}

static void soc_wiring(const double *parts, double *groups)
{
	groups[0] = fmin(fmin(fmin(parts[0], parts[1]), fmin(parts[2], parts[3])), parts[4]);
}

TEST(the_papers_redesign_lasts_as_long_as_planned)
{
	compare_groups("examples/plan/redesign.ini", soc_draws, soc_wiring);
}

static void controller_wiring(const double *parts, double *groups)
{
	enum { BUS, CPU, DRAM, MCU, SRAM };
	enum { CONTROLLER, CHANNELS, MAIN, BACKUP };

	groups[MAIN] = fmin(parts[CPU], parts[DRAM]);
	groups[BACKUP] = fmin(parts[MCU], parts[SRAM]);
	groups[CHANNELS] = fmax(groups[MAIN], groups[BACKUP]);
	groups[CONTROLLER] = fmin(parts[BUS], groups[CHANNELS]);
}

TEST(groups_within_each_other_last_as_long_as_planned)
{
	compare_groups("examples/plan/controller.ini", NULL, controller_wiring);
}

/* Alone, a component has its life in closed form; in a group, by integration. */
TEST(a_group_of_one_changes_nothing)
{
	static const int cases[][2] = { { 1, 0 }, { 3, 2 }, { 1, 64 }, { 64, 64 } };
	struct sleep_plan plan;
	struct system system;
	char text[256];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(text, sizeof(text), BRISK "busy_s = 900\nidle_s = 900\nparallel = %d\n"
			 "spares_off = %d\n[group g]\nseries = part\n", cases[i][0], cases[i][1]);
		plan_text(&system, &plan, text);
		assert_close(plan.planned.life_years, plan.components[0].life_years, 1e-5);
		system_free(&system);
	}
}

/* With one bound, the optimum is a timeout or a mix of two: try them all. */
static double least_power(const struct timeout *list, int count, double failures_per_year)
{
	double bound = failures_per_year / SECONDS_PER_YEAR, best_w = INFINITY;

	for (const struct timeout *a = list; a < list + count; a++) {
		double under = bound - cost_failures_per_s(&a->cost);

		if (under >= 0)
			best_w = fmin(best_w, a->cost.power_w);
		for (const struct timeout *b = list; b < list + count && under >= 0; b++) {
			double over = cost_failures_per_s(&b->cost) - bound;

			if (over > 0)
				best_w = fmin(best_w, (a->cost.power_w * over +
						       b->cost.power_w * under) / (under + over));
		}
	}
	return best_w;
}

TEST(no_mix_of_timeouts_uses_less_energy)
{
	struct sleep_plan plan;
	struct system system;
	struct timeout *list;
	int count;

	plan_text(&system, &plan, BRISK "busy_s = 5\nidle_s = 5\nidle_distribution = pareto\n"
		  "idle_shape = 1.5\nqual_cycles_per_hour = 60\n[system]\nlife_years = 9\n");
	assert_true(plan.feasible && plan.unbounded.life_years < 9);
	count = timeouts_list(&system, system.components, &list);
	assert_close(plan.planned.power_w, least_power(list, count, 1.0 / 9), 1e-7);
	free(list);
	system_free(&system);
}

static double life_of_either(double a, double b)
{
	return 1 / a + 1 / b - 1 / (a + b);
}

static double life_of_both_with_a_spare_each(double a, double b)
{
	return 2 / (a + b) + 2 * a * b / pow(a + b, 3);
}

/* Give the first of two components each failure rate in turn, and the second all that is left. */
static void search_pair(const char *text, double (*life)(double a, double b))
{
	struct timeout *first, *second;
	int nr_first, nr_second;
	double best_w = INFINITY;
	struct sleep_plan plan;
	struct system system;

	plan_text(&system, &plan, text);
	assert_close(plan.planned.life_years, system.life_years, 1e-5);
	nr_first = timeouts_list(&system, &system.components[0], &first);
	nr_second = timeouts_list(&system, &system.components[1], &second);
	for (int step = 0; step < 500; step++) {
		double a = 0.01 * pow(1.01, step), b = 0;

		for (int bit = 3; bit > -30; bit--)
			b += life(a, b + ldexp(1, bit)) >= system.life_years ? ldexp(1, bit) : 0;
		best_w = fmin(best_w, least_power(first, nr_first, a) +
				      least_power(second, nr_second, b));
	}
	assert_true(plan.planned.power_w <= best_w * (1 + 1e-5));
	assert_close(plan.planned.power_w, best_w, 2e-3);
	free(first);
	free(second);
	system_free(&system);
}

#define PAIR	"[system]\nqual_cycles_per_hour = 60\n" BRISK "busy_s = 5\nidle_s = 5\n" \
		"[component other]\nsleep.power_w = 0.1\nidle_s = 5\n"

/* In series the optimum is smooth. In parallel there are two, and the nearer is 5% worse. */
TEST(no_sharing_of_wear_in_a_group_uses_less_energy)
{
	search_pair(PAIR "active_w = 4\nidle_w = 2\nbusy_s = 2\nspares_off = 1\n"
		    "[component part]\nspares_off = 1\n"
		    "[group g]\nseries = part, other\n[system]\nlife_years = 7\n",
		    life_of_both_with_a_spare_each);
	search_pair(PAIR "active_w = 2\nidle_w = 1.1\nbusy_s = 1\ndesign_life_years = 20\n"
		    "[group g]\nparallel = part, other\n[system]\nlife_years = 16\n",
		    life_of_either);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_papers_soc_behaves_as_planned),
		cmocka_unit_test(a_random_policy_over_two_states_behaves_as_planned),
		cmocka_unit_test(work_that_queues_during_a_long_wake_up_is_served),
		cmocka_unit_test(a_slow_part_wears_no_faster_than_planned),
		cmocka_unit_test(sleeps_past_the_break_even_time_alone),
		cmocka_unit_test(a_mix_of_speeds_behaves_as_planned),
		cmocka_unit_test(copies_last_as_long_as_planned),
		cmocka_unit_test(the_papers_redesign_lasts_as_long_as_planned),
		cmocka_unit_test(groups_within_each_other_last_as_long_as_planned),
		cmocka_unit_test(a_group_of_one_changes_nothing),
		cmocka_unit_test(no_mix_of_timeouts_uses_less_energy),
		cmocka_unit_test(no_sharing_of_wear_in_a_group_uses_less_energy),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
