// SPDX-License-Identifier: GPL-2.0
/*
 * Metrics for node_exporter's textfile collector, and `lifebank metrics`.
 *
 * All are gauges. An age steps back when a ledger is restored after a crash; in
 * a counter, Prometheus would take that for a reset and add the whole age again.
 */
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "command.h"
#include "host/machine.h"
#include "host/metrics.h"
#include "lib/atomic_file.h"
#include "lib/output.h"
#include "lib/util.h"

#define HZ_PER_MHZ 1e6

/* All that the file says of a core in numbers. NAN leaves a series out. */
struct figures {
	double balance_s, debt_s, age_s, counted_s, blind_s, projected_life_s;
	double temp_c, cap_hz, qual_freq_hz, enforced;
	double mechanism_age_s[LB_MECHANISMS];
};

#define FIGURE(field) offsetof(struct figures, field)

static const struct {
	const char *name;
	size_t offset;
	const char *help;
} core_gauges[] = {
	{ "core_balance_seconds", FIGURE(balance_s), "Life in hand; negative when overdrawn." },
	{ "core_debt_seconds", FIGURE(debt_s), "Overdraft being repaid over the remaining life." },
	{ "core_age_seconds", FIGURE(age_s), "Life used, by the wear model's estimate." },
	{ "core_counted_seconds", FIGURE(counted_s), "Time online with a believable temperature." },
	{ "core_blind_seconds", FIGURE(blind_s), "Time online without a believable temperature." },
	{ "core_projected_life_seconds", FIGURE(projected_life_s),
	  "Whole life at the mean rate of wear so far." },
	{ "core_temperature_celsius", FIGURE(temp_c), "Temperature; absent while blind." },
	{ "core_cap_hertz", FIGURE(cap_hz), "Highest frequency that the policy allows." },
	{ "core_qualification_frequency_hertz", FIGURE(qual_freq_hz),
	  "Frequency of the qualification point." },
	{ "core_enforced", FIGURE(enforced), "1 where caps apply to the core." },
};

static const char *const limiters[] = { "none", "lifebank", "other", "hardware", NULL };

/*
 * Anyone may read the file, and fine-grained wear is a power side channel. So
 * times are cut to seconds and temperatures to degrees, the projection is made
 * from what is left, and the rest of the last sample stays out.
 */
static struct figures public_figures(const struct machine *machine, struct machine_core core)
{
	struct figures figures;

	core.age_s = trunc(core.age_s);
	core.counted_s = trunc(core.counted_s);
	figures = (struct figures){
		.balance_s = trunc(core.balance_s),
		.debt_s = trunc(core.debt_s),
		.age_s = core.age_s,
		.counted_s = core.counted_s,
		.blind_s = trunc(core.blind_s),
		.projected_life_s = trunc(machine_projected_life_s(machine, &core)),
		.temp_c = round(core.temp_c),
		.cap_hz = round(core.cap_mhz * HZ_PER_MHZ),
		.qual_freq_hz = round(core.qual_freq_mhz * HZ_PER_MHZ),
		.enforced = core.enforced,
	};
	for (int i = 0; i < LB_MECHANISMS; i++) {
		bool used = machine->mechanism_weight[i] > 0 || core.mechanism_age_s[i] > 0;

		figures.mechanism_age_s[i] = used ? trunc(core.mechanism_age_s[i]) : NAN;
	}
	return figures;
}

static void print_family(FILE *out, const char *name, const char *help)
{
	fprintf(out, "# HELP lifebank_%s %s\n# TYPE lifebank_%s gauge\n", name, help, name);
}

/* One byte that is not UTF-8 would make the collector drop the whole file. */
static void print_label(FILE *out, char before, const char *name, const char *value)
{
	char *safe = printable(value);

	fprintf(out, "%c%s=\"", before, name);
	for (const char *c = safe; *c; c++) {
		if (*c == '"' || *c == '\\')
			fputc('\\', out);
		fputc(*c, out);
	}
	fputc('"', out);
	free(safe);
}

/* @labels holds names and values in turn, and then NULL. */
static void print_series(FILE *out, const char *name, const char *const *labels, double value)
{
	if (!isfinite(value))
		return;
	fprintf(out, "lifebank_%s", name);
	for (int i = 0; labels[i]; i += 2)
		print_label(out, i ? ',' : '{', labels[i], labels[i + 1]);
	/* Adding 0 turns -0 into 0. */
	fprintf(out, "%s %.15g\n", labels[0] ? "}" : "", value + 0.0);
}

#define LABELS(...) ((const char *const []){ __VA_ARGS__, NULL })

struct number_text {
	char text[12];
};

/* An empty label is no label to Prometheus. */
static struct number_text number_text(int number)
{
	struct number_text out = {};

	if (number >= 0)
		snprintf(out.text, sizeof(out.text), "%d", number);
	return out;
}

#define id_text(number) (number_text(number).text)

static void print_gauge(FILE *out, const char *name, double value, const char *help)
{
	print_family(out, name, help);
	print_series(out, name, LABELS(NULL), value);
}

