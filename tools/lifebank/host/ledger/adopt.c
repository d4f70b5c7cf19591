// SPDX-License-Identifier: GPL-2.0
/* lifebank adopt: the operator says whose the records are that fit no core. */
#include <getopt.h>
#include <stdio.h>
#include <unistd.h>

#include "command.h"
#include "host/ledger/live.h"
#include "host/ledger/store.h"
#include "lib/output.h"
#include "lib/util.h"

static const char usage[] =
	"Usage: lifebank adopt FILE [--record LIST] [--cpu LIST] [--json]\n"
	"       lifebank adopt FILE --list | --discard [--record LIST]\n"
	"\n"
	"Add the records in the ledger FILE that fit no core to the cores that started\n"
	"afresh, the first to the first in the order of their sockets, clusters and\n"
	"numbers. This cannot be undone while the module stays loaded. The daemon may\n"
	"keep running, and FILE as it was is kept beside it.\n"
	"\n"
	"  --list         only show those records, with their numbers, and those cores\n"
	"  --record LIST  only these records, as in 0-3,8\n"
	"  --cpu LIST     to the cores of these CPUs\n"
	"  --discard      drop the records, which are of a processor that has gone\n"
	"  --json         print JSON\n";

/**
 * struct adoption - one run of the command
 * @list: only show
 * @discard: drop the records
 * @json: print JSON
 * @numbers: of --record; empty for the default
 * @cpus: of --cpu; the same
 * @live: the module's cores
 * @file: the ledger
 * @records: those chosen, in order
 * @nr_records: how many
 * @cores: those of @live that are to get them, in order
 * @nr_cores: how many
 */
struct adoption {
	bool list, discard, json;
	struct cpu_mask numbers, cpus;
	struct ledger live;
	struct ledger_file file;
	struct ledger_core *records[LEDGER_MAX_CORES];
	int nr_records;
	struct ledger_core *cores[MAX_CPUS];
	int nr_cores;
};

static int choose_records(struct adoption *run)
{
	const struct ledger *stored = &run->file.ledger;
	int number = cpu_mask_next(&run->numbers, stored->nr_cores);
	bool named = cpu_mask_count(&run->numbers);

	if (number >= 0)
		return report("%s has no record %d; see --list", run->file.path, number);
	for (u32 i = 0; i < stored->nr_cores; i++) {
		struct ledger_core *record = &stored->cores[i];

		if (cpu_mask_has(&run->numbers, i) && record->twin)
			return report("record %u is that of CPU %d", i, record->twin->facts.cpu);
		if (named ? cpu_mask_has(&run->numbers, i) :
		    run->list ? !record->twin : record->flags & CORE_STRAY)
			run->records[run->nr_records++] = record;
	}
	sort_cores(run->records, run->nr_records);
	return 0;
}

static int choose_cores(struct adoption *run)
{
	struct cpu_mask firsts = {};
	struct ledger_core *core;
	int cpu;

	for_each_cpu(cpu, &run->cpus) {
		core = live_core_of(&run->live, cpu);
		if (!core)
			return -1;
		cpu_mask_set(&firsts, core->facts.cpu);
	}
	for_each_record(core, &run->live) {
		if (cpu_mask_count(&firsts) ? cpu_mask_has(&firsts, core->facts.cpu) :
					      core_started_afresh(core))
			run->cores[run->nr_cores++] = core;
	}
	sort_cores(run->cores, run->nr_cores);
	return 0;
}

static json_t *list_cores(const struct adoption *run, const char *key,
			  struct ledger_core *const *cores, int count, bool stored)
{
	json_t *list = json_array();

	if (!run->json && count)
		printf("%-6s %6s %7s %4s %14s %14s  model\n", key, "socket", "cluster", "core",
		       "history", "age");
	for (int i = 0; i < count; i++) {
		const struct ledger_core *core = cores[i];
		const struct lb_core_id *id = &core->record.id;
		int number = stored ? core - run->file.ledger.cores : core->facts.cpu;
		double age_s = core->record.totals.age_ns[LB_POOLED] / 1e9;
		char *model = printable(core->facts.model);

		json_array_append_new(list, json_pack("{s:i, s:I, s:I, s:I, s:f, s:f, s:o}",
			key, number, "socket", (json_int_t)id->package,
			"cluster", (json_int_t)id->group, "core", (json_int_t)id->core,
			"history_s", core_history_ns(core) / 1e9, "age_s", age_s,
			"model", json_text(core->facts.model)));
		if (!run->json)
			printf("%-6d %6u %7u %4u %14s %14s  %s\n", number, id->package, id->group,
			       id->core, human_time(core_history_ns(core) / 1e9),
			       human_time(age_s), model);
		free(model);
	}
	return list;
}

static void list(const struct adoption *run)
{
	json_t *records = list_cores(run, "record", run->records, run->nr_records, true);
	json_t *cores = list_cores(run, "cpu", run->cores, run->nr_records ? run->nr_cores : 0,
				   false);
	json_t *json = json_pack("{s:o, s:o}", "records", records, "cores", cores);

	if (run->json) {
		print_json(json);
		return;
	}
	if (!run->nr_records)
		puts("Every record has its core.");
	json_decref(json);
}

