// SPDX-License-Identifier: GPL-2.0
/* Whatever else sets the governor. */
#include <string.h>

#include "host/doctor/doctor.h"

/* Daemons are known by their processes. Those that act and exit have only a unit. */
static const struct {
	const char *command, *unit;
} rivals[] = {
	{ "auto-cpufreq", "auto-cpufreq" },
	{ "cpufreqd", "cpufreqd" },
	/* The kernel keeps 15 bytes of a command's name. */
	{ "power-profiles-", "power-profiles-daemon" },
	{ "thermald", "thermald" },
	{ "tuned", "tuned" },
	{ NULL, "tlp" },
	{ NULL, "cpupower" },
	{ NULL, "ondemand" },
};

/* A bit for each of those that is at work here. */
static unsigned int find_rivals(void)
{
	unsigned int found = 0;
	char command[32];
	glob_t files;

	machine_glob(&files, "/proc/[0-9]*/comm");
	for (size_t i = 0; i < files.gl_pathc; i++) {
		machine_read(command, sizeof(command), "%s", files.gl_pathv[i]);
		for (size_t j = 0; j < ARRAY_SIZE(rivals); j++)
			found |= (rivals[j].command && !strcmp(command, rivals[j].command)) << j;
	}
	globfree(&files);
	for (size_t j = 0; j < ARRAY_SIZE(rivals); j++) {
		if (!rivals[j].command &&
		    machine_has("/etc/systemd/system/multi-user.target.wants/%s.service", rivals[j].unit))
			found |= 1 << j;
	}
	return found;
}

static bool sets_another_governor(const char *path)
{
	char text[32768], *rest = text, *line;

	machine_read(text, sizeof(text), "%s", path);
	while ((line = strsep(&rest, "\n"))) {
		line[strcspn(line, "#")] = '\0';
		if ((strstr(line, "scaling_governor") || strstr(line, "GOVERNOR=") ||
		     (strstr(line, "frequency-set") && strstr(line, " -g"))) &&
		    !strstr(line, "lifebank"))
			return true;
	}
	return false;
}

void name_boot_scripts(struct exam *exam)
{
	static const char *const places[] = {
		"/etc/rc.local", "/etc/default/cpufrequtils", "/etc/sysfs.conf", "/etc/sysfs.d/*",
		"/etc/tmpfiles.d/*", "/etc/udev/rules.d/*", "/etc/systemd/system/*.service",
		"/etc/cron.d/*",
	};
	glob_t files;

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		machine_glob(&files, places[i]);
		for (size_t j = 0; j < files.gl_pathc; j++) {
			if (sets_another_governor(files.gl_pathv[j]))
				remedy(exam, "%s sets a governor; take that out", files.gl_pathv[j]);
		}
		globfree(&files);
	}
}

void check_rivals(struct exam *exam)
{
	unsigned int found = find_rivals();

	for (size_t i = 0; i < ARRAY_SIZE(rivals); i++) {
		if (!(found >> i & 1))
			continue;
		if (!strcmp(exam->machine.enforce, "all")) {
			finding(exam, OK, "%s may change the governor; caps apply under any.",
				rivals[i].unit);
			continue;
		}
		finding(exam, NOTE,
			"%s can change the governor or the maximum frequency. lifebank goes on counting, and does not fight back.",
			rivals[i].unit);
		remedy(exam, "systemctl disable --now %s", rivals[i].unit);
		remedy(exam, "or keep it, and " SET("enforce = all", "lifebank"));
	}
}
