/* SPDX-License-Identifier: GPL-2.0 */
/* What the doctor's checks share. A new check is one function, and a row in doctor.c. */
#ifndef LIFEBANK_DOCTOR_H
#define LIFEBANK_DOCTOR_H

#include <jansson.h>

#include "host/daemon/config.h"

/* The remedy that is a line of the configuration. */
#define SET(line, section) \
	"set '" line "' under [" section "] in " DEFAULT_CONFIG \
	" and run: systemctl reload-or-restart lifebank"

enum verdict {
	OK,
	NOTE,		/* worth knowing, and may be meant */
	PROBLEM,	/* lifebank cannot count, cap or remember */
};

/**
 * struct exam - one run of the doctor
 * @loaded: the module is
 * @machine: a snapshot or, without the module, the topology alone
 * @config: the usual one; all zeros if it has a mistake
 * @daemon_running: as from service_running()
 * @check: the name of the check that is running
 * @findings: so far, as they appear in JSON
 */
struct exam {
	bool loaded;
	struct machine machine;
	struct daemon_config config;
	int daemon_running;
	const char *check;
	json_t *findings;
};

void finding(struct exam *exam, enum verdict verdict, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* A finding about @cpus, a result of cpus_where(), which it frees. Returns whether it made one. */
bool finding_for(struct exam *exam, enum verdict verdict, char *cpus, const char *format, ...)
	__attribute__((format(printf, 4, 5)));

/* Add a way out to the last finding. */
void remedy(struct exam *exam, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Add one for each file that sets another governor at boot. */
void name_boot_scripts(struct exam *exam);

void check_module(struct exam *exam);
void check_kernel(struct exam *exam);
void check_cpufreq(struct exam *exam);
void check_caps(struct exam *exam);
void check_boost(struct exam *exam);
void check_rivals(struct exam *exam);
void check_sensors(struct exam *exam);
void check_hwmon(struct exam *exam);
void check_rating(struct exam *exam);
void check_daemon(struct exam *exam);

#endif
