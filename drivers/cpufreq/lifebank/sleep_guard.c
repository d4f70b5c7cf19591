// SPDX-License-Identifier: GPL-2.0
/* Keep a core out of its deepest idle states while thermal cycling overspends. */
#include "lifebank.h"

#include <linux/cpu.h>

static void lb_guard_cpu(struct lb_cpu *cpu, bool guarded)
{
	struct dev_pm_qos_request *request = &cpu->latency;
	s32 latency_us = lb_config.settings.sleep_latency_us;

	if (!dev_pm_qos_request_active(request)) {
		/* If this fails, the next sample tries again. */
		if (guarded)
			dev_pm_qos_add_request(get_cpu_device(cpu->id), request,
					       DEV_PM_QOS_RESUME_LATENCY, latency_us);
	} else if (!guarded) {
		dev_pm_qos_remove_request(request);
	} else if (request->data.pnode.prio != latency_us) {
		dev_pm_qos_update_request(request, latency_us);
	}
}

/* Unloading takes every CPU through the offline callback, which releases it here. */
void lb_sleep_guard_update(struct lb_core *core)
{
	struct lb_cpu *cpu;

	core->sleep_guarded = lb_core_online(core) &&
			      lb_account_guards_sleep(&core->account, &lb_config,
						      core->sleep_guarded);
	lb_for_each_cpu(cpu, core)
		lb_guard_cpu(cpu, core->sleep_guarded && cpu->online);
}
