// SPDX-License-Identifier: GPL-2.0
/* Metrics for node_exporter's textfile collector, and `lifebank metrics`. */
#include <getopt.h>
#include <math.h>
#include <string.h>

#include "command.h"
#include "host/daemon/config.h"
#include "host/metrics/metrics.h"
#include "lib/atomic_file.h"

/*
 * Anyone may read the file, and fine-grained wear is a power side channel. So
 * times are cut to seconds and temperatures to degrees, projections are made
 * from what is left, and the rest of the last sample stays out.
 */
static void coarsen(struct machine_core *core)
{
	core->balance_s = trunc(core->balance_s);
	core->debt_s = trunc(core->debt_s);
	core->age_s = trunc(core->age_s);
	core->counted_s = trunc(core->counted_s);
	core->blind_s = trunc(core->blind_s);
	core->boost_s = trunc(core->boost_s);
	core->temp_c = round(core->temp_c);
}

static void print_metrics(FILE *out, struct machine *machine, const struct metrics_options *options)
{
	struct machine_core *core;

	for_each_core(core, machine)
		coarsen(core);
	metrics_print_host(out, machine, options);
	if (!options->summary)
		metrics_print_cores(out, machine);
}

static int write_file(const char *path, struct machine *machine,
		      const struct metrics_options *options)
{
	struct atomic_file file;

	/* node_exporter runs as another user, whatever umask our service has. */
	if (atomic_file_open_exact(&file, path, 0644))
		return -1;
	file.transient = true;
	print_metrics(file.stream, machine, options);
	return atomic_file_commit(&file);
}

int metrics_write(const char *path, const struct metrics_options *options)
{
	struct machine machine;
	int err = machine_snapshot(&machine);

	if (!err && !strcmp(path, "-"))
		print_metrics(stdout, &machine, options);
	else if (!err)
		err = write_file(path, &machine, options);
	machine_free(&machine);
	return err;
}

static const char usage[] =
	"Usage: lifebank metrics [--summary] [FILE]\n"
	"\n"
	"Write Prometheus metrics to FILE, whole or not at all, or to standard output.\n"
	"node_exporter's textfile collector reads files whose names end in .prom; on\n"
	"Debian, give /var/lib/prometheus/node-exporter/lifebank.prom.\n"
	"\n"
	"Without root, balance and age are in whole hours and temperatures are left out.\n"
	"\n"
	"  --summary  only the series of the whole machine, and none for each core\n";

static int run(int argc, char **argv)
{
	static const struct option known[] = { { "summary", no_argument, NULL, 's' }, {} };
	struct metrics_options options = {};
	struct daemon_config config;
	const char *path;
	int option, err;

	while ((option = next_option(argc, argv, known)) != -1) {
		if (option != 's')
			return EXIT_USAGE;
		options.summary = true;
	}
	if (argc - optind > 1)
		return usage_error("give one file at most");
	path = optind < argc ? argv[optind] : "-";
	if (!*path)
		return usage_error("the file's name is empty");

	/* A mistake in it is reported, and costs only the ledger's series. */
	daemon_config_load(&config, NULL);
	options.summary |= config.metrics_summary;
	options.ledger = config.ledger;
	options.save_interval_s = config.save_interval_s;
	err = metrics_write(path, &options);
	daemon_config_free(&config);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(metrics, "write Prometheus metrics for node_exporter", usage, run)
