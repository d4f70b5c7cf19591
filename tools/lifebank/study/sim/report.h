/* SPDX-License-Identifier: GPL-2.0 */
/* The ways of showing a comparison. */
#ifndef LIFEBANK_SIM_REPORT_H
#define LIFEBANK_SIM_REPORT_H

#include "lib/html/page.h"
#include "study/sim/comparison.h"

void sim_print_text(const struct comparison *sim);
void sim_print_json(const struct comparison *sim);
void sim_write_page(const struct comparison *sim, struct page *page);

#endif
