// SPDX-License-Identifier: GPL-2.0
/* Checks of the daemon, and of what it reads and writes. */
#include <string.h>

#include "host/daemon/service.h"
#include "host/doctor/doctor.h"
#include "host/doctor/ledger.h"

/* The daemon's sandbox can hide a folder that we could write, so look from within it too. */
static void check_folder(struct exam *exam, const char *what, const char *path, bool make)
{
	int err = folder_check(path, make, 0), length = strrchr(path, '/') - path;
	pid_t pid = service_pid();

	if (err) {
		finding(exam, PROBLEM, "The %s %s cannot be written: %s.", what, path, strerror(-err));
		remedy(exam, "%s %.*s, and run: systemctl restart lifebank",
		       err == -EROFS ? "mount a writable file system on" : "make the folder",
		       length, path);
		remedy(exam, "or give '%s' another place under [daemon] in " DEFAULT_CONFIG,
		       make ? "ledger" : "metrics");
	} else if (pid && folder_check(path, make, pid)) {
		finding(exam, PROBLEM,
			"The daemon's sandbox keeps it from writing the %s %s. A reload does not change that.",
			what, path);
		remedy(exam, "if the folder is newer than the daemon: systemctl restart lifebank");
		remedy(exam, "otherwise first add 'ReadWritePaths=%.*s' under [Service] with: systemctl edit lifebank",
		       length, path);
	}
}

void check_daemon(struct exam *exam)
{
	const struct daemon_config *config = &exam->config;

	if (exam->daemon_running > 0) {
		finding(exam, OK, "The daemon is running.");
	} else if (!exam->daemon_running) {
		finding(exam, NOTE, "The daemon is not running, so a reboot forgets what was counted.");
		remedy(exam, "systemctl enable --now lifebank");
	}
	if (!config->module.name) {
		finding(exam, PROBLEM, DEFAULT_CONFIG " has a mistake, so none of it is applied.");
		remedy(exam, "see it: lifebank daemon --check");
	} else if (config_warn(&config->module)) {
		finding(exam, NOTE, DEFAULT_CONFIG " has a value that is allowed, but hardly meant.");
		remedy(exam, "see it: lifebank daemon --check");
	}
	if (config->ledger) {
		check_folder(exam, "ledger", config->ledger, true);
		check_ledger(exam, config->ledger);
	}
	if (config->metrics)
		check_folder(exam, "metrics file", config->metrics, false);
}
