/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM lifebank

#if !defined(_LIFEBANK_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _LIFEBANK_TRACE_H

#include <linux/tracepoint.h>

#include <lifebank/bpf.h>

/* For every CPU at every sample. BPF programs rely on these arguments. */
TRACE_EVENT(lifebank_sample,
	    TP_PROTO(unsigned int cpu, const struct lifebank_core *core),
	    TP_ARGS(cpu, core),
	    TP_STRUCT__entry(__field(u32, cpu)
			     __field(s32, temp_mc)
			     __field(u32, freq_khz)
			     __field(u32, busy_ppm)
			     __field(u64, rate_ppm)
			     __field(u64, age_ns)
			     __field(s64, balance_ns)
			     __field(u32, cap_khz)
			     __field(u32, state)),
	    TP_fast_assign(__entry->cpu = cpu;
			   __entry->temp_mc = core->temp_mc;
			   __entry->freq_khz = core->freq_khz;
			   __entry->busy_ppm = core->busy_ppm;
			   __entry->rate_ppm = core->rate_ppm;
			   __entry->age_ns = core->age_ns;
			   __entry->balance_ns = core->balance_ns;
			   __entry->cap_khz = core->cap_khz;
			   __entry->state = core->state;),
	    TP_printk("cpu=%u temp_mc=%d freq_khz=%u busy_ppm=%u rate_ppm=%llu age_ns=%llu balance_ns=%lld cap_khz=%u state=%u",
		      __entry->cpu, __entry->temp_mc, __entry->freq_khz, __entry->busy_ppm,
		      __entry->rate_ppm, __entry->age_ns, __entry->balance_ns, __entry->cap_khz,
		      __entry->state));

/* The controller's terms, for every online core at every sample. */
TRACE_EVENT(lifebank_control,
	    TP_PROTO(const struct lb_core *core),
	    TP_ARGS(core),
	    TP_STRUCT__entry(__field(u32, cpu)
			     __field(u32, cap_khz)
			     __field(u64, rate_ppm)
			     __field(u64, income_ppm)
			     __field(u64, allowance_ppm)
			     __field(s64, spendable_ns)
			     __field(s64, reserve_ns)),
	    TP_fast_assign(const struct lb_bank *bank = &core->account.bank;

			   __entry->cpu = core->cpus->id;
			   __entry->cap_khz = core->control.cap_khz;
			   __entry->rate_ppm = lb_ratio_to_ppm(core->account.rates[LB_POOLED]);
			   __entry->income_ppm =
				lb_ratio_to_ppm(lb_bank_income(bank, &lb_config, LB_POOLED));
			   __entry->allowance_ppm = lb_ratio_to_ppm(core->control.allowance);
			   __entry->spendable_ns = lb_spendable_ns(bank, LB_POOLED);
			   __entry->reserve_ns = core->control.reserve_ns;),
	    TP_printk("cpu=%u rate_ppm=%llu income_ppm=%llu allowance_ppm=%llu spendable_ns=%lld reserve_ns=%lld cap_khz=%u",
		      __entry->cpu, __entry->rate_ppm, __entry->income_ppm, __entry->allowance_ppm,
		      __entry->spendable_ns, __entry->reserve_ns, __entry->cap_khz));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
