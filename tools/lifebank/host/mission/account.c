// SPDX-License-Identifier: GPL-2.0
/* Hold each core's mission profile against a vendor's rating. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/mission/account.h"
#include "lib/margin.h"
#include "lib/output.h"
#include "lib/wear_options.h"

/* A rating's cell covers the speeds up to its step's, and the temperatures up to its own. */
static double *rated_time(struct mission_core *core, const struct lb_config *config,
			  const struct lb_point *point)
{
	const struct lb_rating *table = config->settings.rating;
	s32 top = lb_cell_place(&table->cells[table->cell_count - 1]);
	s64 place = table->cells->khz ? point->freq_khz ?: core->qual.freq_khz :
					point->voltage_uv ?: core->qual.voltage_uv;

	if (!lb_point_rated(config, &core->qual, point))
		return &core->unrated_s;
	for (int i = 0; i < table->cell_count; i++) {
		if (lb_cell_place(&table->cells[i]) >= lb_min(place ?: top, top) &&
		    table->cells[i].temp_mc >= point->temp_mc)
			return &core->cell_s[i];
	}
	return &core->unrated_s;
}

static void rate(struct mission_core *core, const struct lb_config *config)
{
	double life_s = config->settings.design_life_days * SECONDS_PER_DAY;
	u64 rates[LB_BUDGETS];

	core->used = 0;
	for (u32 i = 0; i < core->mission->count; i++) {
		struct lb_point point = lb_mission_point(core->mission, i);
		double time_s = core->mission->cells[i].time_ns / 1e9;

		*rated_time(core, config, &point) += time_s;
		core->used += time_s / life_s *
			      ratio_to_double(lb_wear_rates(config, &core->qual, &point, rates));
	}
}

/* How the core has gone beyond the rating, as a phrase to free, or NULL. */
static char *breach(const struct mission_core *core, const struct lb_config *config)
{
	const struct lb_rated_limit *limit = broken_limit(config, core->mission, 0);

	if (core->used > 1)
		return xasprintf("has used %.0f%% of its rated life", 100 * core->used);
	if (limit)
		return xasprintf("has spent %.3g%% of its time above %g C, where %g%% is allowed",
				 100 * share_above(core->mission, limit->temp_mc),
				 limit->temp_mc / 1e3, limit->share_ppm / 1e4);
	if (core->unrated_s)
		return xasprintf("has spent %s where no hours are given",
				 human_time(core->unrated_s));
	return NULL;
}

static void judge(struct mission_account *account, const struct lb_config *config)
{
	const char *name = account->rating->table.name;

	for (int i = 0; i < account->count && !account->verdict; i++) {
		char *phrase = breach(&account->cores[i], config);

		if (phrase)
			account->verdict = xasprintf("Outside the rating %s: CPU %d %s.", name,
						     account->cores[i].cpu, phrase);
		free(phrase);
	}
	account->within = !account->verdict;
	if (account->within)
		account->verdict =
			xasprintf("Within the rating %s so far: the most worn core has used %.3g%% of its rated life.%s",
				  name, 100 * account->cores->used, account->partial ?
				  " But the profile lacks part of the history; see the notes." : "");
}

static int by_wear(const void *pointer_a, const void *pointer_b)
{
	const struct mission_core *a = pointer_a, *b = pointer_b;
	u64 age_a = a->core->record.totals.age_ns[LB_POOLED];
	u64 age_b = b->core->record.totals.age_ns[LB_POOLED];

	if (a->used < b->used || a->used > b->used)
		return a->used < b->used ? 1 : -1;
	return age_a != age_b ? (age_a < age_b ? 1 : -1) : a->cpu - b->cpu;
}

/* Big and little cores lead different lives, so one of each is shown. */
static void choose_shown(struct mission_account *account)
{
	struct mission_core *core, *before;

	for (core = account->cores; core < account->cores + account->count; core++) {
		core->shown = true;
		for (before = account->cores; core->shown && before < core; before++)
			core->shown = !before->shown ||
				      strcmp(before->core->facts.model, core->core->facts.model) ||
				      before->qual.freq_khz * 0.9 > core->qual.freq_khz ||
				      before->qual.freq_khz < core->qual.freq_khz * 0.9;
	}
}

