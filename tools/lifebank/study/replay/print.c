// SPDX-License-Identifier: GPL-2.0
/* A replay on standard output, for people or as JSON. */
#include <math.h>
#include <stdlib.h>

#include "lib/mission/mission.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/replay/result.h"

static void print_notes(const char *before, const struct notes *notes)
{
	for (int i = 0; i < notes->count; i++)
		print_safely(before, notes->line[i]);
}

void replay_print_heading(const struct replay *replay, const struct notes *read,
			  const struct notes *assumed)
{
	print_safely("", replay->trace->name);
	print_notes("  ", read);
	puts("\nAssumed:");
	print_notes("  - ", assumed);
	puts(replay->config->settings.rating ?
	     "  - the vendor's hours, which are an estimate and no warranty\n" :
	     "  - the model's constants; vendors do not publish theirs, so this is an estimate\n");
}

static void print_mission(const struct replay *replay)
{
	int *order = result_order(replay);

	print_safely(replay->cores > 1 ? "\nMission profile of the most worn core, " :
					 "\nMission profile of ", replay->trace->core[*order].name);
	mission_print(&replay->core[*order].mission);
	free(order);
}

void replay_print(const struct replay *replay, bool with_mission)
{
	struct sheet sheet = result_sheet(replay, NULL);
	struct notes lines = { 0 };

	result_describe(replay, &lines);
	replay_print_heading(replay, &lines, &replay->trace->notes);
	sheet_print(&sheet);
	if (with_mission)
		print_mission(replay);
	wear_print_config(replay->wear, &replay->config->settings);
	putchar('\n');
	verdict_print(&replay->verdict);
	notes_free(&lines);
}

static json_t *columns_json(const struct trace_core *core)
{
	json_t *json = json_object();

	for (int i = 0; i < TRACE_QUANTITIES; i++)
		json_object_set_new(json, trace_quantity_names[i],
				    core->column[i] ? json_text(core->column[i]) : json_null());
	return json;
}

static json_t *core_json(const struct replay *replay, int index)
{
	json_t *json = json_object(), *ages = json_object(), *shares = json_object();
	const struct lb_account *account = &replay->core[index].account;
	const struct lb_config *config = replay->config;
	struct result result = result_of(replay, index);

	json_object_set_new(json, "name", json_text(replay->trace->core[index].name));
	json_put_number(json, "elapsed_s", result.elapsed_s);
	json_put_number(json, "age_s", result.age_s);
	json_put_number(json, "balance_s", result.balance_s);
	json_put_number(json, "blind_s", account->bank.totals.blind_ns / 1e9);
	json_put_number(json, "mean_rate", result.rate);
	json_put_number(json, "projected_life_s", result.life_s);
	json_put_number(json, "equivalent_temp_c", result.equivalent_c);
	json_put_number(json, "peak_temp_c", result.peak_c);
	json_put_number(json, "qual_freq_mhz", account->qual.freq_khz / 1e3 ?: NAN);
	json_put_number(json, "qual_voltage_v", account->qual.voltage_uv / 1e6 ?: NAN);
	for (int i = 0; i < config->term_count; i++) {
		int id = config->terms[i].id;

		json_put_number(ages, lb_mechanism_names[id],
				account->bank.totals.age_ns[id] / 1e9);
		json_put_number(shares, lb_mechanism_names[id], result.share[i]);
	}
	json_object_set_new(json, "mechanism_age_s", ages);
	json_object_set_new(json, "mechanism_share", shares);
	json_object_set_new(json, "columns", columns_json(&replay->trace->core[index]));
	json_object_set_new(json, "mission", mission_json(account->mission, false));
	return json;
}

json_t *replay_settings_json(const struct replay *replay)
{
	const struct lb_config *config = replay->config;
	char *text = wear_config_text(replay->wear, &config->settings);
	json_t *json = json_object();

	json_object_set_new(json, "format", json_string(replay->trace->format));
	json_object_set_new(json, "model", json_string(lb_model_names[config->settings.model]));
	json_put_number(json, "qual_temp_c", config->settings.qual_temp_mc / 1e3);
	json_put_number(json, "design_life_s", config->settings.design_life_days * SECONDS_PER_DAY);
	json_put_number(json, "target_life_s", config->target_life_ns / 1e9);
	json_put_number(json, "income", ratio_to_double(config->income));
	json_object_set_new(json, "config", json_text(text));
	free(text);
	return json;
}

static json_t *floorplan_json(const struct replay *replay)
{
	json_t *json = json_object(), *rates = json_object(), *shares = json_object();
	const struct floorplan *plan = replay->floorplan;
	double counted_ns = replay->whole.counted_ns;
	const struct lb_term *term;

	lb_for_each_term(term, replay->config)
		json_put_number(rates, lb_mechanism_names[term->id],
				replay->whole.age_ns[term->id] / counted_ns);
	for (int i = 0; i < plan->count; i++)
		json_put_number(shares, plan->blocks[i].name, plan->blocks[i].share);
	json_put_number(json, "mean_rate", replay->whole.age_ns[LB_POOLED] / counted_ns);
	json_object_set_new(json, "mechanism_rate", rates);
	json_object_set_new(json, "area_share", shares);
	return json;
}

void replay_json(const struct replay *replay, json_t *object)
{
	const struct trace *trace = replay->trace;
	json_t *cores = json_array();

	json_object_set_new(object, "host", trace->host ? json_text(trace->host) : json_null());
	json_object_set_new(object, "time_column",
			    trace->time_column ? json_text(trace->time_column) : json_null());
	json_object_set_new(object, "samples", json_integer(trace->frames));
	json_put_number(object, "interval_s", trace->usual_s);
	json_put_number(object, "span_s", trace->span_s);
	json_put_number(object, "gap_s", trace->gap_s);
	json_put_number(object, "projected_life_s", replay->verdict.life_s);
	verdict_json(&replay->verdict, object);
	if (replay->floorplan)
		json_object_set_new(object, "floorplan", floorplan_json(replay));
	for (int i = 0; i < replay->cores; i++)
		json_array_append_new(cores, core_json(replay, i));
	json_object_set_new(object, "cores", cores);
	json_object_set_new(object, "notes", notes_json(&trace->notes));
}
