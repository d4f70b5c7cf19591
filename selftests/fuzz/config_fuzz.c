// SPDX-License-Identifier: GPL-2.0
/* Any bytes as each kind of INI file. What a parser accepts must be fit for use. */
#include <math.h>

#include "daemon/config.h"
#include "fuzz.h"
#include "lib/wear_options.h"
#include "sim/chip.h"

static void as_daemon(struct ini *ini)
{
	struct lb_config *model;
	struct config config;

	if (config_parse(&config, ini))
		return;
	model = wear_config(&config.settings);
	require(model);
	free(model);
	config_free(&config);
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
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static void (*const parsers[])(struct ini *ini) = { as_daemon, as_chip };

	for (size_t i = 0; i < ARRAY_SIZE(parsers); i++) {
		struct ini *ini = ini_open_memory("ini", data, size);

		if (!ini)
			break;
		parsers[i](ini);
		ini_close(ini);
	}
	return 0;
}
