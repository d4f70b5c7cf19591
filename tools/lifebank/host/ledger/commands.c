// SPDX-License-Identifier: GPL-2.0
/* lifebank save and lifebank restore: the ledger by hand. */
#include <getopt.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command.h"
#include "host/ledger/live.h"
#include "host/ledger/store.h"
#include "lib/output.h"

struct call {
	const char *path;
	bool json;
};

static int parse_call(struct call *call, int argc, char **argv)
{
	if (parse_json_option(argc, argv, &call->json))
		return EXIT_USAGE;
	call->path = argv[optind];
	return argc - optind == 1 ? 0 : usage_error("name one ledger file");
}

/* @here of @live's cores have a record in @stored. */
static void print_result(const struct call *call, const char *verb, int here,
			 const struct ledger *live, const struct ledger *stored)
{
	int strays = count_records(stored, core->flags & CORE_STRAY);
	int waiting = count_records(live, core->waiting);
	int absent = stored->nr_cores - here - strays, fresh = live->nr_cores - here - waiting;

	if (call->json) {
		print_json(json_pack("{s:o, s:i, s:i, s:i, s:i, s:i, s:b, s:I}",
				     "file", json_text(call->path), "cores", here,
				     "absent_cores", absent, "fresh_cores", fresh,
				     "waiting_cores", waiting, "stray_records", strays,
				     "provisional", stored->provisional,
				     "saved_at_s", (json_int_t)stored->saved_at_s));
		return;
	}
	printf("%s %d core%s", verb, here, here == 1 ? "" : "s");
	if (absent)
		printf("; %d more in the ledger %s absent now", absent, absent == 1 ? "is" : "are");
	if (strays)
		printf("; %d record%s no core", strays, strays == 1 ? " fits" : "s fit");
	if (fresh)
		printf("; %d start%s afresh", fresh, fresh == 1 ? "s" : "");
	puts(".");
}

static int refuse(const struct ledger_file *file)
{
	struct ledger_file previous;

	report("%s %s", file->path, file->why);
	if (!store_read_previous(&previous, file->path) && file->err != -EPROTONOSUPPORT)
		report("the previous copy is sound: run 'lifebank restore %s'", previous.path);
	store_close(&previous);
	return -1;
}

/* An empty file, as mktemp makes, has nothing to lose; beside a previous copy it is damage. */
static bool is_vacant(const struct ledger_file *file)
{
	struct ledger_file previous;
	bool alone;

	if (file->err != -EBADMSG || file->size)
		return file->err == -ENOENT;
	alone = store_read_previous(&previous, file->path) == -ENOENT;
	store_close(&previous);
	return alone;
}

static int save_over(const struct call *call, struct ledger *live, struct ledger_file *file)
{
	if ((file->err && !is_vacant(file) && refuse(file)) ||
	    live_match(live, &file->ledger, file->path))
		return report("%s is left as it is: move it away, or name another file", file->path);
	if (live_merge(live, &file->ledger, file->path) ||
	    store_write(file->path, &file->ledger, file))
		return -1;
	print_result(call, "Saved", count_records(live, !core->waiting), live, &file->ledger);
	return 0;
}

/* A pipe has no past to keep, and may well be standard output. */
static int save_to_stream(const char *path, struct ledger *live)
{
	struct ledger ledger = {};
	int err = live_merge(live, &ledger, path) ?: store_write(path, &ledger, NULL);

	ledger_free(&ledger);
	return err;
}

static int save_to_file(const struct call *call)
{
	int lock = store_lock(call->path), err;
	struct ledger_file file;
	struct ledger live;

	if (lock < 0)
		return -1;
	store_read(&file, call->path);
	err = live_read(&live) ?: save_over(call, &live, &file);
	ledger_free(&live);
	store_close(&file);
	close(lock);
	return err;
}

static int run_save(int argc, char **argv)
{
	struct ledger live = {};
	struct stat info;
	struct call call;
	int err;

	if (parse_call(&call, argc, argv))
		return EXIT_USAGE;
	if (!stat(call.path, &info) && (S_ISFIFO(info.st_mode) || S_ISCHR(info.st_mode)))
		err = live_read(&live) ?: save_to_stream(call.path, &live);
	else
		err = save_to_file(&call);
	ledger_free(&live);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int restore(const struct call *call, struct ledger *live, struct ledger_file *file)
{
	bool strays = live_match(live, &file->ledger, file->path);
	int here = count_records(live, core->twin);

	if (strays && !here)
		return report("nothing is restored: this processor starts afresh");
	if (live_restore(live, file->path) < 0)
		return -1;
	print_result(call, "Restored", here, live, &file->ledger);
	return 0;
}

static int run_restore(int argc, char **argv)
{
	struct ledger live = {};
	struct ledger_file file;
	struct call call;
	int err;

	if (parse_call(&call, argc, argv))
		return EXIT_USAGE;
	if (store_read(&file, call.path))
		err = refuse(&file);
	else
		err = live_read(&live) ?: restore(&call, &live, &file);
	ledger_free(&live);
	store_close(&file);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(save, "write the ledger to a file",
	       "Usage: lifebank save FILE [--json]\n\n"
	       "Write each core's ages, balance, learned profile and mission profile to FILE,\n"
	       "atomically. What FILE held becomes FILE.prev, and cores that are absent now keep\n"
	       "their records. A file that is damaged, newer, for another processor, or that\n"
	       "holds more history than the module does, is left as it is.\n\n"
	       "  --json  print JSON\n",
	       run_save)

DEFINE_COMMAND(restore, "give the module a saved ledger",
	       "Usage: lifebank restore FILE [--json]\n\n"
	       "Add the history in FILE to what the module has counted since it loaded.\n"
	       "Restoring twice counts once. A ledger that is damaged, newer or for another\n"
	       "processor is refused.\n\n"
	       "  --json  print JSON\n",
	       run_restore)
