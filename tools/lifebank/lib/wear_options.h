/* SPDX-License-Identifier: GPL-2.0 */
/* The options of every command that computes wear. */
#ifndef LIFEBANK_WEAR_OPTIONS_H
#define LIFEBANK_WEAR_OPTIONS_H

#include <getopt.h>
#include <limits.h>

#include <lifebank/wear.h>

#include "lib/config.h"
#include "lib/rating.h"
#include "lib/util.h"

enum {
	OPTION_MODEL = 0x1000,
	OPTION_QUAL_TEMP,
	OPTION_QUAL_FREQ,
	OPTION_QUAL_VOLTAGE,
	OPTION_DESIGN_LIFE,
	OPTION_TARGET_LIFE,
	OPTION_SET,
	OPTION_RATING,
	OPTION_EXTRAPOLATE,
	OPTION_CONFIG,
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
	{ "rating", required_argument, NULL, OPTION_RATING },			\
	{ "extrapolate", no_argument, NULL, OPTION_EXTRAPOLATE },		\
	{ "config", required_argument, NULL, OPTION_CONFIG },			\
	{ 0 }									\
}

#define WEAR_USAGE								\
	"  --config FILE        start from the settings in a daemon's configuration\n" \
	"  --rating NAME|FILE   a vendor's hours as the model: am335x, am62x-automotive,\n" \
	"                       am64x, sam9x7, or a file of your own\n"		\
	"  --extrapolate        give credit beyond a rating's longest life\n"	\
	"  --model NAME         ramp (default), em, datasheet or full\n"	\
	"  --qual-temp C        the qualification temperature (default 90, or a chip's)\n" \
	"  --qual-freq MHZ      the qualification frequency (default: the top one);\n" \
	"                       stock includes turbo\n" \
	"  --qual-voltage V     the qualification voltage\n"			\
	"  --design-life YEARS  life at the qualification point (default 10)\n"	\
	"  --target-life YEARS  the life wanted (default 10)\n"			\
	"  --set NAME=VALUE     a setting by its sysfs name, as in budget=strict or\n" \
	"                       tc/ambient_mc=20000; give it after --model\n"

#define WEAR_MOST_OPTIONS	128
#define WEAR_MOST_RULES		64

/**
 * struct wear_rule - a value that is for some cores only
 * @key: what it sets
 * @value: in the unit of that key
 * @cpus: it is for a core that has one of these
 * @pattern: or for one whose name fits this, with * and ?; may be empty
 */
struct wear_rule {
	enum core_key key;
	long value;
	struct cpu_mask cpus;
	char pattern[64];
};

/**
 * struct wear_options - what those options say; @settings may point into it, so do not move it
 * @settings: the defaults or a configuration's, then a rating's, then the other options in order
 * @qual_freq_khz: for all cores; 0 unless given
 * @qual_voltage_uv: the same
 * @temp_offset_mc: the same, which only a configuration gives
 * @qual_temp_given: by an option, a configuration or a rating
 * @takes_rules: the command sets it to allow --qual-freq CORES=MHZ, and the same for voltage
 * @rules: of two that fit a core, the later wins
 * @rule_count: how many
 * @rating: valid if @settings has a rating
 * @rating_name: its name or path, as given
 * @given: the options so far
 * @given_count: how many
 */
struct wear_options {
	struct lb_settings settings;
	u32 qual_freq_khz;
	u32 qual_voltage_uv;
	s32 temp_offset_mc;
	bool qual_temp_given, takes_rules;
	struct wear_rule rules[WEAR_MOST_RULES];
	int rule_count;
	struct rating rating;
	char rating_name[PATH_MAX];
	struct {
		int option;
		const char *text;
	} given[WEAR_MOST_OPTIONS];
	int given_count;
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

/* Returns EXIT_USAGE if writing @path, which may be NULL, would lose a file that was given. */
int wear_check_output(const struct wear_options *options, const char *option, const char *path);

/* Whether @rule is for the core called @name, which has @cpus. Either may be NULL. */
bool wear_rule_fits(const struct wear_rule *rule, const char *name, const struct cpu_mask *cpus);

/* That core's CORE_QUAL_FREQ, CORE_QUAL_VOLTAGE or CORE_TEMP_OFFSET; 0 unless given. */
long wear_core_value(const struct wear_options *options, enum core_key key, const char *name,
		     const struct cpu_mask *cpus);

/*
 * The lines of /etc/lifebank.conf that give the module @settings, and the rating
 * and the values for cores in @options. Free it.
 */
char *wear_config_text(const struct wear_options *options, const struct lb_settings *settings);

/* The same on standard output, under a heading. */
void wear_print_config(const struct wear_options *options, const struct lb_settings *settings);

#endif