static void add_notes(struct mission_account *account)
{
	const struct rating *rating = account->rating;
	double before_s = 0, blind_s = 0;

	for (int i = 0; i < account->count; i++) {
		const struct lb_totals *totals = &account->cores[i].core->record.totals;

		before_s = fmax(before_s, totals->counted_ns / 1e9 - account->cores[i].time_s);
		blind_s = fmax(blind_s, totals->blind_ns / 1e9);
	}
	if (before_s >= 60)
		note(&account->notes, "Up to %s of a core's history is from before its profile was kept, and is not in it.",
		     human_time(before_s));
	if (blind_s >= 60)
		note(&account->notes, "Up to %s of a core's time had no believable temperature, and is not in its profile.",
		     human_time(blind_s));
	note(&account->notes, "Hours are those with the core online and lifebank loaded. Temperatures are the sensor's, with any offset that was set.");
	if (rating && *rating->source)
		note(&account->notes, "The rating is for %s, from %s.",
		     *rating->part ? rating->part : rating->table.name, rating->source);
	if (rating && *rating->note)
		note(&account->notes, "With the rating: %s.", rating->note);
}

static void describe(struct mission_account *account, const struct ledger *ledger)
{
	const char *model = account->cores->core->facts.model;
	time_t when = ledger->saved_at_s ?: time(NULL);
	char date[64] = "an unknown date";
	struct tm parts;

	if (gmtime_r(&when, &parts))
		strftime(date, sizeof(date), "%F %R UTC", &parts);
	account->subject = xasprintf("%d core%s%s%s, up to %s", account->count,
				     account->count == 1 ? "" : "s", *model ? " of model " : "",
				     model, date);
}

static void gather(struct mission_account *account, const struct ledger *ledger,
		   const struct ledger_core *only)
{
	const struct ledger_core *core;
	struct cpu_mask taken = {};
	int spare = MAX_CPUS;

	account->cores = xcalloc(ledger->nr_cores + 1, sizeof(*account->cores));
	for_each_record(core, ledger) {
		struct mission_core *entry = &account->cores[account->count];
		int cpu = core->facts.cpu;

		if ((only && core != only) || core->flags & CORE_STRAY || !core_mission_ns(core))
			continue;
		/* An absent core's number may have gone to another. */
		if (cpu < 0 || cpu_mask_has(&taken, cpu))
			cpu = spare++;
		else
			cpu_mask_set(&taken, cpu);
		*entry = (struct mission_core){ core, &core->mission->mission, cpu, .used = NAN,
						.time_s = core_mission_ns(core) / 1e9 };
		lb_qual_set(&entry->qual, core->facts.qual_freq_khz, core->facts.qual_voltage_uv);
		account->partial |= entry->time_s < 0.95 * core_history_ns(core) / 1e9;
		account->count++;
	}
}

int account_draw_up(struct mission_account *account, const struct ledger *ledger,
		    const struct ledger_core *only, const struct rating *rating)
{
	struct lb_config *config = NULL;
	struct lb_settings settings;

	*account = (struct mission_account){ .rating = rating };
	gather(account, ledger, only);
	if (!account->count)
		return report("there is no mission profile yet: %s",
			      ledger->version == 1 || !ledger->cores || !ledger->cores->mission ?
			      "the first release of the module kept none" :
			      "no time has been counted with a temperature; see 'lifebank doctor'");
	if (rating) {
		lb_settings_init(&settings);
		rating_apply(rating, &settings);
		settings.target_life_days = settings.design_life_days;
		config = wear_config(&settings);
		if (!config)
			return -1;
	}
	for (int i = 0; config && i < account->count; i++)
		rate(&account->cores[i], config);
	qsort(account->cores, account->count, sizeof(*account->cores), by_wear);
	if (config)
		judge(account, config);
	choose_shown(account);
	describe(account, ledger);
	add_notes(account);
	free(config);
	return 0;
}

void account_free(struct mission_account *account)
{
	free(account->subject);
	free(account->cores);
	free(account->verdict);
	notes_free(&account->notes);
}
