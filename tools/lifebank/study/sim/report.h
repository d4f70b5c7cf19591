/* SPDX-License-Identifier: GPL-2.0 */
/* A comparison of policies, and the ways of showing it. */
#ifndef LIFEBANK_SIM_REPORT_H
#define LIFEBANK_SIM_REPORT_H

#include "lib/html/page.h"
#include "study/sim/run.h"

/* One policy's run over time, for the charts. */
struct sim_history {
	struct series temp_c, freq_mhz, voltage_v, balance_s;
};

/**
 * struct comparison - all that `lifebank sim` found
 * @job: what was simulated
 * @config: built from its settings
 * @load_name: the trace's file
 * @ran: which policies were run
 * @results: of those
 * @histories: of those, if there is to be a page; else NULL
 */
struct comparison {
	struct sim_job job;
	const struct lb_config *config;
	const char *load_name;
	bool ran[SIM_POLICIES];
	struct sim_result results[SIM_POLICIES];
	struct sim_history *histories;
};

void sim_print_text(const struct comparison *sim);
void sim_print_json(const struct comparison *sim);
void sim_write_page(const struct comparison *sim, struct page *page);

#endif
