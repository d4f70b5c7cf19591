/* SPDX-License-Identifier: GPL-2.0 */
/* What lifebank mission tells of a machine, and the forms that it takes. */
#ifndef LIFEBANK_MISSION_ACCOUNT_H
#define LIFEBANK_MISSION_ACCOUNT_H

#include "host/ledger/ledger.h"
#include "lib/notes.h"
#include "lib/rating.h"

/**
 * struct mission_core - one core, and how it stands against the rating
 * @core: its records
 * @mission: its profile
 * @cpu: its name
 * @qual: its qualification frequency and voltage
 * @time_s: in the profile
 * @shown: it is the most worn of its kind, and so is shown in full
 * @used: the share of its rated life that it has used; NAN with no rating
 * @cell_s: its time in each of the rating's cells
 * @unrated_s: its time in none
 */
struct mission_core {
	const struct ledger_core *core;
	const struct lb_mission *mission;
	int cpu;
	struct lb_qual qual;
	double time_s;
	bool shown;
	double used, cell_s[LB_RATING_CELLS], unrated_s;
};

/**
 * struct mission_account - all of it
 * @subject: whose it is and from when, as a phrase
 * @rating: NULL for none
 * @cores: the most worn first
 * @count: how many; at least one
 * @within: no core has gone beyond the rating
 * @partial: over a twentieth of some core's history is not in its profile
 * @verdict: the same as a sentence; NULL with no rating
 * @notes: how to read it, and what it leaves out
 */
struct mission_account {
	char *subject;
	const struct rating *rating;
	struct mission_core *cores;
	int count;
	bool within, partial;
	char *verdict;
	struct notes notes;
};

/*
 * Of @ledger's cores, or @only that one, which must outlast the result as @rating
 * must. Returns 0, or -1 once it has reported; either way, free it.
 */
int account_draw_up(struct mission_account *account, const struct ledger *ledger,
		    const struct ledger_core *only, const struct rating *rating);
void account_free(struct mission_account *account);

void account_print(const struct mission_account *account);
void account_print_json(const struct mission_account *account);
void account_print_csv(const struct mission_account *account);
/* Returns 0, or -1 once it has reported why. */
int account_write_page(const struct mission_account *account, const char *path);

#endif
