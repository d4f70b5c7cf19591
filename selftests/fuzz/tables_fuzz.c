// SPDX-License-Identifier: GPL-2.0
/* Any bytes as each kind of table: a load trace, a thermal matrix and idle periods. */
#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "lib/util.h"
#include "study/trace/load.h"
#include "study/plan/heat.h"
#include "study/plan/recording.h"

static void read_load(const char *path)
{
	struct load_options options = { .by_core = true };
	struct load load;
	double most;

	if (load_read(&load, path, &options))
		return;
	require(load.count && load.time_s[0] == 0 && load.step_s > 0);
	require(isfinite(load_duration_s(&load)));
	most = load_quantile(&load, 1);
	for (size_t i = 0; i < load.count; i++) {
		require(load.time_s[i + 1] > load.time_s[i]);
		require(load.demand[i] >= 0 && load.demand[i] <= most);
		for (int core = 0; core < load.cores; core++)
			require(load.core_demand[i * load.cores + core] >= 0);
	}
	load_free(&load);
}

static void read_matrix(struct text *text)
{
	struct heat heat;

	if (heat_read(&heat, text))
		return;
	require(heat.cores > 0 && heat.cores <= HEAT_MAX_CORES);
	require(isfinite(heat_full_k_per_w(&heat)));
	heat_free(&heat);
}

static void read_recordings(const char *path)
{
	for (int as_load = 0; as_load < 2; as_load++) {
		struct idle_times idle = { 0 };
		double busy_s = 1;

		if (as_load ? recording_of_load(path, 0.2, &idle, &busy_s) :
			      recording_of_periods(path, &idle, &busy_s))
			continue;
		require(idle.mean_s > 0 && isfinite(idle.mean_s) && isfinite(busy_s));
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text *text = text_open_memory("table", data, size);
	int fd = memfd_create("table", 0);
	char *path = xasprintf("/proc/self/fd/%d", fd);

	require(write(fd, data, size) == (ssize_t)size);
	if (text) {
		read_load(path);
		read_matrix(text);
		read_recordings(path);
	}
	text_close(text);
	free(path);
	close(fd);
	return 0;
}
