// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a log: through replay, and out in each of its three forms. */
#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "lib/output.h"
#include "lib/util.h"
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
	const struct trace *trace = replay->trace;

	require(replay->cores > 0 && replay->cores <= TRACE_MAX_CORES);
	require(trace->span_s > 0 && isfinite(trace->span_s));
	for (int i = 0; i < replay->cores; i++) {
		const struct lb_totals *totals = &replay->core[i].account.bank.totals;
		double seen_s = (totals->counted_ns + totals->blind_ns) / 1e9;

		/* Every moment of the log is counted, blind or in a gap. */
		require(fabs(seen_s + trace->gap_s - trace->span_s) <=
			1e-9 * (trace->frames + trace->span_s));
	}
}

static void replay_all(struct replay *replay, bool draw)
{
	json_t *json;

	if (replay->trace->hosts > 1)
		replay_fleet(replay, draw, draw ? page_open("/dev/null", "", "") : NULL);
	if (replay_host(replay, 0))
		return;
	check(replay);
	replay_print(replay, true);
	json = replay_settings_json(replay);
	replay_json(replay, json);
	print_json(json);
	if (draw)
		require(!replay_write_page(replay, page_open("/dev/null", "", "")));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct wear_options wear = { .qual_voltage_uv = 1100000 };
	static const struct trace_options options = { .need = TRACE_TEMP };
	int fd = memfd_create("log", 0);
	char *path = xasprintf("/proc/self/fd/%d", fd);
	struct replay replay = { .wear = &wear, .config = full_model() };

	require(write(fd, data, size) == (ssize_t)size);
	replay.trace = trace_open(&path, 1, &options);
	/* Pages are slow to draw. */
	if (replay.trace)
		replay_all(&replay, size % 4 == 0);
	replay_free(&replay);
	trace_close(replay.trace);
	free(path);
	close(fd);
	return 0;
}
