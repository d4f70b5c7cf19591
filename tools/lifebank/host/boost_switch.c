// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "host/boost_switch.h"
#include "host/machine_files.h"

#define NO_TURBO	CPU_DIR "/intel_pstate/no_turbo"
#define GLOBAL_BOOST	CPU_DIR "/cpufreq/boost"
#define POLICY_BOOST	CPU_DIR "/cpufreq/policy%d/boost"

static enum boost_position position_of(double value)
{
	return value == 1 ? BOOST_ON : value == 0 ? BOOST_OFF : BOOST_NONE;
}

enum boost_position boost_switch_get(int policy)
{
	double no_turbo;

	if (policy != BOOST_GLOBAL)
		return position_of(machine_number(POLICY_BOOST, policy));
	/* The file stays while intel_pstate is off, but cannot be read. */
	no_turbo = machine_number(NO_TURBO);
	return position_of(isnan(no_turbo) ? machine_number(GLOBAL_BOOST) : 1 - no_turbo);
}

int boost_switch_set(int policy, enum boost_position position)
{
	bool on = position == BOOST_ON;

	if (policy != BOOST_GLOBAL)
		return machine_write(on ? "1" : "0", POLICY_BOOST, policy);
	if (isnan(machine_number(NO_TURBO)))
		return machine_write(on ? "1" : "0", GLOBAL_BOOST);
	return machine_write(on ? "0" : "1", NO_TURBO);
}

enum boost_position boost_switch_of_cpu(int cpu)
{
	if (machine_number(CPU_DIR "/cpu%d/cpufreq/boost", cpu) == 0)
		return BOOST_OFF;
	return boost_switch_get(BOOST_GLOBAL);
}
