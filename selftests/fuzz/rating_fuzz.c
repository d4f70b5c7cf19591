// SPDX-License-Identifier: GPL-2.0
/* A rating's file, and its text in sysfs: what is accepted must make a sound model. */
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "lib/wear_options.h"

/* A hotter core, or a higher step, never wears more slowly. */
static void evaluate(const struct lb_settings *settings)
{
	static const u32 steps_khz[] = { 1, 300000, 777000, 1000000, 20000000, U32_MAX };
	struct lb_config *config = wear_config(settings);
	u64 rates[LB_BUDGETS], cooler[ARRAY_SIZE(steps_khz)] = { 0 };
	struct lb_qual qual = { 0 };

	require(config);
	for (s32 temp_mc = LB_TEMP_MIN_MC; temp_mc <= LB_TEMP_MAX_MC; temp_mc += 2500) {
		u64 lower = 0;

		for (size_t i = 0; i < ARRAY_SIZE(steps_khz); i++) {
			struct lb_point point = { temp_mc, steps_khz[i], 300000 + i * 340000, 0 };
			u64 rate = lb_wear_rates(config, &qual, &point, rates);

			require(rate + rate / 1000 + 2 >= (u64)lb_max(lower, cooler[i]));
			require(!i || lb_rated_temp_mc(config, steps_khz[i]) <=
				      lb_rated_temp_mc(config, steps_khz[i - 1]));
			lower = rate;
			cooler[i] = rate;
		}
	}
	free(config);
}

static void check(const struct lb_rating *table, struct lb_settings *settings)
{
	char *text = rating_sysfs_text(table);
	struct lb_rating back;

	require(!lb_rating_parse(&back, text) && !memcmp(&back, table, sizeof(back)));
	free(text);
	for (settings->extrapolate = 0; settings->extrapolate < 2; settings->extrapolate++)
		evaluate(settings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ini *ini = ini_open_memory("rating", data, size);
	char *text = strndup((const char *)data, size);
	struct rating rating = { .design_life_days = -1 };
	struct lb_settings settings;

	lb_settings_init(&settings);
	if (ini && !rating_read(&rating, ini)) {
		rating_apply(&rating, &settings);
		check(&rating.table, &settings);
	} else {
		require(rating.design_life_days == -1 && !rating.table.cell_count);
	}
	if (text && !lb_rating_parse(&rating.table, text)) {
		lb_settings_load_rating(&settings, &rating.table);
		check(&rating.table, &settings);
	}
	free(text);
	ini_close(ini);
	return 0;
}
