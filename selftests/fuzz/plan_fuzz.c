// SPDX-License-Identifier: GPL-2.0
/* The solver of `lifebank plan sleep`: any system that is accepted must have an answer. */
#include <math.h>

#include "fuzz.h"
#include "lib/ini.h"
#include "study/plan/sleep_program.h"

static void solve(struct ini *ini)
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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ini *ini = ini_open_memory("ini", data, size);

	if (ini)
		solve(ini);
	ini_close(ini);
	return 0;
}
