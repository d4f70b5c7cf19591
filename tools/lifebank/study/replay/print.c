// SPDX-License-Identifier: GPL-2.0
/* A replay on standard output, for people or as JSON. */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/replay/result.h"

/* A longer name pushes its own row out, and not the whole table. */
#define WIDEST_CELL 40

static int characters(const char *text)
{
	int count = 0;

	for (; *text; text++)
		count += (*text & 0xc0) != 0x80;
	return count;
}

static void print_row(const char *const *cells, const int *width)
{
	for (int i = 0; i < RESULT_CELLS - 1; i++)
		printf("%s%*s", cells[i], MAX(width[i] - characters(cells[i]), 0) + 2, "");
	puts(cells[RESULT_CELLS - 1]);
}

static void print_table(const struct replay *replay)
{
	char *cells[RESULT_CELLS + 1];
	int width[RESULT_CELLS];

	for (int i = 0; i < RESULT_CELLS; i++)
		width[i] = characters(result_header[i]);
	for (int core = 0; core < replay->cores; core++) {
		result_cells(replay, core, cells);
		for (int i = 0; i < RESULT_CELLS; i++)
			width[i] = MAX(width[i], MIN(characters(cells[i]), WIDEST_CELL));
		result_cells_free(cells);
	}
	print_row(result_header, width);
	for (int core = 0; core < replay->cores; core++) {
		result_cells(replay, core, cells);
		print_row((const char *const *)cells, width);
		result_cells_free(cells);
	}
}

static void print_line(const char *before, const char *text)
{
	char *safe = printable(text);

	printf("%s%s\n", before, safe);
	free(safe);
}

void replay_print(const struct replay *replay)
{
	const struct text *text = replay->log->text;
	struct notes lines = { 0 };
	bool good;
	char *verdict = result_verdict(replay, &good);

	print_line("", text->name);
	result_describe(replay, &lines);
	for (int i = 0; i < lines.count; i++)
		print_line("  ", lines.line[i]);
	puts("\nAssumed:");
	for (int i = 0; i < text->notes.count; i++)
		print_line("  - ", text->notes.line[i]);
	puts("  - the model's constants; vendors do not publish theirs, so this is an estimate\n");
	print_table(replay);
	print_line("\n", verdict);
	notes_free(&lines);
	free(verdict);
}

static json_t *columns_json(const struct log_core *core)
{
	json_t *json = json_object();

	for (int i = 0; i < LOG_QUANTITIES; i++)
		json_object_set_new(json, quantity_names[i],
				    core->column[i] ? json_text(core->column[i]) : json_null());
	return json;
}

static json_t *core_json(const struct replay *replay, int index)
{
	json_t *json = json_object(), *ages = json_object(), *shares = json_object();
	const struct lb_account *account = &replay->core[index].account;
	const struct lb_config *config = replay->options.config;
	struct result result = result_of(replay, index);

	json_object_set_new(json, "name", json_text(replay->log->core[index].name));
	json_put_number(json, "elapsed_s", result.elapsed_s);
	json_put_number(json, "age_s", result.age_s);
	json_put_number(json, "balance_s", result.balance_s);
	json_put_number(json, "blind_s", account->bank.totals.blind_ns / 1e9);
	json_put_number(json, "mean_rate", result.rate);
	json_put_number(json, "projected_life_s", result.life_s);
	json_put_number(json, "equivalent_temp_c", result.equivalent_c);
	json_put_number(json, "peak_temp_c", replay->core[index].peak_c);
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
	json_object_set_new(json, "columns", columns_json(&replay->log->core[index]));
	return json;
}

void replay_print_json(const struct replay *replay)
{
	json_t *json = json_object(), *cores = json_array(), *notes = json_array();
	const struct lb_config *config = replay->options.config;
	const struct log *log = replay->log;
	bool good;
	char *verdict = result_verdict(replay, &good);

	json_object_set_new(json, "format", json_string(log->format->name));
	json_object_set_new(json, "model", json_string(lb_model_names[config->settings.model]));
	json_put_number(json, "qual_temp_c", config->settings.qual_temp_mc / 1e3);
	json_put_number(json, "design_life_s", config->settings.design_life_days * SECONDS_PER_DAY);
	json_put_number(json, "target_life_s", config->target_life_ns / 1e9);
	json_put_number(json, "income", ratio_to_double(config->income));
	json_object_set_new(json, "time_column",
			    log->stamped ? json_text(log->time_column) : json_null());
	json_object_set_new(json, "samples", json_integer(replay->frames));
	json_put_number(json, "interval_s", replay->usual_s);
	json_put_number(json, "span_s", replay->span_s);
	json_put_number(json, "gap_s", replay->gap_s);
	json_object_set_new(json, "meets_target", json_boolean(good));
	json_object_set_new(json, "verdict", json_text(verdict));
	for (int i = 0; i < replay->cores; i++)
		json_array_append_new(cores, core_json(replay, i));
	json_object_set_new(json, "cores", cores);
	for (int i = 0; i < log->text->notes.count; i++)
		json_array_append_new(notes, json_text(log->text->notes.line[i]));
	json_object_set_new(json, "notes", notes);
	print_json(json);
	free(verdict);
}
