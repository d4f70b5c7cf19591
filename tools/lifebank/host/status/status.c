// SPDX-License-Identifier: GPL-2.0
/* lifebank status: what the bank holds. */
#include <getopt.h>
#include <limits.h>
#include <string.h>

#include "command.h"
#include "host/bpf/cgroup_report.h"
#include "host/status/judge.h"
#include "host/status/view.h"
#include "lib/output.h"

static json_t *json_id(int id)
{
	return id < 0 ? json_null() : json_integer(id);
}

static json_t *json_word(const char *word)
{
	return *word ? json_text(word) : json_null();
}

static json_t *cpus_json(const struct machine_core *core)
{
	json_t *cpus = json_array();
	int cpu;

	for_each_cpu(cpu, &core->cpus)
		json_array_append_new(cpus, json_integer(cpu));
	return cpus;
}

static json_t *mechanisms_json(const struct machine_core *core)
{
	json_t *ages = json_object();

	for (int i = 0; i < LB_MECHANISMS; i++)
		json_put_number(ages, lb_mechanism_names[i], core->mechanism_age_s[i]);
	return ages;
}

/* The keys are the names of the fields. */
#define put(json, from, field, convert) json_object_set_new(json, #field, convert((from)->field))

static json_t *core_json(const struct machine *machine, const struct machine_core *core)
{
	json_t *json = json_object();

	put(json, core, cpu, json_integer);
	json_object_set_new(json, "cpus", cpus_json(core));
	put(json, core, package_id, json_id);
	put(json, core, core_id, json_id);
	put(json, core, online, json_boolean);
	put(json, core, state, json_word);
	put(json, core, balance_s, json_number);
	put(json, core, age_s, json_number);
	json_object_set_new(json, "mechanism_age_s", mechanisms_json(core));
	put(json, core, debt_s, json_number);
	put(json, core, counted_s, json_number);
	put(json, core, blind_s, json_number);
	put(json, core, coarse, json_boolean);
	json_put_number(json, "projected_life_s", machine_projected_life_s(machine, core));
	put(json, core, sensor, json_word);
	put(json, core, temp_c, json_number);
	put(json, core, rate, json_number);
	put(json, core, busy, json_number);
	put(json, core, freq_mhz, json_number);
	put(json, core, voltage_v, json_number);
	put(json, core, voltage_source, json_word);
	put(json, core, cap_mhz, json_number);
	put(json, core, enforced, json_boolean);
	put(json, core, limited_by, json_word);
	put(json, core, sleep_guarded, json_boolean);
	put(json, core, qual_freq_mhz, json_number);
	put(json, core, qual_voltage_v, json_number);
	put(json, core, boost_kind, json_word);
	put(json, core, base_freq_mhz, json_number);
	put(json, core, boost_on, json_boolean);
	put(json, core, boosting, json_boolean);
	put(json, core, boost_s, json_number);
	return json;
}

static json_t *status_json(const struct machine *machine)
{
	json_t *json = json_object(), *cores = json_array();
	const struct machine_core *core;

	put(json, machine, policy, json_word);
	put(json, machine, enforce, json_word);
	put(json, machine, model, json_word);
	put(json, machine, budget, json_word);
	put(json, machine, boost, json_word);
	put(json, machine, qual_temp_c, json_number);
	put(json, machine, max_temp_c, json_number);
	put(json, machine, design_life_s, json_number);
	put(json, machine, target_life_s, json_number);
	put(json, machine, income, json_number);
	for_each_core(core, machine)
		json_array_append_new(cores, core_json(machine, core));
	json_object_set_new(json, "cores", cores);
	judge(machine, json);
	json_object_set_new(json, "notes", view_notes(machine));
	return json;
}

static void print_status(struct machine *machine)
{
	json_t *notes = view_notes(machine);

	view_drop_unused(machine);
	view_settings(stdout, machine);
	view_machine(stdout, machine);
	putchar('\n');
	view_cores(stdout, machine, INT_MAX);
	putchar('\n');
	judge(machine, NULL);
	putchar('\n');
	for (size_t i = 0; i < json_array_size(notes); i++)
		puts(json_string_value(json_array_get(notes, i)));
	json_decref(notes);
}

static int status_by_core(bool json)
{
	struct machine machine;

	if (machine_snapshot(&machine))
		return EXIT_FAILURE;
	if (json)
		print_json(status_json(&machine));
	else
		print_status(&machine);
	machine_free(&machine);
	return EXIT_SUCCESS;
}

static int run_status(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "by", required_argument, NULL, 'b' },
		{}
	};
	const char *by = "core";
	bool json = false;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'j')
			json = true;
		else if (option == 'b')
			by = optarg;
		else
			return EXIT_USAGE;
	}
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	if (!strcmp(by, "core"))
		return status_by_core(json);
	if (!strcmp(by, "cgroup"))
		return cgroup_report(json);
	return usage_error("--by: '%s' is neither core nor cgroup", by);
}

DEFINE_COMMAND(status, "what the bank holds",
	       "Usage: lifebank status [--by core|cgroup] [--json]\n\n"
	       "Show each physical core's temperature, frequency, cap, rate of wear (1 at the\n"
	       "qualification point), age, balance, and whole life at its mean rate so far;\n"
	       "then whether the target life is met, by what margin, and with what caveats.\n"
	       "Users other than root see ages and balances in whole hours, and no margin.\n\n"
	       "  --by core|cgroup  list cores (default), or the cgroups that spent the life;\n"
	       "                    that needs 'lifebank bpf attach --cgroups'\n"
	       "  --json            print JSON\n",
	       run_status)
