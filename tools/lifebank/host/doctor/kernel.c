// SPDX-License-Identifier: GPL-2.0
/* What is off because this kernel lacks it. None of it is a fault. */
#include "host/boost_switch.h"
#include "host/doctor/doctor.h"

static bool has_policy_switches(void)
{
	struct cpu_mask policies;
	int policy;

	machine_policies(&policies);
	for_each_cpu(policy, &policies) {
		if (boost_switch_get(policy) != BOOST_NONE)
			return true;
	}
	return cpu_mask_count(&policies) < 2;
}

void check_kernel(struct exam *exam)
{
	const char *lack = machine_cgroup_bpf_lack();

	if (boost_switch_get(BOOST_GLOBAL) != BOOST_NONE && !has_policy_switches())
		finding(exam, OK,
			"This kernel or driver has no boost switch for each policy, so all cores share one.");
	if (!machine_has("/sys/class/thermal"))
		finding(exam, OK,
			"This kernel has no thermal zones (CONFIG_THERMAL), so the sensors zone:TYPE are off.");
	if (lack)
		finding(exam, OK, "Wear by cgroup is off: it needs %s.", lack);
}
