// SPDX-License-Identifier: GPL-2.0
/*
 * Sleep policies against an event simulation. It shares no formula with the
 * program: requests arrive and queue one by one, a die is thrown at each rule,
 * and the temperature is carried through time, warming included.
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

static unsigned short seed[3] = { 6, 0, 6 };

/* The program's one simplification, which the simulation makes only when asked. */
static bool warms_at_once;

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

struct die {
	const struct system *system;
	const struct component *c;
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
	double load = power_w / c->active_w;
	double goal_c = die->system->ambient_c * (1 - load) + die->system->temp_c * load;
	double current = awake ? pow(load, c->em_exponent) : 0;

	die->time_s += time_s;
	die->energy_j += time_s * power_w;
	while (time_s > 0) {
		double gap_k = die->temp_c - goal_c;
		double step_s = fabs(gap_k) < 0.05 ? time_s :
				fmin(time_s, c->tau_s * fmin(2, 4 / fabs(gap_k)));
		double decay = exp(-step_s / 2 / c->tau_s), middle_c = goal_c + gap_k * decay;

		die->em_s += step_s * current * heat_factor(die, c->em_ev, middle_c);
		die->tddb_s += power_w ? step_s * heat_factor(die, c->tddb_ev, middle_c) : 0;
		die->temp_c = goal_c + gap_k * decay * decay;
		time_s -= step_s;
	}
}

/* Returns how long the request that ends the period has to wait. */
static double idle_for(struct die *die, const struct component_plan *plan, double idle_s)
{
	const struct component *c = die->c;
	const struct sleep_state *state = NULL;
	double awake_s = idle_s;

	for (int i = 0; i < plan->nr_rules && !state; i++) {
		const struct sleep_rule *rule = &plan->rules[i];

		if (rule->after_s < idle_s && uniform() <= rule->probability) {
			state = &c->states[rule->state];
			awake_s = rule->after_s + state->enter_s;
		}
	}
	die->peak_c = die->temp_c;
	run_for(die, awake_s, c->idle_w, true);
	if (state && idle_s > awake_s)
		run_for(die, idle_s - awake_s, state->power_w, false);
	die->cycles += pow(fmax(0, die->peak_c - die->temp_c) /
			   (c->qual_temp_c - die->system->ambient_c), c->cycling_exponent);
	if (!state)
		return 0;
	die->energy_j += state->energy_j;
	run_for(die, state->wake_s, c->active_w, true);
	return state->wake_s + fmax(0, awake_s - idle_s);
}

/* A queue with one server, whose busy periods average busy_s when nothing has had to wait. */
static void serve(struct die *die, double waited_s)
{
	double gap_s = die->c->idle.mean_s, service_s = 1 / (1 / gap_s + 1 / die->c->busy_s);
	double arrival_s = exponential(gap_s), clock_s = waited_s + exponential(service_s);

	while (arrival_s < clock_s) {
		clock_s += exponential(service_s);
		arrival_s += exponential(gap_s);
	}
	die->wait_s += waited_s;
	if (warms_at_once)
		die->temp_c = die->system->temp_c;
	run_for(die, clock_s - waited_s, die->c->active_w, true);
}

