/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every read and write of the machine's /sys and /proc goes through here. Paths
 * are absolute, and lie under $LIFEBANK_ROOT where that is set, so the command
 * also works on a copy of another machine's files. Only libsensors and BPF,
 * which can mean no kernel but the running one, go their own way.
 */
#ifndef LIFEBANK_MACHINE_FILES_H
#define LIFEBANK_MACHINE_FILES_H

#include <glob.h>
#include <sys/types.h>

#include "lib/cpu_mask.h"

#define CPU_DIR		"/sys/devices/system/cpu"
#define SETTINGS_DIR	CPU_DIR "/lifebank"
#define CORE_DIR	CPU_DIR "/cpu%d/lifebank"
#define POLICY_DIR	CPU_DIR "/cpufreq/policy%d"
#define RUN_DIR		"/run/lifebank"

#define PATH_FORMAT(n)	__attribute__((format(printf, n, (n) + 1)))

/* The path with the root before it. Free it. */
char *machine_path(const char *format, ...) PATH_FORMAT(1);
bool machine_has(const char *format, ...) PATH_FORMAT(1);

/*
 * These say nothing, and return 0 or a negative errno. Text loses the white
 * space at its end, and is empty after a failure. A write never makes a file.
 */
int machine_read(char *text, size_t size, const char *format, ...) PATH_FORMAT(3);
int machine_read_mask(struct cpu_mask *mask, const char *format, ...) PATH_FORMAT(2);
int machine_write(const char *text, const char *format, ...) PATH_FORMAT(2);
int machine_write_bytes(const void *bytes, size_t size, const char *format, ...) PATH_FORMAT(3);

/* The length read, or a negative errno. */
ssize_t machine_read_bytes(void *bytes, size_t size, const char *format, ...) PATH_FORMAT(3);

/* The decimal integer in a file, or NAN. */
double machine_number(const char *format, ...) PATH_FORMAT(1);

/* What matches @pattern, in version order and without the root. Call globfree(). */
void machine_glob(glob_t *found, const char *pattern);

/* The last part of the path that a link leads to, or NULL. Free it. */
char *machine_link_name(const char *format, ...) PATH_FORMAT(1);

/* What /proc/cpuinfo says under @key of its first processor. Returns 0 or -ENOENT. */
int machine_cpuinfo(char *value, size_t size, const char *key);

#endif
