/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated chip: its cores and their steps, its power and how it heats. */
#ifndef LIFEBANK_SIM_CHIP_H
#define LIFEBANK_SIM_CHIP_H

#include <lifebank/types.h>

#define CHIP_MAX_STEPS		1024
#define CHIP_MAX_CORES		256
#define CHIP_MAX_CLUSTERS	4

/* Hidden turbo is no step of its own: while the switch is on, base runs at the top. */
enum chip_boost { CHIP_NO_BOOST, CHIP_TURBO, CHIP_HIDDEN_TURBO, CHIP_OVERDRIVE };

/* Which cores share a sensor. It reads the hottest of them. */
enum chip_sensor { SENSOR_A_CORE, SENSOR_A_CLOCK, SENSOR_A_CHIP };

struct chip_step {
	u32 khz;
	double volts;
};

/**
 * struct chip - cores of one kind under a heat sink, as Documentation/sim.rst describes them
 * @name: as the user gave it; somebody else's text, like the next three
 * @description: one line
 * @assumed: what in it was not measured, such as "power and cooling"; may be empty
 * @cluster: what the file calls these cores; empty for its first
 * @cores: how many there are
 * @first_cpu: Linux's number for the first of them
 * @cores_per_clock: so many in a row always run at one step
 * @sensor: who shares one
 * @one_switch: boost has one switch for the chip, and not one for each clock
 * @work_per_mhz: against a core of the first cluster
 * @steps: by rising frequency
 * @nr_steps: at least one
 * @boost_steps: so many of the highest need the boost switch; fewer than @nr_steps
 * @boost: their kind
 * @voltage_exponent: where the file gives voltage as a power of frequency; else negative
 * @switch_s: how long the core stalls at each change of step
 * @dynamic_w: fully busy at the top step; it goes as busy x voltage squared x frequency
 * @leakage_w: at the top step's voltage and @leakage_temp_c; it goes as voltage
 * @leakage_temp_c: see @leakage_w
 * @leakage_per_k: the natural logarithm of leakage grows by this for each kelvin
 * @uncore_w: what the rest of the package gives to the heat sink
 * @ambient_c: what the heat sink gives its heat to
 * @die_k_per_w: thermal resistance from the die to the heat sink
 * @die_tau_s: time constant of that stage; 0 for none
 * @sink_k_per_w: thermal resistance from the heat sink to the ambient
 * @sink_tau_s: time constant of that stage; 0 for none
 * @qual_temp_c: the temperature that the chip is qualified at, or 0 for the default
 * @qual_khz: the frequency that it is qualified at, or 0 for the top stock step
 *
 * Watts and kelvins a watt are those of all @cores together, so that a cluster
 * that is evenly loaded is the same as one large core.
 */
struct chip {
	char name[256];
	char description[200];
	char assumed[100];
	char cluster[32];
	unsigned int cores, first_cpu, cores_per_clock;
	enum chip_sensor sensor;
	bool one_switch;
	double work_per_mhz;
	struct chip_step steps[CHIP_MAX_STEPS];
	unsigned int nr_steps, boost_steps;
	enum chip_boost boost;
	double voltage_exponent;
	double switch_s;
	double dynamic_w;
	double leakage_w;
	double leakage_temp_c;
	double leakage_per_k;
	double uncore_w;
	double ambient_c;
	double die_k_per_w;
	double die_tau_s;
	double sink_k_per_w;
	double sink_tau_s;
	double qual_temp_c;
	u32 qual_khz;
};

/**
 * struct package - a whole chip file
 * @count: at least one
 * @clusters: they share the heat sink, and each has a copy of what describes it
 */
struct package {
	unsigned int count;
	struct chip clusters[CHIP_MAX_CLUSTERS];
};

/*
 * Load a built-in chip by name, or else a file. Returns 0, or -1 once it has
 * reported the cause. A chip holds no pointers: copy and change it freely.
 */
int package_load(struct package *package, const char *name_or_path);

/* The same for its first cluster alone. */
int chip_load(struct chip *chip, const char *name_or_path);

/* And that from an open file, which the caller closes. */
struct ini;
int chip_parse(struct chip *chip, struct ini *ini);

/* The name of built-in chip number @index, or NULL past the last. */
const char *chip_builtin_name(unsigned int index);

/* The INI text of a built-in chip, or NULL. */
const char *chip_builtin_text(const char *name);

static inline const struct chip_step *chip_top(const struct chip *chip)
{
	return &chip->steps[chip->nr_steps - 1];
}

/* The number of the highest step without boost. */
static inline unsigned int chip_base_step(const struct chip *chip)
{
	return chip->nr_steps - 1 - chip->boost_steps;
}

unsigned int package_cores(const struct package *package);
bool package_boosts(const struct package *package);

/* The voltage at any frequency in the chip's range: by its power law, or between steps. */
double chip_volts(const struct chip *chip, double khz);

/*
 * Replace the steps by ones @step_khz apart over the same range, with base
 * among them. Returns 0, or -1 as above.
 */
int chip_set_step(struct chip *chip, u32 step_khz);

/* Watts at step number @step: switching when fully busy, and leaking at @temp_c. */
double chip_dynamic_w(const struct chip *chip, unsigned int step);
double chip_leakage_w(const struct chip *chip, unsigned int step, double temp_c);

/*
 * Where the die settles at @step with @activity times the dynamic power (1 is
 * fully busy), or INFINITY if leakage runs away.
 */
double chip_steady_temp_c(const struct chip *chip, unsigned int step, double activity);

#endif
