// SPDX-License-Identifier: GPL-2.0
/* lifebank plan margin: the command line and the report. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "lib/output.h"
#include "lib/text.h"
#include "lib/util.h"
#include "lib/wear_options.h"
#include "study/plan/plan.h"
#include "study/plan/stress.h"

/* Less than this much of a core is the solver's rounding. */
#define LEAST_CORES 1e-6

static const struct {
	const char *key;
	const char *label;
	const char *margin;
	double life_exponent;
} phenomena[NR_PHENOMENA] = {
	[PDN_EM] = { "pdn_em", "power network", "of wire width", 2 },
	[SIGNAL_EM] = { "signal_em", "signal wires", "of wire width", 2 },
	[BTI] = { "bti", "BTI", "of threshold shift", BTI_ROOT },
};

struct call {
	const char *chip_name;
	const char *matrix_path;
	const char *cap;
	long cores;
	struct value_list dark;
	struct wear_options wear;
	bool json;
};

/* @heat.cores is 0 under a power cap. */
struct study {
	struct chip chip;
	int cores;
	struct heat heat;
	struct states states[NR_PHENOMENA];
	struct bti_fit fit;
	struct worst worst[NR_PHENOMENA];
};

static int take_option(struct call *call, int option)
{
	switch (option) {
	case 'c':
		call->chip_name = optarg;
		return 0;
	case 'n':
		return option_integer("--cores", optarg, 1, WORST_MAX_CORES, &call->cores);
	case 'd':
		return option_list("--dark", optarg, 0, 0.99, &call->dark);
	case 'k':
		call->cap = optarg;
		if (strcmp(optarg, "power") && strcmp(optarg, "temperature"))
			return usage_error("--cap: '%s' is neither power nor temperature", optarg);
		return 0;
	case 'm':
		call->matrix_path = optarg;
		return 0;
	case 'j':
		call->json = true;
		return 0;
	default:
		return wear_option(&call->wear, option, optarg);
	}
}

static bool caps_power(const struct call *call)
{
	return !strcmp(call->cap, "power");
}

static int parse(int argc, char **argv, struct call *call)
{
	static const struct option options[] = WITH_WEAR_OPTIONS(
		{ "chip", required_argument, NULL, 'c' }, { "cores", required_argument, NULL, 'n' },
		{ "dark", required_argument, NULL, 'd' }, { "cap", required_argument, NULL, 'k' },
		{ "thermal-matrix", required_argument, NULL, 'm' },
		{ "json", no_argument, NULL, 'j' });
	const char *conflict;
	int option;

	wear_options_init(&call->wear);
	while ((option = next_option(argc, argv, options)) != -1) {
		if (take_option(call, option))
			return EXIT_USAGE;
	}
	call->cap = call->cap ?: call->matrix_path ? "temperature" : "power";
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	if (!call->dark.count || (!call->cores && !call->matrix_path))
		return usage_error("plan margin needs --cores and --dark");
	if (call->matrix_path && caps_power(call))
		return usage_error("--thermal-matrix has no part in a power cap");
	if (!caps_power(call) && call->cores > HEAT_MAX_CORES)
		return usage_error("a temperature cap takes at most %d cores", HEAT_MAX_CORES);
	conflict = lb_settings_conflict(&call->wear.settings);
	return conflict ? usage_error("%s", conflict) : 0;
}

static int load_matrix(const struct call *call, struct heat *heat)
{
	struct text *text = text_open(call->matrix_path);
	int error;

	if (!text)
		return -1;
	error = heat_read(heat, text);
	notes_report(&text->notes, call->matrix_path);
	text_close(text);
	if (!error && call->cores && call->cores != heat->cores)
		return report("%s has %d cores, and --cores says %ld", call->matrix_path,
			      heat->cores, call->cores);
	return error;
}

static int prepare(struct call *call, struct study *study)
{
	if (chip_load(&study->chip, call->chip_name) ||
	    (call->matrix_path && load_matrix(call, &study->heat)))
		return -1;
	if (!call->matrix_path && !caps_power(call))
		heat_grid(&study->heat, call->cores);
	study->cores = study->heat.cores ?: call->cores;
	wear_default_qual_temp(&call->wear, study->chip.qual_temp_c);
	for (int p = 0; p < NR_PHENOMENA; p++)
		stress_states(&study->states[p], p, &study->chip, &call->wear.settings);
	if (!(states_top_w(study->states) > 0 && isfinite(states_top_w(study->states))))
		return report("%s: its power is zero or has no bound", call->chip_name);
	study->fit = bti_fit();
	return 0;
}

static int solve(struct study *study, double dark)
{
	for (int p = 0; p < NR_PHENOMENA; p++) {
		const struct states *states = &study->states[p];
		struct worst *worst = &study->worst[p];

		if (study->heat.cores ? worst_under_heat(states, &study->heat, dark, worst) :
					worst_under_power(states, study->cores, dark, worst))
			return -1;
	}
	return 0;
}

/* The current or the shift to design for, as a share of the conventional one. */
static double needed(const struct study *study, enum phenomenon p)
{
	double stress = study->worst[p].bound;

	return fmin(1, p == BTI ? study->fit.offset + study->fit.slope * stress : stress);
}

static double lifetime_gain(const struct study *study, enum phenomenon p)
{
	return pow(needed(study, p), -phenomena[p].life_exponent);
}

static double exact_shift(const struct study *study)
{
	return pow(study->worst[BTI].bound, 1.0 / BTI_ROOT);
}

/* How far the figures may lie above the worst mix found: 0 unless a search was cut short. */
static double search_gap(const struct study *study)
{
	double gap = 0;

	for (const struct worst *w = study->worst; w < study->worst + NR_PHENOMENA; w++)
		gap = fmax(gap, w->bound > w->stress ? 1 - w->stress / w->bound : 0);
	return gap;
}

