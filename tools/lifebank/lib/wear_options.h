/* SPDX-License-Identifier: GPL-2.0 */
/* The options of every command that computes wear. */
#ifndef LIFEBANK_WEAR_OPTIONS_H
#define LIFEBANK_WEAR_OPTIONS_H

#include <getopt.h>

#include <lifebank/wear.h>

#include "lib/util.h"

enum {
	OPTION_MODEL = 0x1000,
	OPTION_QUAL_TEMP,
	OPTION_QUAL_FREQ,
	OPTION_QUAL_VOLTAGE,
	OPTION_DESIGN_LIFE,
	OPTION_TARGET_LIFE,
	OPTION_SET,
};

/* Initialises a command's array of struct option: its own, then these, then the end. */
#define WITH_WEAR_OPTIONS(...) {						\
	__VA_ARGS__,								\
	{ "model", required_argument, NULL, OPTION_MODEL },			\
	{ "qual-temp", required_argument, NULL, OPTION_QUAL_TEMP },		\
	{ "qual-freq", required_argument, NULL, OPTION_QUAL_FREQ },		\
	{ "qual-voltage", required_argument, NULL, OPTION_QUAL_VOLTAGE },	\
	{ "design-life", required_argument, NULL, OPTION_DESIGN_LIFE },		\
	{ "target-life", required_argument, NULL, OPTION_TARGET_LIFE },		\
	{ "set", required_argument, NULL, OPTION_SET },				\
	{ 0 }									\
}

#define WEAR_USAGE								\
	"  --model NAME         ramp (default), em, datasheet or full\n"	\
	"  --qual-temp C        the qualification temperature (default 90, or a chip's)\n" \
	"  --qual-freq MHZ      the qualification frequency (default: the top one)\n" \
	"  --qual-voltage V     the qualification voltage\n"			\
	"  --design-life YEARS  life at the qualification point (default 10)\n"	\
	"  --target-life YEARS  the life wanted (default 10)\n"			\
	"  --set NAME=VALUE     a setting by its sysfs name, as in budget=strict or\n" \
	"                       tc/ambient_mc=20000; give it after --model\n"

/**
 * struct wear_options - what those options say
 * @settings: the defaults, with the options applied in order
 * @qual_freq_khz: 0 unless given
 * @qual_voltage_uv: 0 unless given
 * @qual_temp_given: by --qual-temp or by --set
 */
struct wear_options {
	struct lb_settings settings;
	u32 qual_freq_khz;
	u32 qual_voltage_uv;
	bool qual_temp_given;
};

void wear_options_init(struct wear_options *options);

/*
 * The default case of a command's switch on next_option(). Returns 0, or
 * EXIT_USAGE once the cause has been reported.
 */
int wear_option(struct wear_options *options, int option, const char *text);

/* Take a chip's own qualification temperature, unless that is 0 or the user gave one. */
void wear_default_qual_temp(struct wear_options *options, double temp_c);

/* A config to free(), or NULL once a conflict has been reported as a wrong call. */
struct lb_config *wear_config(const struct lb_settings *settings);

#endif
