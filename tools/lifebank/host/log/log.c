// SPDX-License-Identifier: GPL-2.0
/* lifebank log: record this machine, for replay and sim. */
#include <getopt.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "command.h"
#include "host/daemon/config.h"
#include "host/log/log_file.h"
#include "host/log/recorder.h"
#include "lib/output.h"
#include "lib/util.h"

/* /proc/stat counts in hundredths of a second. */
#define SHORTEST_S	0.1

/* A sample this much overdue, as after a suspend, saw nothing of its span. */
#define OVERDUE_S	10

/**
 * struct session - one run of the command
 * @recorder: the machine
 * @file: where the rows go
 * @interval_s: between samples
 * @duration_s: how long to go on
 * @epoch_s: what turns boot_s() into the file's time, which must never step
 * @recorded_s: the spans written so far
 * @live: a line on the terminal shows the last sample
 */
struct session {
	struct recorder recorder;
	struct log_file file;
	double interval_s, duration_s, epoch_s, recorded_s;
	bool live;
};

static double clock_s(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double boot_s(void)
{
	return clock_s(CLOCK_BOOTTIME);
}

static void offer_sensors(struct recorder *recorder)
{
	struct hwmon_binding offers = hwmon_candidates(&recorder->watch.hwmon);
	char flags[8192];

	if (offers.count)
		report("if one of these is on the processor, start again with it:");
	else if (!machine_cpuinfo(flags, sizeof(flags), "flags") && strstr(flags, "hypervisor"))
		report("this is a virtual machine; for temperatures, record on its host");
	else
		report("the sensor's driver may not be loaded: 'sudo sensors-detect' finds it");
	for (int i = 0; i < offers.count; i++) {
		char *name = hwmon_name(offers.sensors[i]);

		/* It would end the quotes, and the wildcard matches it. */
		for (char *quote = name; (quote = strchr(quote, '\''));)
			*quote = '?';
		report("  %5.1f C  --sensor '%s'", offers.sensors[i]->probe.temp_mc / 1e3, name);
		free(name);
	}
	free(offers.sensors);
}

static void introduce(struct session *session)
{
	struct recorder *recorder = &session->recorder;
	struct cpu_mask seeing = recorder->online;

	report("%s %s every %g s, %s%s", session->file.last_time_s ? "adding to" : "recording to",
	       session->file.name, session->interval_s,
	       isinf(session->duration_s) ? "until Ctrl-C" : "for ",
	       isinf(session->duration_s) ? "" : human_time(session->duration_s));
	cpu_mask_remove(&seeing, &recorder->blind);
	watch_report(&recorder->watch, &seeing, "temperature from");
	report_cpus(&recorder->blind, "no temperature, so only load and frequency are recorded");
	if (cpu_mask_count(&recorder->blind))
		offer_sensors(recorder);
}

static void conclude(const struct session *session)
{
	const char *name = session->file.regular ? session->file.name : "FILE";
	const char *quote = name[strcspn(name, " \t\"$&;()<>|*?#")] ? "'" : "";

	if (!session->recorded_s)
		report("stopped before the first sample");
	else if (isnan(session->recorder.hottest_c))
		report("recorded %s of load. To try it on a simulated chip: lifebank sim --load %s%s%s",
		       human_time(session->recorded_s), quote, name, quote);
	else
		report("recorded %s, at up to %.0f C. To see the wear: lifebank replay %s%s%s",
		       human_time(session->recorded_s), session->recorder.hottest_c, quote, name,
		       quote);
}

static void clear_line(const struct session *session)
{
	if (session->live)
		fprintf(stderr, "\r%60s\r", "");
}

static void show_line(const struct session *session)
{
	if (!session->live)
		return;
	fprintf(stderr, "  %s: %.0f%% busy", human_time(session->recorded_s),
		100 * session->recorder.last_busy);
	if (!isnan(session->recorder.last_c))
		fprintf(stderr, ", hottest core %.0f C", session->recorder.last_c);
}

/* The span that began at @start_s, or else the gap that begins there. */
static int write_rows(struct session *session, double start_s, bool span)
{
	char *text = NULL;
	size_t size = 0;
	FILE *rows = open_memstream(&text, &size);
	int err;

	if (!rows)
		return report("out of memory");
	if (span)
		recorder_span(&session->recorder, session->epoch_s + start_s, rows);
	else
		recorder_gap(&session->recorder, session->epoch_s + start_s, rows);
	err = fclose(rows) ? report("out of memory") : log_file_append(&session->file, text, size);
	free(text);
	return err;
}

/* Those that are ignored stay so, as under nohup. */
static void hold_signals(sigset_t *signals)
{
	static const int endings[] = { SIGINT, SIGTERM, SIGHUP };
	struct sigaction action;

	sigemptyset(signals);
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		if (!sigaction(endings[i], NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(signals, endings[i]);
	}
	sigprocmask(SIG_BLOCK, signals, NULL);
	signal(SIGXFSZ, SIG_IGN);
}

/* Returns whether a signal came first. */
static bool wait_until(const sigset_t *signals, double until_s)
{
	do {
		double left_s = fmax(until_s - boot_s(), 0);
		struct timespec left = { (time_t)left_s, (long)(fmod(left_s, 1) * 1e9) };

		if (sigtimedwait(signals, NULL, &left) > 0)
			return true;
	} while (boot_s() < until_s);
	return false;
}

static int record(struct session *session, const sigset_t *signals)
{
	double start_s = boot_s(), end_s = start_s + session->duration_s, due_s = start_s;
	bool stop = false, running = false;
	int err = 0;

	while (!stop && !err) {
		double span_s;

		/* On the beat, unless the last sample was late. */
		due_s = fmax(due_s + session->interval_s, start_s + 0.9 * session->interval_s);
		stop = wait_until(signals, fmin(due_s, end_s));
		span_s = boot_s() - start_s;
		stop |= start_s + span_s >= end_s;
		clear_line(session);
		if (span_s < SHORTEST_S / 2)
			break;

		if (span_s > session->interval_s + OVERDUE_S ||
		    recorder_outdated(&session->recorder)) {
			err = running ? write_rows(session, start_s, false) : 0;
			err = err ?: recorder_start(&session->recorder);
			running = false;
			start_s = boot_s();
		} else {
			err = write_rows(session, start_s, true);
			running = true;
			session->recorded_s += span_s;
			start_s += span_s;
		}
		if (!stop && !err)
			show_line(session);
	}
	return err ?: running ? write_rows(session, start_s, false) : 0;
}

static bool finds_choice(const struct watch *watch)
{
	struct hwmon_binding binding = hwmon_bind_name(&watch->hwmon, watch->choice);

	free(binding.sensors);
	return binding.count;
}

static int run_session(struct session *session, const char *path)
{
	struct recorder *recorder = &session->recorder;
	double behind_s;
	sigset_t signals;
	int err;

	if (recorder_start(recorder))
		return -1;
	if (recorder->watch.choice && !finds_choice(&recorder->watch)) {
		report("--sensor: this machine has no '%s'", recorder->watch.choice);
		offer_sensors(recorder);
		return -1;
	}
	if (log_file_open(&session->file, path, RECORDER_HEADER))
		return -1;
	hold_signals(&signals);

	session->epoch_s = clock_s(CLOCK_REALTIME) - boot_s();
	behind_s = session->file.last_time_s - clock_s(CLOCK_REALTIME);
	if (behind_s > 1)
		report("the clock is %s behind this log's last row; counting on from there",
		       human_time(behind_s));
	session->epoch_s += fmax(behind_s + SHORTEST_S, 0);
	session->live = session->file.regular && isatty(STDERR_FILENO);

	introduce(session);
	err = record(session, &signals);
	err |= log_file_close(&session->file);
	if (!err)
		conclude(session);
	return err;
}

static int option_time(const char *option, const char *text, double most_s, double *seconds)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "", 1 }, { "s", 1 }, { "m", 60 }, { "min", 60 },
		{ "h", SECONDS_PER_HOUR }, { "d", SECONDS_PER_DAY },
	};
	char *unit;
	double number = strtod(text, &unit);

	for (size_t i = 0; unit != text && i < ARRAY_SIZE(units); i++) {
		if (strcmp(unit + strspn(unit, " "), units[i].name))
			continue;
		*seconds = number * units[i].seconds;
		if (*seconds >= SHORTEST_S && *seconds <= most_s)
			return 0;
		return usage_error("%s: %s is not between %g s and %s", option, text, SHORTEST_S,
				   human_time(most_s));
	}
	return usage_error("%s: '%s' is not a time such as 30s, 10m, 2h or 7d", option, text);
}

