// SPDX-License-Identifier: GPL-2.0
/* Any bytes as each input of `lifebank plan`. A system that is accepted must be solvable. */
#include <math.h>

#include "fuzz.h"
#include "input/ini.h"
#include "input/text.h"
#include "plan/heat.h"
#include "plan/recording.h"
#include "plan/sleep_program.h"

static void as_system(struct ini *ini)
{
	static struct sleep_plan plan;
	struct system system;

	if (system_read(&system, ini, NULL))
		return;
	require(!sleep_solve(&system, &plan));
	require(plan.planned.power_w > 0 && isfinite(plan.planned.power_w));
	require(!plan.feasible || plan.planned.life_years >= system.life_years * 0.9999);
	system_free(&system);
}

static void as_tables(struct text *text)
{
	struct idle_times idle = {};
	struct heat heat;
	double busy_s = 0;

	if (!heat_read(&heat, text)) {
		require(heat_full_k_per_w(&heat) > 0 && isfinite(heat_full_k_per_w(&heat)));
		heat_free(&heat);
	}
	text_rewind(text);
	if (!recording_read_periods(text, &idle, &busy_s))
		require(idle.mean_s > 0 && isfinite(idle.mean_s) && busy_s >= 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text *text = text_open_memory("table", data, size);
	struct ini *ini = ini_open_memory("ini", data, size);

	if (text)
		as_tables(text);
	if (ini)
		as_system(ini);
	text_close(text);
	ini_close(ini);
	return 0;
}
