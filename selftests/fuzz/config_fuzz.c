// SPDX-License-Identifier: GPL-2.0
/* Any bytes as each kind of INI file. What a parser accepts must be fit for use. */
#include <math.h>

#include "host/daemon/config.h"
#include "fuzz.h"
#include "lib/wear_options.h"
#include "study/plan/system.h"
#include "study/sim/core.h"

static void as_daemon(struct ini *ini)
{
	struct lb_config *model;
	struct daemon_config config;

	if (daemon_config_parse(&config, ini))
		return;
	model = wear_config(&config.module.settings);
	require(model);
	free(model);
	daemon_config_free(&config);
}

static void simulate(const struct chip *chip)
{
	struct lb_qual qual = sim_qual(chip, 0, 0);
	static struct lb_config *model;
	static struct sim_core core;
	struct lb_settings settings;

	lb_settings_init(&settings);
	model = model ?: wear_config(&settings);
	sim_core_init(&core, chip, model, &qual, 1);
	for (int i = 0; i < 20; i++)
		require(isfinite(sim_core_step(&core, i % 8 / 7.0)));
}

static void as_chip(struct ini *ini)
{
	static struct chip chip;
	unsigned int top;

	if (chip_parse(&chip, ini))
		return;
	top = chip_top(&chip) - chip.steps;
	require(top < CHIP_MAX_STEPS);
	for (unsigned int step = 1; step <= top; step++)
		require(chip.steps[step].khz > chip.steps[step - 1].khz);
	require(isfinite(chip_dynamic_w(&chip, top)));
	require(!isnan(chip_steady_temp_c(&chip, top, 1)));
	simulate(&chip);
}

static void as_system(struct ini *ini)
{
	struct system system;

	if (system_read(&system, ini, NULL))
		return;
	require(system.nr_components > 0 && system.nr_components <= SYSTEM_MAX_COMPONENTS);
	for (int i = 0; i < system.nr_components; i++) {
		require(system.components[i].nr_states <= SYSTEM_MAX_STATES);
		require(system.components[i].idle.mean_s > 0);
		require(isfinite(system.components[i].idle.mean_s));
	}
	system_free(&system);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static void (*const parsers[])(struct ini *ini) = { as_daemon, as_chip, as_system };

	for (size_t i = 0; i < ARRAY_SIZE(parsers); i++) {
		struct ini *ini = ini_open_memory("ini", data, size);

		if (!ini)
			break;
		parsers[i](ini);
		ini_close(ini);
	}
	return 0;
}