/* Make @record what the module must restore in place of what it has restored into @core. */
static void take_in(struct ledger_core *record, const struct ledger_core *core)
{
	struct lb_totals *sum = &record->record.totals, more;
	u8 bytes[LB_RECORD_MAX_BYTES];
	struct lb_record whole;

	live_read_restored(core, &more);
	whole = core_history_ns(core) > core_history_ns(record) ? core->record : record->record;
	for (int i = 0; i < LB_BUDGETS; i++)
		whole.totals.age_ns[i] = lb_add(sum->age_ns[i], more.age_ns[i]);
	whole.totals.earned_ns = lb_add(sum->earned_ns, more.earned_ns);
	whole.totals.counted_ns = lb_add(sum->counted_ns, more.counted_ns);
	whole.totals.blind_ns = lb_add(sum->blind_ns, more.blind_ns);
	whole.debt_ns = lb_add(record->record.debt_ns, core->record.debt_ns);
	whole.session = 0;
	core_set_record(record, bytes, lb_record_encode(&whole, bytes));

	if (record->mission && core->mission) {
		struct lb_mission restored = core->mission->mission;

		lb_mission_shrink(&restored, core->mission->restored_ns);
		lb_mission_merge(&record->mission->mission, &restored);
		record->mission->session = 0;
	} else if (!record->mission && core->twin) {
		record->mission = core->twin->mission;
		core->twin->mission = NULL;
	}
	core_renumber(record, core->record.id);
	record->facts = core->facts;
	record->flags = 0;
}

/* The records that stay move up, so their twins are told where to. */
static void drop(struct adoption *run, const struct cpu_mask *numbers)
{
	struct ledger *stored = &run->file.ledger;
	struct ledger_core *record;

	for (int i = stored->nr_cores - 1; i >= 0; i--) {
		if (cpu_mask_has(numbers, i))
			ledger_drop_core(stored, &stored->cores[i]);
	}
	for_each_record(record, stored) {
		if (record->twin)
			record->twin->twin = record;
	}
	if (count_records(stored, !core->twin))
		return;
	for_each_record(record, stored)
		record->flags &= ~CORE_AFRESH;
}

static void edit(struct adoption *run)
{
	struct ledger_core *first = run->file.ledger.cores;
	struct cpu_mask dropped = {};

	for (int i = 0; i < run->nr_records; i++) {
		struct ledger_core *record = run->records[i], *core = run->cores[i];

		if (run->discard) {
			cpu_mask_set(&dropped, record - first);
			continue;
		}
		take_in(record, core);
		if (core->twin) {
			cpu_mask_set(&dropped, core->twin - first);
			core->twin->twin = NULL;
		}
		core->waiting = false;
		record->twin = core;
	}
	drop(run, &dropped);
}

/* The ledger is written first: however this is cut short, no record is then added twice. */
static int adopt(struct adoption *run)
{
	struct ledger_file *file = &run->file;
	const char *verb = run->discard ? "discarded" : "adopted";

	if (!run->nr_records)
		return report("no record in %s has lost its core; see --list", file->path);
	if (!run->discard && run->nr_records != run->nr_cores)
		return report("there are %d records for %d cores: see --list, and choose with %s",
			      run->nr_records, run->nr_cores, "--record and --cpu");
	if (live_restore(&run->live, file->path) < 0 || store_set_aside(file, verb))
		return -1;
	edit(run);
	if (store_write(file->path, &file->ledger, NULL) ||
	    live_restore(&run->live, file->path) < 0 ||
	    live_merge(&run->live, &file->ledger, file->path) ||
	    store_write(file->path, &file->ledger, file))
		return -1;
	if (run->json)
		print_json(json_pack("{s:i}", verb, run->nr_records));
	else
		printf("%s %d record%s.\n", run->discard ? "Discarded" : "Adopted", run->nr_records,
		       run->nr_records == 1 ? "" : "s");
	return 0;
}

static int open_and_adopt(struct adoption *run, const char *path)
{
	struct notes news = {};

	if (store_read(&run->file, path))
		return report("%s %s", path, run->file.why);
	if (live_read(&run->live))
		return -1;
	ledger_match(&run->live, &run->file.ledger, &news);
	notes_free(&news);
	if (choose_records(run) || choose_cores(run))
		return -1;
	if (!run->list)
		return adopt(run);
	list(run);
	return 0;
}

static int parse_list(const char *option, struct cpu_mask *mask)
{
	if (cpu_mask_parse(mask, optarg) || !cpu_mask_count(mask))
		return usage_error("%s: '%s' is not a list such as 0-3,8", option, optarg);
	return 0;
}

static int parse(struct adoption *run, int argc, char **argv)
{
	static const struct option options[] = {
		{ "record", required_argument, NULL, 'r' },
		{ "cpu", required_argument, NULL, 'c' },
		{ "list", no_argument, NULL, 'l' },
		{ "discard", no_argument, NULL, 'd' },
		{ "json", no_argument, NULL, 'j' },
		{ 0 }
	};
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == '?' || (option == 'r' && parse_list("--record", &run->numbers)) ||
		    (option == 'c' && parse_list("--cpu", &run->cpus)))
			return EXIT_USAGE;
		run->list |= option == 'l';
		run->discard |= option == 'd';
		run->json |= option == 'j';
	}
	if (run->discard && (run->list || cpu_mask_count(&run->cpus)))
		return usage_error("--discard goes with neither --list nor --cpu");
	return argc - optind == 1 ? 0 : usage_error("name one ledger file");
}

static int run_adopt(int argc, char **argv)
{
	struct adoption *run = xcalloc(1, sizeof(*run));
	int status = parse(run, argc, argv);
	int lock = status ? -1 : store_lock(argv[optind]);

	if (!status && (lock < 0 || open_and_adopt(run, argv[optind])))
		status = EXIT_FAILURE;
	if (lock >= 0)
		close(lock);
	ledger_free(&run->live);
	store_close(&run->file);
	free(run);
	return status;
}

DEFINE_COMMAND(adopt, "give cores the ledger's records that fit none", usage, run_adopt)
