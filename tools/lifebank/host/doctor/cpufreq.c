// SPDX-License-Identifier: GPL-2.0
/* Checks that a cap can be set, is set, and holds. */
#include <string.h>

#include "host/boost_switch.h"
#include "host/doctor/doctor.h"

#define ENFORCE_ALL	SET("enforce = all", "lifebank")
#define SELECT		"cpupower frequency-set -g lifebank"
#define PASSIVE		"echo passive > " CPU_DIR "/%s/status && " SELECT

struct driver {
	char name[MACHINE_WORD];
	char governors[256];
};

/* A machine has one driver, but an offline CPU's files give EBUSY. */
static bool find_driver(struct driver *driver)
{
	glob_t policies;

	*driver = (struct driver){};
	machine_glob(&policies, CPU_DIR "/cpufreq/policy*");
	for (size_t i = 0; i < policies.gl_pathc && !*driver->name; i++) {
		machine_read(driver->name, sizeof(driver->name), "%s/scaling_driver",
			     policies.gl_pathv[i]);
		machine_read(driver->governors, sizeof(driver->governors),
			     "%s/scaling_available_governors", policies.gl_pathv[i]);
	}
	globfree(&policies);
	return *driver->name;
}

static bool is_virtual(void)
{
	char flags[4096];

	return (!machine_cpuinfo(flags, sizeof(flags), "flags") && strstr(flags, "hypervisor")) ||
	       machine_has("/sys/hypervisor/type");
}

static void explain_no_driver(struct exam *exam)
{
	if (is_virtual()) {
		finding(exam, PROBLEM,
			"There is no cpufreq driver, because this is a virtual machine: its host sets the frequency.");
		remedy(exam, "run lifebank on the host; 'lifebank replay' and 'lifebank sim' work anywhere");
	} else {
		finding(exam, PROBLEM, "There is no cpufreq driver, so nothing can be capped.");
		remedy(exam, "let the system control P-states in the firmware's setup (SpeedStep, CPPC, 'OS control')");
		remedy(exam, "then: modprobe acpi-cpufreq, or on a device-tree board: modprobe cpufreq-dt");
	}
}

static void explain_no_choice(struct exam *exam, const char *driver)
{
	const char *folder = !strncmp(driver, "intel", 5) ? "intel_pstate" :
			     !strncmp(driver, "amd", 3) ? "amd_pstate" : NULL;

	finding(exam, PROBLEM,
		"The driver %s chooses frequencies itself and offers only performance and powersave, so the lifebank governor cannot be selected and nothing is capped.",
		driver);
	remedy(exam, "cap under it: " ENFORCE_ALL);
	if (folder)
		remedy(exam, "or: " PASSIVE, folder);
	else
		remedy(exam, "or change to a driver that takes governors, and run: " SELECT);
}

static bool explain_other_governor(struct exam *exam)
{
	bool lost = exam->config.select_governor && exam->daemon_running;

	if (!finding_for(exam, PROBLEM, cpus_where(&exam->machine, core->online && !core->enforced),
			 "another governor is selected, so nothing is capped.%s",
			 lost ? " The daemon selects ours only once, so something has changed it since." : ""))
		return false;
	name_boot_scripts(exam);
	remedy(exam, SELECT);
	if (!exam->config.select_governor)
		remedy(exam, "for every boot: " SET("select_governor = yes", "daemon"));
	remedy(exam, "or keep that governor: " ENFORCE_ALL);
	return true;
}

void check_cpufreq(struct exam *exam)
{
	const struct machine *machine = &exam->machine;
	struct driver driver;

	if (!find_driver(&driver)) {
		explain_no_driver(exam);
	} else if (!strcmp(machine->policy, "monitor")) {
		finding(exam, NOTE, "The policy is monitor, which counts and never caps.");
		remedy(exam, SET("policy = auto", "lifebank"));
	} else if (!strcmp(machine->enforce, "all")) {
		finding(exam, OK, "Caps apply under any governor; the driver is %s.", driver.name);
	} else if (!strcmp(driver.governors, "performance powersave")) {
		explain_no_choice(exam, driver.name);
	} else if (!exam->loaded) {
		finding(exam, OK, "The driver %s lets a governor be selected.", driver.name);
	} else if (!explain_other_governor(exam)) {
		finding(exam, OK, "The lifebank governor is selected; the driver is %s.", driver.name);
	}
}

static void remedy_ignored_cap(struct exam *exam)
{
	/* Under boost = bank the daemon would move the switch back. */
	bool turbo = boost_switch_get(BOOST_GLOBAL) == BOOST_ON &&
		     strcmp(exam->machine.boost, "bank");
	struct driver driver;

	find_driver(&driver);
	if (!strcmp(driver.name, "amd-pstate-epp")) {
		remedy(exam, "older kernels' amd-pstate-epp drops caps on some parts: " PASSIVE,
		       "amd_pstate");
		remedy(exam, "for every boot, add amd_pstate=passive to the kernel's command line");
	} else if (!strcmp(driver.name, "amd-pstate") && !strcmp(exam->machine.enforce, "all")) {
		remedy(exam, "Linux 6.1's amd-pstate drops caps under schedutil: " SELECT);
	} else if (turbo && !strncmp(driver.name, "intel", 5)) {
		remedy(exam, "caps in the turbo range need HWP; enable it, or: echo 1 > " CPU_DIR "/intel_pstate/no_turbo");
	} else if (turbo) {
		remedy(exam, "if it is turbo that passes the cap: echo 0 > " CPU_DIR "/cpufreq/boost");
	}
	remedy(exam, "let the system control P-states in the firmware's setup");
}

#define cpus_with(field, word) cpus_where(&exam->machine, !strcmp(core->field, word))

void check_caps(struct exam *exam)
{
	if (finding_for(exam, PROBLEM, cpus_with(state, "cap_ignored"),
			"the hardware ignores the cap. Wear is charged as delivered, but cannot be held down."))
		remedy_ignored_cap(exam);
	if (finding_for(exam, PROBLEM, cpus_with(state, "overspending"),
			"the bank is empty, and even the lowest frequency wears faster than income.")) {
		remedy(exam, "improve the cooling, or check qual_temp_mc and target_life_days");
		remedy(exam, "see that the lowest frequency is not raised: cpupower frequency-info -p");
	}
	finding_for(exam, NOTE, cpus_with(state, "in_debt"),
		    "in debt, which is repaid over the remaining life.");
	if (finding_for(exam, NOTE, cpus_with(limited_by, "other"),
			"the limit is not ours. A user, a daemon or the platform set it; a tool that saves and restores scaling_max_freq can also latch an old cap."))
		remedy(exam, "to lift a user's: cpupower frequency-set -u 100GHz");
	if (finding_for(exam, NOTE, cpus_with(limited_by, "hardware"),
			"the limit is not ours. Firmware or the hardware holds the frequency down."))
		remedy(exam, "look at the firmware's power limits and at the cooling");
}