static void print_settings(FILE *out, const struct machine *machine)
{
	print_family(out, "info", "The version of lifebank, and the module's settings.");
	print_series(out, "info", LABELS("version", LIFEBANK_VERSION, "policy", machine->policy,
					 "enforce", machine->enforce, "model", machine->model,
					 "budget", machine->budget), 1);
	print_gauge(out, "snapshot_timestamp_seconds", time(NULL),
		    "When these metrics were written, in Unix time.");
	print_gauge(out, "design_life_seconds", machine->design_life_s,
		    "How long the processor lasts at its qualification point.");
	print_gauge(out, "target_life_seconds", machine->target_life_s,
		    "How long the processor has to last.");
	print_gauge(out, "qualification_temperature_celsius", machine->qual_temp_c,
		    "Temperature of the qualification point.");
}

static void print_identities(FILE *out, const struct machine *machine)
{
	const struct machine_core *core;

	print_family(out, "core_info", "A physical core, named by its lowest CPU, and its sensor.");
	for_each_core(core, machine) {
		char *cpus = cpu_mask_text(&core->cpus);

		print_series(out, "core_info",
			     LABELS("cpu", id_text(core->cpu), "cpus", cpus,
				    "package", id_text(core->package_id),
				    "core", id_text(core->core_id), "sensor", core->sensor), 1);
		free(cpus);
	}
}

static void print_figures(FILE *out, const struct machine *machine, const struct figures *figures)
{
	for (size_t g = 0; g < ARRAY_SIZE(core_gauges); g++) {
		print_family(out, core_gauges[g].name, core_gauges[g].help);
		for (int i = 0; i < machine->nr_cores; i++)
			print_series(out, core_gauges[g].name,
				     LABELS("cpu", id_text(machine->cores[i].cpu)),
				     *(const double *)((const void *)&figures[i] +
						       core_gauges[g].offset));
	}
	print_family(out, "core_mechanism_age_seconds", "Age by one wear mechanism's own clock.");
	for (int i = 0; i < machine->nr_cores; i++)
		for (int m = 0; m < LB_MECHANISMS; m++)
			print_series(out, "core_mechanism_age_seconds",
				     LABELS("cpu", id_text(machine->cores[i].cpu),
					    "mechanism", lb_mechanism_names[m]),
				     figures[i].mechanism_age_s[m]);
}

/* A series for each of @words, so that none comes and goes: 1 for @now, else 0. */
static void print_choice(FILE *out, const char *name, int cpu, const char *label,
			 const char *const *words, const char *now)
{
	for (; *words; words++)
		print_series(out, name, LABELS("cpu", id_text(cpu), label, *words),
			     !strcmp(*words, now));
}

static void print_metrics(FILE *out, const struct machine *machine)
{
	struct figures *figures = xcalloc(machine->nr_cores, sizeof(*figures));
	const struct machine_core *core;

	for_each_core(core, machine)
		figures[core - machine->cores] = public_figures(machine, *core);
	print_settings(out, machine);
	print_identities(out, machine);
	print_figures(out, machine, figures);
	free(figures);

	print_family(out, "core_state", "1 for the state that the core is in.");
	for_each_core(core, machine)
		print_choice(out, "core_state", core->cpu, "state", machine_states, core->state);
	print_family(out, "core_limited", "1 for what holds the core's frequency down.");
	for_each_core(core, machine)
		print_choice(out, "core_limited", core->cpu, "by", limiters, core->limited_by);
}

int metrics_write(const char *path, const struct machine *machine)
{
	struct atomic_file file;

	/* node_exporter runs as another user, whatever umask our service has. */
	if (atomic_file_open_exact(&file, path, 0644))
		return -1;
	file.transient = true;
	print_metrics(file.stream, machine);
	return atomic_file_commit(&file);
}

static const char usage[] =
	"Usage: lifebank metrics [FILE]\n"
	"\n"
	"Write Prometheus metrics to FILE, whole or not at all, or to standard output.\n"
	"node_exporter's textfile collector reads files whose names end in .prom; on\n"
	"Debian, give /var/lib/prometheus/node-exporter/lifebank.prom.\n"
	"\n"
	"Without root, balance and age are in whole hours and temperatures are left out.\n";

static int run(int argc, char **argv)
{
	static const struct option options[] = { {} };
	struct machine machine;
	const char *path;
	int err = 0;

	if (next_option(argc, argv, options) != -1)
		return EXIT_USAGE;
	if (argc - optind > 1)
		return usage_error("give one file at most");
	path = optind < argc ? argv[optind] : "-";
	if (!*path)
		return usage_error("the file's name is empty");

	if (machine_snapshot(&machine))
		return EXIT_FAILURE;
	if (!strcmp(path, "-"))
		print_metrics(stdout, &machine);
	else
		err = metrics_write(path, &machine);
	machine_free(&machine);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(metrics, "write Prometheus metrics for node_exporter", usage, run)
