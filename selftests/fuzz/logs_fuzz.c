// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a log: through replay, and out in each of its three forms. */
#include <math.h>

#include "fuzz.h"
#include "lib/html/page.h"
#include "lib/wear_options.h"
#include "study/replay/result.h"

static const struct lb_config *full_model(void)
{
	static struct lb_config *config;
	struct lb_settings settings;

	if (!config) {
		lb_settings_init(&settings);
		lb_settings_load_model(&settings, LB_MODEL_FULL);
		config = wear_config(&settings);
	}
	return config;
}

static void check(const struct replay *replay)
{
	require(replay->cores > 0 && replay->cores <= LOG_MAX_CORES);
	require(replay->span_s > 0 && isfinite(replay->span_s));
	for (int i = 0; i < replay->cores; i++) {
		const struct lb_totals *totals = &replay->core[i].account.bank.totals;
		double seen_s = (totals->counted_ns + totals->blind_ns) / 1e9;

		/* Every moment of the log is counted, blind or in a gap. */
		require(fabs(seen_s + replay->gap_s - replay->span_s) <=
			1e-9 * (replay->frames + replay->span_s));
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct replay_options options = { .config = full_model(), .qual_voltage_uv = 1100000 };
	struct text *text = text_open_memory("log", data, size);
	struct replay *replay = text ? replay_run(text, &options) : NULL;

	if (replay) {
		check(replay);
		replay_print(replay);
		replay_print_json(replay);
		/* Pages are slow to draw. */
		if (size % 4 == 0)
			require(!replay_write_page(replay, page_open("/dev/null", "", "")));
	}
	replay_free(replay);
	text_close(text);
	return 0;
}