static struct sleep_cost simulate(const struct system *system, const struct sleep_plan *plan,
				  int index, double (*draw)(double mean))
{
	const struct component *c = &system->components[index];
	struct die die = { .system = system, .c = c, .temp_c = system->temp_c };
	double scale;

	for (int i = 0; i < PERIODS; i++)
		serve(&die, idle_for(&die, &plan->components[index], draw(c->idle.mean_s)));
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

static void compare(const struct system *system, const struct sleep_plan *plan, int index,
		    double (*draw)(double mean))
{
	struct sleep_cost got = simulate(system, plan, index, draw);
	const struct sleep_cost *want = &plan->components[index].cost;

	print_message("# %s at %g C: simulated energy %+.2f%%, failure rate %+.2f%%\n",
		      system->components[index].name, system->temp_c,
		      100 * (got.power_w / want->power_w - 1),
		      100 * (cost_failures_per_s(&got) / cost_failures_per_s(want) - 1));
	assert_close(got.power_w, want->power_w, TOLERANCE);
	assert_close(cost_failures_per_s(&got), cost_failures_per_s(want), TOLERANCE);
	assert_true(fabs(got.wait_share - want->wait_share) <= TOLERANCE * want->wait_share + 1e-4);
}

static void plan_text(struct system *system, struct sleep_plan *plan, const char *text)
{
	struct ini *ini = ini_open_memory("test", text, strlen(text));

	assert_non_null(ini);
	assert_int_equal(system_read(system, ini, NULL), 0);
	ini_close(ini);
	assert_int_equal(sleep_solve(system, plan), 0);
}

TEST(the_papers_soc_behaves_as_planned)
{
	double (*const draws[])(double) = {
		exponential, pareto_2_5, lognormal_1, exponential, exponential,
	};
	static const double temps_c[] = { 25, 50, 90 };
	struct sleep_plan plan;
	struct system system;

	assert_int_equal(system_load(&system, "examples/plan/soc.ini"), 0);
	assert_int_equal(system.nr_components, ARRAY_SIZE(draws));
	for (size_t t = 0; t < ARRAY_SIZE(temps_c); t++) {
		system.temp_c = temps_c[t];
		assert_int_equal(sleep_solve(&system, &plan), 0);
		assert_true(plan.planned.life_years >= 10 * (1 - 1e-6));
		for (int i = 0; i < system.nr_components; i++)
			compare(&system, &plan, i, draws[i]);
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

/* The mean time until no copy is left, with a failed one replaced while spares last. */
static double simulate_copies(double life, int parallel, int spares)
{
	double total = 0;

	for (int trial = 0; trial < PERIODS; trial++) {
		double ends[8], now = 0;
		int running = parallel, left = spares;

		for (int i = 0; i < running; i++)
			ends[i] = exponential(life);
		while (running) {
			int first = 0;

			for (int i = 1; i < running; i++)
				first = ends[i] < ends[first] ? i : first;
			now = ends[first];
			ends[first] = left-- > 0 ? now + exponential(life) : ends[--running];
		}
		total += now;
	}
	return total / PERIODS;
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

		snprintf(text, sizeof(text), BRISK "busy_s = 900\nidle_s = 900\nparallel = %d\n"
			 "spares_asleep = %d\nspares_off = %d\n", n[0], n[1], n[2]);
		plan_text(&system, &plan, text);
		assert_close(plan.planned.life_years * SECONDS_PER_YEAR,
			     simulate_copies(1 / cost_failures_per_s(one), n[0], n[1] + n[2]),
			     0.01);
		assert_close(plan.planned.power_w, n[0] * one->power_w + n[1] * 0.1, 1e-9);
		system_free(&system);
	}
}

/* With one bound, the optimum is a timeout or a mix of two: try them all. */
TEST(no_mix_of_timeouts_uses_less_energy)
{
	double bound = 1 / (9 * SECONDS_PER_YEAR), best_w = INFINITY;
	struct timeout *list, *a, *b;
	struct sleep_plan plan;
	struct system system;
	int count;

	plan_text(&system, &plan, BRISK "busy_s = 5\nidle_s = 5\nidle_distribution = pareto\n"
		  "idle_shape = 1.5\nqual_cycles_per_hour = 60\n[system]\nlife_years = 9\n");
	assert_true(plan.feasible && plan.unbounded.life_years < 9);
	count = timeouts_list(&system, system.components, &list);
	for (a = list; a < list + count; a++) {
		for (b = list; b < list + count; b++) {
			double under = bound - cost_failures_per_s(&a->cost);
			double over = cost_failures_per_s(&b->cost) - bound;

			if (under >= 0 && over > 0)
				best_w = fmin(best_w, (a->cost.power_w * over +
						       b->cost.power_w * under) / (under + over));
		}
	}
	assert_close(plan.planned.power_w, best_w, 1e-7);
	free(list);
	system_free(&system);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_papers_soc_behaves_as_planned),
		cmocka_unit_test(a_random_policy_over_two_states_behaves_as_planned),
		cmocka_unit_test(work_that_queues_during_a_long_wake_up_is_served),
		cmocka_unit_test(a_slow_part_wears_no_faster_than_planned),
		cmocka_unit_test(sleeps_past_the_break_even_time_alone),
		cmocka_unit_test(copies_last_as_long_as_planned),
		cmocka_unit_test(no_mix_of_timeouts_uses_less_energy),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
