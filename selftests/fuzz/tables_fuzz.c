// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a load trace. */
#include <math.h>

#include "fuzz.h"
#include "input/load.h"

static void read_load(struct text *text)
{
	struct load load;
	double most;

	if (load_read_text(&load, text, NULL))
		return;
	require(load.count && load.time_s[0] == 0 && load.step_s > 0);
	require(isfinite(load_duration_s(&load)));
	most = load_quantile(&load, 1);
	for (size_t i = 0; i < load.count; i++) {
		require(load.time_s[i + 1] > load.time_s[i]);
		require(load.demand[i] >= 0 && load.demand[i] <= most);
	}
	load_free(&load);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text *text = text_open_memory("table", data, size);

	if (text)
		read_load(text);
	text_close(text);
	return 0;
}
