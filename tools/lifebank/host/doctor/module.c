// SPDX-License-Identifier: GPL-2.0
/* Checks that the module is loaded, or can be. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lifebank/oldest_kernel.h>

#include "host/doctor/doctor.h"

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

/* modprobe goes by this list, in whatever folder the module lies. */
static bool module_installed(const char *release)
{
	char *path = machine_path("/lib/modules/%s/modules.dep", release), line[4096];
	FILE *list = fopen(path, "re");
	bool found = false;

	while (list && !found && fgets(line, sizeof(line), list))
		found = strstr(line, "cpufreq_lifebank.ko");
	if (list)
		fclose(list);
	free(path);
	return found;
}

static bool is_too_old(const char *release)
{
	char *end;
	long major = strtol(release, &end, 10), minor = *end ? strtol(end + 1, NULL, 10) : 0;

	return major > 0 && (major < LB_OLDEST_KERNEL_MAJOR ||
			     (major == LB_OLDEST_KERNEL_MAJOR && minor < LB_OLDEST_KERNEL_MINOR));
}

static void remedy_signature(struct exam *exam)
{
	/* Ubuntu's DKMS signs with the first, even where the second exists too. */
	static const char *const keys[] = {
		"/var/lib/shim-signed/mok/MOK.der", "/var/lib/dkms/mok.pub",
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (machine_has("%s", keys[i])) {
			remedy(exam, "mokutil --import %s, then reboot and choose 'Enroll MOK'", keys[i]);
			return;
		}
	}
	remedy(exam, "install lifebank-dkms, whose first build makes a key, and ask again");
	remedy(exam, "or sign it with the kernel's scripts/sign-file, and enrol that key with mokutil");
}

void check_module(struct exam *exam)
{
	char release[128];

	if (exam->loaded) {
		finding(exam, OK, machine_has("/sys/module/cpufreq_lifebank/initstate") ?
			"The module is loaded." : "The driver is built into this kernel.");
		return;
	}
	machine_read(release, sizeof(release), "/proc/sys/kernel/osrelease");
	if (is_too_old(release)) {
		finding(exam, PROBLEM, "Linux %s is too old for the module, which needs %d.%d.",
			release, LB_OLDEST_KERNEL_MAJOR, LB_OLDEST_KERNEL_MINOR);
		remedy(exam, "boot a newer kernel; 'lifebank replay' and 'lifebank sim' work on any");
		return;
	}
	if (module_installed(release)) {
		finding(exam, PROBLEM, "The module is not loaded.");
		remedy(exam, "modprobe cpufreq_lifebank");
	} else {
		finding(exam, PROBLEM, "The module is not loaded, nor installed for Linux %s.",
			release);
		remedy(exam, "apt-get install linux-headers-%s && dkms autoinstall", release);
		remedy(exam, "or, in the source tree: make dkms-install");
	}
	if (secure_boot() || signature_needed()) {
		finding(exam, PROBLEM,
			"%s, so the kernel refuses the module ('Key was rejected by service') until it trusts the key that signs it.",
			secure_boot() ? "Secure Boot is on" : "Module signatures are enforced");
		remedy_signature(exam);
	}
}
