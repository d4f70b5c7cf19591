// SPDX-License-Identifier: GPL-2.0
/* lifebank daemon: the loop that runs the jobs. */
#include <getopt.h>
#include <math.h>
#include <signal.h>

#include "command.h"
#include "host/daemon/boost.h"
#include "host/daemon/cores.h"
#include "host/daemon/records.h"
#include "host/daemon/selector.h"
#include "host/daemon/service.h"
#include "host/daemon/settings.h"
#include "host/daemon/switcher.h"
#include "host/ledger/live.h"
#include "lib/output.h"
#include "lib/util.h"

/**
 * struct daemon - the jobs run only while the module is loaded
 * @path: of the configuration, or NULL for the usual one
 * @config: the last that had no mistake
 * @session: the load of the module that the jobs were started on, or 0
 * @cores: the work on each core
 * @selector: the work on each cpufreq policy
 * @levellers: one for each of the configuration's levels
 * @records: the ledger and the metrics; it outlasts the other jobs, since it can be busy
 * @switcher: so does this, which follows the module by itself
 */
struct daemon {
	const char *path;
	struct daemon_config config;
	u64 session;
	struct cores *cores;
	struct selector *selector;
	struct leveller **levellers;
	struct records *records;
	struct switcher switcher;
};

static void start_jobs(struct daemon *daemon)
{
	const struct daemon_config *config = &daemon->config;

	config_check(&config->module);
	config_warn(&config->module);
	records_reset(daemon->records);
	daemon->cores = cores_start(&config->module);
	daemon->selector = selector_start(config->select_governor);
	daemon->levellers = xcalloc(config->nr_levels, sizeof(void *));
	for (size_t i = 0; i < config->nr_levels; i++)
		daemon->levellers[i] = level_start(&config->levels[i]);
}

static int stop_jobs(struct daemon *daemon)
{
	int err = 0;

	if (!daemon->cores)
		return 0;
	cores_stop(daemon->cores);
	daemon->cores = NULL;
	free(daemon->selector);
	for (size_t i = 0; i < daemon->config.nr_levels; i++)
		err |= level_stop(daemon->levellers[i]);
	free(daemon->levellers);
	return err;
}

static int apply(const struct config *config)
{
	if (settings_apply(&config->settings))
		return report("nothing of %s is applied", config->name);
	report("policy %s, %s %s, qualified at %g C, to last %d days",
	       lb_policy_names[config->settings.policy], config->rating ? "rating" : "model",
	       config->rating ?: lb_model_names[config->settings.model],
	       config->settings.qual_temp_mc / 1e3, config->settings.target_life_days);
	return 0;
}

/* A module that is loaded again has forgotten its settings and its history. */
static int follow_module(struct daemon *daemon)
{
	u64 session = live_session();

	if (session == daemon->session)
		return 0;
	stop_jobs(daemon);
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
	stop_jobs(daemon);
	daemon_config_free(&daemon->config);
	daemon->config = config;
	if (daemon->session)
		start_jobs(daemon);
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

/* Returns whether the module has its history, which levelling goes by. */
static bool tick(struct daemon *daemon)
{
	/* A core that comes online for the first time may have a record waiting. */
	bool hotplug = cores_tick(daemon->cores);

	selector_tick(daemon->selector);
	if (!records_tick(daemon->records, &daemon->config, hotplug))
		return false;
	for (size_t i = 0; i < daemon->config.nr_levels; i++)
		level(daemon->levellers[i], &daemon->config.levels[i]);
	return true;
}

static int tick_ms(const struct daemon *daemon)
{
	return fmin(1000, daemon->config.module.settings.feed_timeout_ms / 3.0);
}

/* Sleep for @ms, or return a signal that comes first. */
static int pause_for(const sigset_t *signals, long ms)
{
	struct timespec time = { ms / 1000, ms % 1000 * LB_NS_PER_MS };

	return sigtimedwait(signals, NULL, &time);
}

static int run_jobs(struct daemon *daemon, const sigset_t *signals)
{
	bool ready = false;
	int err = 0;

	if (!daemon->session)
		report("waiting for the module: run 'modprobe cpufreq_lifebank'");
	while (!err) {
		int received;

		switcher_tick(&daemon->switcher, tick_ms(daemon));
		if ((!daemon->session || tick(daemon)) && !ready) {
			service_notify("READY=1");
			ready = true;
		}
		/* The boot is waiting for the first restore. */
		received = pause_for(signals, tick_ms(daemon) / (ready ? 1 : 10));
		err = follow_module(daemon);
		if (received == SIGHUP && !err)
			reload(daemon);
		else if (received > 0)
			break;
	}
	return err;
}

static int run_jobs_once(struct daemon *daemon)
{
	if (!daemon->session)
		return machine_need_module() ?: report("the module has no record of any core");
	while (!tick(daemon))
		records_wait(daemon->records);
	return 0;
}

static int serve(struct daemon *daemon, bool once)
{
	sigset_t signals;
	bool save;
	int err;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);

	if (service_claim())
		return -1;
	daemon->records = records_start();
	level_recover();
	err = follow_module(daemon);
	if (!err)
		err = once ? run_jobs_once(daemon) : run_jobs(daemon, &signals);
	save = daemon->cores;
	err |= switcher_stop(&daemon->switcher);
	err |= stop_jobs(daemon);
	return records_stop(daemon->records, save ? &daemon->config : NULL) ?: err;
}

/* Needs no configuration, since a mistake in it must not keep a switch on. */
static int put_back(void)
{
	return service_claim() || boost_recover() ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int run_daemon(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, 'k' },
		{ "once", no_argument, NULL, 'o' },
		{ "put-back", no_argument, NULL, 'p' },
		{}
	};
	bool only_check = false, once = false, only_put_back = false;
	struct daemon daemon = {};
	int option, err;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == '?')
			return EXIT_USAGE;
		daemon.path = option == 'c' ? optarg : daemon.path;
		only_check |= option == 'k';
		once |= option == 'o';
		only_put_back |= option == 'p';
	}
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	if (only_put_back && (only_check || once))
		return usage_error("--put-back goes with neither --check nor --once");
	if (only_put_back)
		return put_back();
	if (daemon_config_load(&daemon.config, daemon.path))
		return EXIT_FAILURE;
	err = only_check ? daemon_config_check(&daemon.config) : serve(&daemon, once);
	daemon_config_free(&daemon.config);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(daemon, "apply the configuration, feed sensors and keep the ledger",
	       "Usage: lifebank daemon [--config FILE] [--check | --once | --put-back]\n\n"
	       "Apply the configuration, restore the ledger and keep saving it, feed the sensors\n"
	       "that only hwmon has, work the boost switch under 'boost = bank', write metrics,\n"
	       "level cgroups, and log changes of state to standard error. SIGHUP reads the\n"
	       "configuration again; SIGTERM saves and stops.\n\n"
	       "  --config FILE  the configuration (default " DEFAULT_CONFIG ")\n"
	       "  --check        only look for mistakes in it; changes nothing\n"
	       "  --once         do each job once, and stop; boost is not turned on\n"
	       "  --put-back     only put back a boost switch that a killed daemon left moved\n",
	       run_daemon)
