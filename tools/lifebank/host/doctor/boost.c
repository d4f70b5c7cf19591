// SPDX-License-Identifier: GPL-2.0
/* Checks that the bank buys speed where it could, and that no switch was left moved. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/boost_switch.h"
#include "host/daemon/boost.h"
#include "host/doctor/doctor.h"

/* The daemon follows a wish within a second. */
#define LOOKS		20
#define LOOK_US		100000

static bool is_affordable(const struct machine_core *core)
{
	return core->online && machine_core_has_boost(core) && !core->boost_on &&
	       core->balance_s > 0 && strcmp(core->state, "blind");
}

static bool is_denied(const struct machine_core *core)
{
	char wish[MACHINE_WORD];

	machine_read(wish, sizeof(wish), CORE_DIR "/boost_wanted", core->cpu);
	return core->online && !strcmp(wish, "on") && boost_switch_of_cpu(core->cpu) == BOOST_OFF;
}

static void offer_boost(struct exam *exam, const char *kind, const char *warning)
{
	const struct machine *machine = &exam->machine;
	char *cpus = cpus_where(machine, is_affordable(core) && !strcmp(core->boost_kind, kind));

	if (finding_for(exam, NOTE, cpus,
			"boost is off, and the bank has life in hand to pay for it.%s", warning))
		remedy(exam, SET("boost = bank", "lifebank"));
}

static void check_bank(struct exam *exam)
{
	const struct machine *machine = &exam->machine;
	char *denied = cpus_where(machine, is_denied(core));

	for (int look = 0; denied && look < LOOKS; look++) {
		free(denied);
		usleep(LOOK_US);
		denied = cpus_where(machine, is_denied(core));
	}
	if (finding_for(exam, PROBLEM, denied, "the bank would pay for boost, but the switch stays off.")) {
		remedy(exam, "see why: journalctl -u lifebank");
		remedy(exam, "if the firmware has disabled turbo, enable it in the firmware's setup");
	} else if (!finding_for(exam, OK, cpus_where(machine, machine_core_has_boost(core)),
				"boost is paid from the bank.")) {
		finding(exam, NOTE, "The setting boost is bank, but the driver offers no boost.");
	}
}

void check_boost(struct exam *exam)
{
	bool bank = !strcmp(exam->machine.boost, "bank");

	if (!exam->daemon_running && boost_moved()) {
		finding(exam, PROBLEM, "A daemon that was killed has left the boost switch moved.");
		remedy(exam, "lifebank daemon --put-back");
	}
	if (bank && !exam->daemon_running) {
		finding(exam, PROBLEM, "The setting boost is bank, but only the daemon can move the switch.");
		remedy(exam, "systemctl enable --now lifebank");
	} else if (bank) {
		check_bank(exam);
	} else if (exam->loaded) {
		offer_boost(exam, "turbo", "");
		offer_boost(exam, "overdrive", " It is overdrive, which the vendor may not warrant.");
	}
}