static int parse_options(struct session *session, int argc, char **argv, const char **config)
{
	static const struct option options[] = {
		{ "duration", required_argument, NULL, 'd' },
		{ "interval", required_argument, NULL, 'i' },
		{ "sensor", required_argument, NULL, 's' },
		{ "config", required_argument, NULL, 'c' },
		{}
	};
	int option, status = 0;

	while (!status && (option = next_option(argc, argv, options)) != -1) {
		if (option == 'd')
			status = option_time("--duration", optarg, 10 * SECONDS_PER_YEAR,
					     &session->duration_s);
		else if (option == 'i')
			status = option_time("--interval", optarg, SECONDS_PER_HOUR,
					     &session->interval_s);
		else if (option == 's')
			session->recorder.watch.choice = optarg;
		else if (option == 'c')
			*config = optarg;
		else
			status = EXIT_USAGE;
	}
	if (!status && optind == argc)
		return usage_error("name the file to record to, such as cpu.csv");
	if (!status && optind + 1 < argc)
		return usage_error("unexpected argument '%s'", argv[optind + 1]);
	return status;
}

static int run_log(int argc, char **argv)
{
	struct session *session = xcalloc(1, sizeof(*session));
	char *usual = machine_path(DEFAULT_CONFIG);
	const char *path = access(usual, R_OK) ? NULL : usual;
	struct config config = {};
	int status;

	session->interval_s = 5;
	session->duration_s = INFINITY;
	session->recorder.watch.config = &config;
	status = parse_options(session, argc, argv, &path);
	if (!status && ((path && config_read(&config, path)) || run_session(session, argv[optind])))
		status = EXIT_FAILURE;
	recorder_stop(&session->recorder);
	config_free(&config);
	free(session);
	free(usual);
	return status;
}

DEFINE_COMMAND(log, "record this machine for replay and sim",
	       "Usage: lifebank log FILE [OPTION...]\n\n"
	       "Record each core's temperature, frequency and load as CSV, until Ctrl-C. Needs\n"
	       "neither the module nor root. Adds to FILE if it is such a log already, and leaves\n"
	       "any other file alone; - is standard output.\n\n"
	       "  --duration TIME  stop after this long: 90s, 10m, 2h or 7d\n"
	       "  --interval TIME  between samples, from 0.1s to 1h (default 5s)\n"
	       "  --sensor NAME    hwmon:CHIP/LABEL or zone:TYPE, in place of the one found\n"
	       "  --config FILE    take sensors and offsets from it (default " DEFAULT_CONFIG ")\n",
	       run_log)
