// SPDX-License-Identifier: GPL-2.0
/* lifebank daemon: the loop that runs the jobs. */
#include <getopt.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>

#include "command.h"
#include "host/daemon/cores.h"
#include "host/daemon/service.h"
#include "host/daemon/settings.h"
#include "host/ledger/keeper.h"
#include "host/ledger/live.h"
#include "host/metrics.h"
#include "lib/output.h"
#include "lib/util.h"

/* A job that fails says so each time, and should not fill the log. */
#define RETRY_S 60

/**
 * struct daemon - the jobs exist only while the module is loaded
 * @path: of the configuration, or NULL for the usual one
 * @config: the last that had no mistake
 * @session: the load of the module that the jobs were started on, or 0
 * @cores: the work on each core
 * @keeper: the ledger, or NULL for none
 * @levellers: one for each of the configuration's levels
 * @metrics_at_s: when the metrics are next due
 */
struct daemon {
	const char *path;
	struct daemon_config config;
	u64 session;
	struct cores *cores;
	struct keeper *keeper;
	struct leveller **levellers;
	double metrics_at_s;
};

static void start_jobs(struct daemon *daemon)
{
	const struct daemon_config *config = &daemon->config;

	config_check(&config->module);
	daemon->metrics_at_s = 0;
	daemon->cores = cores_start(&config->module);
	if (config->ledger) {
		make_folders_above(config->ledger);
		daemon->keeper = keeper_start(config->ledger, config->save_interval_s);
		keeper_tick(daemon->keeper, true);
	}
	if (config->select_governor)
		settings_select_governor();
	daemon->levellers = xcalloc(config->nr_levels, sizeof(void *));
	for (size_t i = 0; i < config->nr_levels; i++)
		daemon->levellers[i] = level_start(&config->levels[i]);
}

static int stop_jobs(struct daemon *daemon, bool save)
{
	int err = 0;

	if (daemon->keeper)
		err = keeper_stop(daemon->keeper, save);
	if (daemon->cores)
		cores_stop(daemon->cores);
	for (size_t i = 0; daemon->levellers && i < daemon->config.nr_levels; i++)
		err |= level_stop(daemon->levellers[i]);
	free(daemon->levellers);
	daemon->levellers = NULL;
	daemon->keeper = NULL;
	daemon->cores = NULL;
	return err;
}

static int apply(const struct config *config)
{
	if (settings_apply(&config->settings))
		return report("nothing of %s is applied", config->name);
	report("policy %s, model %s, qualified at %g C, to last %d days",
	       lb_policy_names[config->settings.policy], lb_model_names[config->settings.model],
	       config->settings.qual_temp_mc / 1e3, config->settings.target_life_days);
	return 0;
}

/* A module that is loaded again has forgotten its settings and its history. */
static int follow_module(struct daemon *daemon)
{
	u64 session = live_session();

	if (session == daemon->session)
		return 0;
	stop_jobs(daemon, false);
	daemon->session = session;
	if (!session) {
		report("the module was unloaded; waiting for it");
		return 0;
	}
	if (apply(&daemon->config.module))
		return -1;
	start_jobs(daemon);
	return 0;
}

static void reload(struct daemon *daemon)
{
	struct daemon_config config;

	if (daemon_config_load(&config, daemon->path) ||
	    (daemon->session && apply(&config.module))) {
		report("going on with the configuration as it was");
		daemon_config_free(&config);
		return;
	}
	stop_jobs(daemon, false);
	daemon_config_free(&daemon->config);
	daemon->config = config;
	if (daemon->session)
		start_jobs(daemon);
}

static void write_metrics(struct daemon *daemon)
{
	struct machine machine;
	int err = machine_snapshot(&machine) ?: metrics_write(daemon->config.metrics, &machine);

	machine_free(&machine);
	daemon->metrics_at_s = now_s() + fmax(daemon->config.metrics_interval_s, err ? RETRY_S : 0);
}

static void level(struct leveller *leveller, const struct level_config *config)
{
	char *cpus;

	if (level_tick(leveller) <= 0)
		return;
	cpus = cpu_mask_text(level_cpus(leveller));
	report("%s is now on %s %s", config->cgroup, cpu_noun(cpus), cpus);
	free(cpus);
}

static void tick(struct daemon *daemon)
{
	/* A core that comes online for the first time may have a record waiting. */
	bool hotplug = cores_tick(daemon->cores);

	if (daemon->keeper)
		keeper_tick(daemon->keeper, hotplug);
	if (daemon->config.metrics && now_s() >= daemon->metrics_at_s)
		write_metrics(daemon);
	for (size_t i = 0; i < daemon->config.nr_levels; i++)
		level(daemon->levellers[i], &daemon->config.levels[i]);
}

/* Sleep for a tick, or return a signal that comes first. */
static int pause_for(const sigset_t *signals, const struct config *config)
{
	long ms = fmin(1000, config->settings.feed_timeout_ms / 3.0);
	struct timespec tick_time = { ms / 1000, ms % 1000 * LB_NS_PER_MS };

	return sigtimedwait(signals, NULL, &tick_time);
}

static int serve(struct daemon *daemon, bool once)
{
	sigset_t signals;
	int err = 0;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);

	if (service_claim() || follow_module(daemon))
		return -1;
	if (!daemon->session && once)
		return machine_need_module() ?: report("the module has no record of any core");
	if (!daemon->session)
		report("waiting for the module: run 'modprobe cpufreq_lifebank'");
	level_recover();
	service_notify("READY=1");
	while (!err) {
		int received;

		if (daemon->session)
			tick(daemon);
		received = once ? SIGTERM : pause_for(&signals, &daemon->config.module);
		err = follow_module(daemon);
		if (received == SIGHUP && !err)
			reload(daemon);
		else if (received > 0)
			break;
	}
	return stop_jobs(daemon, true) ?: err;
}

static int check(const struct config *config)
{
	char *name;

	if (config_check(config))
		return -1;
	name = printable(config->name);
	printf("%s has no mistake.\n", name);
	free(name);
	return 0;
}

static int run_daemon(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, 'k' },
		{ "once", no_argument, NULL, 'o' },
		{}
	};
	bool only_check = false, once = false;
	struct daemon daemon = {};
	int option, err;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == '?')
			return EXIT_USAGE;
		daemon.path = option == 'c' ? optarg : daemon.path;
		only_check |= option == 'k';
		once |= option == 'o';
	}
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	if (daemon_config_load(&daemon.config, daemon.path))
		return EXIT_FAILURE;
	err = only_check ? check(&daemon.config.module) : serve(&daemon, once);
	daemon_config_free(&daemon.config);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(daemon, "apply the configuration, feed sensors and keep the ledger",
	       "Usage: lifebank daemon [--config FILE] [--check | --once]\n\n"
	       "Apply the configuration, restore the ledger and keep saving it, feed the sensors\n"
	       "that only hwmon has, write metrics, level cgroups, and log changes of state to\n"
	       "standard error. SIGHUP reads the configuration again; SIGTERM saves and stops.\n\n"
	       "  --config FILE  the configuration (default " DEFAULT_CONFIG ")\n"
	       "  --check        only look for mistakes in it; changes nothing\n"
	       "  --once         do each job once, and stop\n",
	       run_daemon)
