// SPDX-License-Identifier: GPL-2.0
/* lifebank plan level: the command line and the report. */
#include <math.h>
#include <stdio.h>

#include "command.h"
#include "lib/output.h"
#include "lib/util.h"
#include "lib/wear_options.h"
#include "study/plan/heat.h"
#include "study/plan/plan.h"
#include "study/plan/rotation.h"
#include "study/sim/core.h"

struct call {
	const char *chip_name;
	struct value_list sizes;
	long busy;
	double period_s;
	struct wear_options wear;
	bool json;
};

static int take_option(struct call *call, int option)
{
	switch (option) {
	case 'c':
		call->chip_name = optarg;
		return 0;
	case 'n':
		return option_list("--cores", optarg, 1, HEAT_MAX_CORES, &call->sizes);
	case 'b':
		return option_integer("--busy", optarg, 1, HEAT_MAX_CORES, &call->busy);
	case 'p':
		return option_number("--period", optarg, 60, 7 * SECONDS_PER_DAY, &call->period_s);
	case 'j':
		call->json = true;
		return 0;
	default:
		return wear_option(&call->wear, option, optarg);
	}
}

static int parse(int argc, char **argv, struct call *call)
{
	static const struct option options[] = WITH_WEAR_OPTIONS(
		{ "chip", required_argument, NULL, 'c' }, { "cores", required_argument, NULL, 'n' },
		{ "busy", required_argument, NULL, 'b' }, { "json", no_argument, NULL, 'j' },
		{ "period", required_argument, NULL, 'p' });
	int option;

	wear_options_init(&call->wear);
	while ((option = next_option(argc, argv, options)) != -1) {
		if (take_option(call, option))
			return EXIT_USAGE;
	}
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	for (int i = 0; i < call->sizes.count; i++) {
		double cores = call->sizes.values[i];

		if (cores != floor(cores) || cores < call->busy)
			return usage_error("--cores: %g is not a whole number of at least --busy, %ld",
					   cores, call->busy);
	}
	return 0;
}

static json_t *result_json(const struct rotation_result *result,
			   const struct rotation_result *pinned)
{
	return json_pack("{s:o, s:o, s:o}", "life_years", json_number(result->life_years),
			 "lifetime_gain", json_number(result->life_years / pinned->life_years),
			 "oldest_over_mean", json_number(result->imbalance));
}

static json_t *size_json(int cores, const struct rotation_result *pinned,
			 const struct rotation_result *levelled)
{
	json_t *json = json_pack("{s:i, s:o}", "cores", cores, "pinned",
				 result_json(pinned, pinned));

	for (int m = 0; m < NR_LEVEL_METHODS; m++)
		json_object_set_new(json, level_method_names[m], result_json(&levelled[m], pinned));
	return json;
}

static void print_heading(const struct rotation *setup)
{
	char *name = printable(setup->chip->name);

	printf("%s, with %d busy: years until the first core wears out, and the gain.\n\n", name,
	       setup->busy);
	printf("%6s%10s%20s%20s\n", "CORES", "PINNED", "RICHEST", "ROUND ROBIN");
	free(name);
}

static void print_size(int cores, const struct rotation_result *pinned,
		       const struct rotation_result *levelled)
{
	printf("%6d%10.2f", cores, pinned->life_years);
	for (int m = 0; m < NR_LEVEL_METHODS; m++)
		printf("%12.2f%7.1fx", levelled[m].life_years,
		       levelled[m].life_years / pinned->life_years);
	putchar('\n');
}

static int simulate_sizes(const struct call *call, struct rotation *setup)
{
	struct rotation_result pinned, levelled[NR_LEVEL_METHODS];
	json_t *sizes = json_array();
	int error = 0;

	for (int i = 0; i < call->sizes.count; i++) {
		setup->cores = call->sizes.values[i];
		error = rotation_simulate(setup, &pinned, levelled);
		if (error)
			break;
		json_array_append_new(sizes, size_json(setup->cores, &pinned, levelled));
		if (!call->json && !i)
			print_heading(setup);
		if (!call->json)
			print_size(setup->cores, &pinned, levelled);
	}
	if (call->json && !error)
		print_json(json_pack("{s:o, s:i, s:O}", "chip", json_text(setup->chip->name),
				     "busy", setup->busy, "sizes", sizes));
	json_decref(sizes);
	return error;
}

int plan_level(int argc, char **argv)
{
	struct call call = {
		.chip_name = "reference", .sizes = { { 4, 16, 64, 256 }, 4 },
		.busy = 1, .period_s = 3600,
	};
	struct lb_config *config;
	struct rotation setup;
	struct chip chip;
	int error;

	if (parse(argc, argv, &call))
		return EXIT_USAGE;
	if (chip_load(&chip, call.chip_name))
		return EXIT_FAILURE;
	wear_default_qual_temp(&call.wear, chip.qual_temp_c);
	config = wear_config(&call.wear.settings);
	if (!config)
		return EXIT_USAGE;

	setup = (struct rotation){
		.chip = &chip, .config = config, .busy = call.busy, .period_s = call.period_s,
		.qual = sim_qual(&chip, call.wear.qual_freq_khz, call.wear.qual_voltage_uv),
	};
	error = simulate_sizes(&call, &setup);
	free(config);
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
