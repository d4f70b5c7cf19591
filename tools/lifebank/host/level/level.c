// SPDX-License-Identifier: GPL-2.0
/* lifebank level: one levelling job in the foreground. */
#include <getopt.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

#include "command.h"
#include "host/level/level.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/util.h"

static const char usage[] =
	"Usage: lifebank level --cgroup PATH --cores N [OPTION...]\n"
	"       lifebank level --restore\n\n"
	"Keep a cgroup on N physical cores, and change which, so that all age alike.\n"
	"It runs until it is stopped, and then puts the cgroup's own CPUs back.\n\n"
	"  --cgroup PATH     under /sys/fs/cgroup, such as system.slice/db.service\n"
	"  --cores N         how many cores it gets, each with its SMT siblings\n"
	"  --method NAME     richest (default): the cores with the most life in hand\n"
	"                    round_robin: each in turn, which needs no module\n"
	"  --period SECONDS  time between choices (default 3600)\n"
	"  --cpus LIST       choose from these, not from the cgroup's own CPUs\n"
	"  --numa keep|any   stay on the nodes of the first choice (default), or not\n"
	"  --duration SECONDS  stop after this long\n"
	"  --dry-run         print the first choice, and change nothing\n"
	"  --restore         only put back the CPUs of jobs that were killed\n"
	"  --json            print a line of JSON for each move\n";

struct call {
	struct level_config config;
	double duration_s;
	bool configured, dry_run, restore, json;
};

static int parse(int argc, char **argv, struct call *call)
{
	static const char *const keys[] = {
		NULL, "cgroup", "cores", "method", "period_s", "cpus", "numa",
	};
	static const struct option options[] = {
		{ "cgroup", required_argument, NULL, 1 }, { "cores", required_argument, NULL, 2 },
		{ "method", required_argument, NULL, 3 }, { "period", required_argument, NULL, 4 },
		{ "cpus", required_argument, NULL, 5 }, { "numa", required_argument, NULL, 6 },
		{ "duration", required_argument, NULL, 'd' }, { "dry-run", no_argument, NULL, 'n' },
		{ "restore", no_argument, NULL, 'r' }, { "json", no_argument, NULL, 'j' }, {}
	};
	const char *fault;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == '?')
			return EXIT_USAGE;
		if (option == 'd' && option_number("--duration", optarg, 0, 1e9, &call->duration_s))
			return EXIT_USAGE;
		call->configured |= option != 'r' && option != 'j';
		call->dry_run |= option == 'n';
		call->restore |= option == 'r';
		call->json |= option == 'j';
		if (option >= (int)ARRAY_SIZE(keys))
			continue;
		fault = level_set(&call->config, keys[option], optarg);
		if (fault)
			return usage_error("--%s %s: %s", options[option - 1].name, optarg, fault);
	}
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	if (call->restore)
		return call->configured ? usage_error("--restore takes no option but --json") : 0;
	fault = level_check(&call->config);
	return fault ? usage_error("%s", fault) : 0;
}

static void print_move(const struct call *call, const struct cpu_mask *cpus)
{
	char *list = cpu_mask_text(cpus), *name = printable(call->config.cgroup), clock[32];
	time_t now = time(NULL);

	if (call->json) {
		json_t *move = json_pack("{s:I, s:o, s:s}", "time_s", (json_int_t)now, "cgroup",
					 json_text(call->config.cgroup), "cpus", list);

		json_dumpf(move, stdout, JSON_ENSURE_ASCII);
		putchar('\n');
		json_decref(move);
	} else {
		strftime(clock, sizeof(clock), "%F %T", localtime(&now));
		printf("%s  %s %s on %s %s\n", clock, name, call->dry_run ? "would run" : "runs",
		       cpu_noun(list), list);
	}
	fflush(stdout);
	free(name);
	free(list);
}

static void block_stops(sigset_t *stops)
{
	struct sigaction hangup;

	sigemptyset(stops);
	sigaddset(stops, SIGINT);
	sigaddset(stops, SIGPIPE);
	sigaddset(stops, SIGQUIT);
	sigaddset(stops, SIGTERM);
	/* A blocked signal arrives even if it is ignored, which would defeat nohup. */
	if (sigaction(SIGHUP, NULL, &hangup) || hangup.sa_handler != SIG_IGN)
		sigaddset(stops, SIGHUP);
	sigprocmask(SIG_BLOCK, stops, NULL);
}

/* False if a signal in @stops came first. */
static bool wait_for(double seconds, const sigset_t *stops)
{
	struct timespec time = { seconds, fmod(seconds, 1) * 1e9 };

	return sigtimedwait(stops, NULL, &time) < 0;
}

/* What is wrong at the start is the caller's mistake. Later, it may be a service restarting. */
static int run_job(const struct call *call)
{
	double end_s = now_s() + call->duration_s, tick_s = fmin(1, call->config.period_s / 4);
	struct leveller *job = level_start(&call->config);
	sigset_t stops;
	bool started;

	block_stops(&stops);
	started = level_tick(job) >= 0;
	if (started)
		print_move(call, level_cpus(job));
	while (started && wait_for(fmax(0, fmin(tick_s, end_s - now_s())), &stops) &&
	       now_s() < end_s) {
		if (level_tick(job) > 0)
			print_move(call, level_cpus(job));
	}
	return level_stop(job) || !started ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int run_level(int argc, char **argv)
{
	struct call call = { .config = LEVEL_DEFAULTS, .duration_s = INFINITY };
	struct cpu_mask cpus;
	int restored;

	if (parse(argc, argv, &call))
		return EXIT_USAGE;
	if (call.dry_run) {
		if (level_preview(&call.config, &cpus))
			return EXIT_FAILURE;
		print_move(&call, &cpus);
		return EXIT_SUCCESS;
	}

	restored = level_recover();
	if (!call.restore)
		return run_job(&call);
	if (call.json && restored >= 0)
		print_json(json_pack("{s:i}", "restored", restored));
	else if (!restored)
		puts("Nothing to put back.");
	return restored < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(level, "rotate a cgroup's work over the cores", usage, run_level)
