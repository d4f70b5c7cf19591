// SPDX-License-Identifier: GPL-2.0
/* Checks of what has to be installed and running. */
#include <stdlib.h>
#include <string.h>

#include "host/daemon/config.h"
#include "host/daemon/service.h"
#include "host/doctor/doctor.h"
#include "host/ledger/store.h"
#include "lib/util.h"

#define SECURE_BOOT "/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"

static bool secure_boot(void)
{
	/* Four bytes of attributes come before the value. */
	u8 variable[5];

	return machine_read_bytes(variable, sizeof(variable), SECURE_BOOT) == 5 && variable[4] == 1;
}

static bool signature_needed(void)
{
	char text[64];

	if (!machine_read(text, sizeof(text), "/sys/kernel/security/lockdown") &&
	    !strstr(text, "[none]"))
		return true;
	machine_read(text, sizeof(text), "/sys/module/module/parameters/sig_enforce");
	return *text == 'Y';
}

static bool module_installed(const char *release)
{
	static const char *const folders[] = { "*", "*/*" };
	bool found = false;

	for (size_t i = 0; i < ARRAY_SIZE(folders); i++) {
		char *pattern = xasprintf("/lib/modules/%s/%s/cpufreq_lifebank.ko*", release,
					  folders[i]);
		glob_t files;

		machine_glob(&files, pattern);
		found |= files.gl_pathc > 0;
		globfree(&files);
		free(pattern);
	}
	return found;
}

void check_module(struct exam *exam)
{
	char release[128];

	if (exam->loaded) {
		finding(exam, OK, "The module is loaded.");
		return;
	}
	machine_read(release, sizeof(release), "/proc/sys/kernel/osrelease");
	if (module_installed(release)) {
		finding(exam, PROBLEM, "The module is not loaded.");
		remedy(exam, "modprobe cpufreq_lifebank");
	} else {
		finding(exam, PROBLEM, "The module is not loaded, nor installed for Linux %s.",
			release);
		remedy(exam, "apt-get install linux-headers-%s && dkms autoinstall", release);
		remedy(exam, "or, in the source tree: make && make install");
	}
	if (secure_boot() || signature_needed()) {
		finding(exam, PROBLEM,
			"%s, so the kernel refuses the module ('Key was rejected by service') until it trusts the key that signs it.",
			secure_boot() ? "Secure Boot is on" : "Module signatures are enforced");
		remedy(exam, "mokutil --import /var/lib/dkms/mok.pub, then reboot and choose 'Enroll MOK'");
		remedy(exam, "without DKMS, first sign it with the kernel's scripts/sign-file");
	}
}

void check_rivals(struct exam *exam)
{
	static const struct {
		const char *command, *unit;
	} rivals[] = {
		{ "auto-cpufreq", "auto-cpufreq" },
		{ "cpufreqd", "cpufreqd" },
		/* The kernel keeps 15 bytes of a command's name. */
		{ "power-profiles-", "power-profiles-daemon" },
		{ "thermald", "thermald" },
		{ "tuned", "tuned" },
		{ "tlp", "tlp" },
	};
	bool found[ARRAY_SIZE(rivals)] = {};
	char command[32];
	glob_t files;

	machine_glob(&files, "/proc/[0-9]*/comm");
	for (size_t i = 0; i < files.gl_pathc; i++) {
		machine_read(command, sizeof(command), "%s", files.gl_pathv[i]);
		for (size_t j = 0; j < ARRAY_SIZE(rivals); j++)
			found[j] |= !strcmp(command, rivals[j].command);
	}
	globfree(&files);
	for (size_t j = 0; j < ARRAY_SIZE(rivals); j++) {
		/* TLP acts on events and exits, but keeps a folder there. */
		if (!found[j] && !machine_has("/run/%s", rivals[j].unit))
			continue;
		finding(exam, NOTE,
			"%s can change the governor or the maximum frequency. lifebank goes on counting, and does not fight back.",
			rivals[j].unit);
		remedy(exam, "systemctl disable --now %s", rivals[j].unit);
		remedy(exam, "or keep it, and set 'enforce = all' in " DEFAULT_CONFIG);
	}
}

static void check_ledger(struct exam *exam, const char *path)
{
	struct ledger_file file;
	int err = store_read(&file, path);

	if (!err) {
		finding(exam, OK, "The ledger %s is sound.", path);
	} else if (err != -ENOENT && err != -EACCES) {
		finding(exam, PROBLEM, "The ledger %s %s.", path, file.why);
		if (err == -EBADMSG)
			remedy(exam, "systemctl restart lifebank, which keeps it aside and uses the previous copy");
		else
			remedy(exam, "to start afresh, move it and its previous copy away");
	}
	store_close(&file);
}

void check_daemon(struct exam *exam)
{
	int running = service_running();
	struct daemon_config config;

	if (running > 0) {
		finding(exam, OK, "The daemon is running.");
	} else if (!running) {
		finding(exam, NOTE, "The daemon is not running, so a reboot forgets what was counted.");
		remedy(exam, "systemctl enable --now lifebank");
	}
	if (daemon_config_load(&config, NULL)) {
		finding(exam, PROBLEM, DEFAULT_CONFIG " has a mistake, so none of it is applied.");
		remedy(exam, "lifebank daemon --check");
		return;
	}
	if (config.ledger)
		check_ledger(exam, config.ledger);
	daemon_config_free(&config);
}
