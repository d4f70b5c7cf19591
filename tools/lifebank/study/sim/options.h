/* SPDX-License-Identifier: GPL-2.0 */
/* The command line of `lifebank sim`. */
#ifndef LIFEBANK_SIM_OPTIONS_H
#define LIFEBANK_SIM_OPTIONS_H

#include "lib/wear_options.h"
#include "study/sim/run.h"

/* What was not given is 0, or from @placement on, SIM_PLACEMENTS and NAN. */
struct sim_request {
	const char *load, *chip, *csv, *html, *mission, *show_chip;
	struct load_options load_options;
	struct wear_options wear;
	bool policies[SIM_POLICIES], chose_policies, chose_boost, json, list_chips;
	double full_at, freq_step_mhz, interval_ms, csv_step_s, load_at_mhz;
	enum sim_placement placement;
	double ambient_c, headroom_percent, hot_phase_s, max_temp_c;
};

extern const char sim_usage[];

/* Returns 0, or EXIT_USAGE once it has said why. */
int sim_parse_options(struct sim_request *request, int argc, char **argv);

#endif