static double cores_off(const struct study *study, enum phenomenon p)
{
	double off = study->cores;

	for (unsigned int m = 0; m < study->chip.nr_steps; m++)
		off -= study->worst[p].cores[m];
	return off;
}

static void append_state(json_t *mix, const struct chip_step *step, double cores)
{
	if (cores >= LEAST_CORES)
		json_array_append_new(mix, json_pack("{s:f, s:f, s:f}", "freq_mhz", step->khz / 1e3,
						     "voltage_v", step->volts, "cores", cores));
}

static json_t *mix_json(const struct study *study, enum phenomenon p)
{
	json_t *mix = json_array();

	for (int m = study->chip.nr_steps - 1; m >= 0; m--)
		append_state(mix, &study->chip.steps[m], study->worst[p].cores[m]);
	append_state(mix, &(struct chip_step){}, cores_off(study, p));
	return mix;
}

static json_t *point_json(const struct study *study, double dark)
{
	json_t *gain = json_object(), *saved = json_object(), *mix = json_object();

	for (int p = 0; p < NR_PHENOMENA; p++) {
		json_put_number(gain, phenomena[p].key, lifetime_gain(study, p));
		json_put_number(saved, phenomena[p].key, 1 - needed(study, p));
		json_object_set_new(mix, phenomena[p].key, mix_json(study, p));
	}
	json_put_number(gain, "bti_exact", 1 / study->worst[BTI].bound);
	json_put_number(saved, "bti_exact", 1 - exact_shift(study));
	return json_pack("{s:f, s:o, s:o, s:o, s:f}", "dark", dark, "lifetime_gain", gain,
			 "margin_saved", saved, "worst_mix", mix, "search_gap", search_gap(study));
}

static json_t *study_json(const struct call *call, const struct study *study, json_t *points)
{
	json_t *json = json_pack("{s:o, s:i, s:s, s:f}", "chip", json_text(study->chip.name),
				 "cores", study->cores, "cap", call->cap,
				 "bti_fit_error", study->fit.max_error);

	if (call->dark.count == 1)
		json_object_update(json, json_array_get(points, 0));
	else
		json_object_set(json, "sweep", points);
	return json;
}

static void print_mix(const struct study *study, enum phenomenon p)
{
	const char *comma = "";

	printf("  %-14s ", phenomena[p].label);
	for (int m = study->chip.nr_steps - 1; m >= 0; m--) {
		if (study->worst[p].cores[m] < LEAST_CORES)
			continue;
		printf("%s%.4g at %g MHz", comma, study->worst[p].cores[m],
		       study->chip.steps[m].khz / 1e3);
		comma = ", ";
	}
	if (cores_off(study, p) >= LEAST_CORES)
		printf("%s%.4g off", comma, cores_off(study, p));
	putchar('\n');
}

static void print_point(const struct study *study, double dark)
{
	printf("At dark ratio %g, against a margin for full speed all the time:\n\n", dark);
	printf("  %-14s %9s  %s\n", "", "LIFE GAIN", "MARGIN SAVED");
	for (int p = 0; p < NR_PHENOMENA; p++)
		printf("  %-14s %8.2fx  %4.1f%% %s\n", phenomena[p].label, lifetime_gain(study, p),
		       100 * (1 - needed(study, p)), phenomena[p].margin);
	printf("  %-14s %8.2fx  %4.1f%% without the linear fit\n\nThe worst mix of cores:\n\n",
	       "BTI, exact", 1 / study->worst[BTI].bound, 100 * (1 - exact_shift(study)));
	for (int p = 0; p < NR_PHENOMENA; p++)
		print_mix(study, p);
	if (search_gap(study))
		printf("\nThe search was cut short: the figures allow for a mix %.2g%% worse.\n",
		       100 * search_gap(study));
}

static void print_heading(const struct call *call, const struct study *study)
{
	char *name = printable(study->chip.name);

	printf("%s, %d core%s under a %s cap.\n", name, study->cores, study->cores > 1 ? "s" : "",
	       call->cap);
	free(name);
	if (call->dark.count == 1)
		return;
	printf("Life gain and margin saved:\n\n%6s", "DARK");
	printf("%18s%18s%18s%18s\n", "POWER NETWORK", "SIGNAL WIRES", "BTI", "BTI, EXACT");
}

static void print_row(const struct study *study, double dark)
{
	printf("%6g", dark);
	for (int p = 0; p < NR_PHENOMENA; p++)
		printf("%10.2fx %5.1f%%", lifetime_gain(study, p), 100 * (1 - needed(study, p)));
	printf("%10.2fx %5.1f%%\n", 1 / study->worst[BTI].bound, 100 * (1 - exact_shift(study)));
	fflush(stdout);
}

static int sweep(const struct call *call, struct study *study)
{
	json_t *points = json_array();
	int error = 0;

	for (int i = 0; i < call->dark.count; i++) {
		double dark = call->dark.values[i];

		error = solve(study, dark);
		if (error)
			break;
		json_array_append_new(points, point_json(study, dark));
		if (call->json)
			continue;
		if (!i)
			print_heading(call, study);
		if (call->dark.count == 1)
			print_point(study, dark);
		else
			print_row(study, dark);
	}
	if (call->json && !error)
		print_json(study_json(call, study, points));
	json_decref(points);
	return error;
}

int plan_margin(int argc, char **argv)
{
	struct call call = { .chip_name = "reference" };
	struct study *study;
	int error;

	if (parse(argc, argv, &call))
		return EXIT_USAGE;
	study = xcalloc(1, sizeof(*study));
	error = prepare(&call, study) ?: sweep(&call, study);
	heat_free(&study->heat);
	free(study);
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
