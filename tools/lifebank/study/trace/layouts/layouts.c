// SPDX-License-Identifier: GPL-2.0
/* Every layout that we know. The first that matches is taken, and the last matches anything. */
#include "study/trace/layout.h"

const struct layout *const layouts = (const struct layout[]){
	{ "prometheus", .matches = prometheus_matches, .read = prometheus_read },

	{ "pcm", { "EXEC", "IPC", "AFREQ" },
	  .refusal = "Intel PCM's log, whose TEMP is the distance under TjMax and no temperature; "
		     "record with 'lifebank log' or turbostat" },
	{ "afterburner", { "00, ", "Hardware monitoring log v" },
	  .refusal = "MSI Afterburner's log, which is not read; "
		     "record with HWiNFO or LibreHardwareMonitor" },
	{ "sbc-bench", { "Time ", " load %cpu %sys %usr" },
	  .refusal = "sbc-bench's monitor, which is not read; record with 'lifebank log'" },
	{ "stressberry", { "cpu frequency:" }, "0123456789",
	  .refusal = "stressberry's YAML, which is not read; "
		     "put its lists in the columns time_s, temp_c and freq_mhz of a CSV" },
	{ "sadf -p", { "\tall\t%us" },
	  .refusal = "sadf's list of fields; run sadf with -d" },
	{ "sadf -h", { "# hostname;interval;", "[...]" },
	  .refusal = "sadf's horizontal layout; run sadf -d without -h" },
	{ "top", { "top - ", "load average:" },
	  .refusal = "top's screens, which are not read; record with 'lifebank log' or vmstat -t" },

	{ "tegrastats", { "RAM ", "(lfb " }, .read = tegrastats_read },
	{ "stat", .matches = stat_matches, .read = stat_read },
	{ "turbostat", .matches = turbostat_matches, .stream = &turbostat_stream },

	{ "dstat", { "usr\"", "sys\"", "idl\"" }, .describe = dstat_describe, .header = 1,
	  .lax = true, .percent = true },
	{ "dstat", { "usr,sys,idl," }, .describe = dstat_describe, .header = 1, .lax = true,
	  .percent = true },
	{ "netdata", { "time", "guest_nice", "softirq" }, .percent = true },
	{ "influx", { "result,table,", "_time" }, .header = 1, .labelled = true,
	  .time_column = "_time" },
	{ "hardware-monitor", { "cpu/0/", "/load/" }, .describe = ohm_describe, .header = 2 },
	{ "mangohud", { "frametime", "cpu_load", "elapsed" }, .header = 1, .percent = true,
	  .time_column = "elapsed", .time_unit_s = 1e-9 },
	{ "mangohud", { "fps", "gpu_vram_used", "elapsed" }, .header = 1, .percent = true,
	  .time_column = "elapsed", .time_unit_s = 1e-6 },
	{ "old mangohud", { "os,cpu,gpu,ram,kernel" },
	  .refusal = "MangoHud's log without the usual names above its rows; record with a current one" },
	{ "mangohud summary", { "% Min FPS", "Average FPS" },
	  .refusal = "MangoHud's summary; give the log of the same name, without _summary" },
	{ "power-gadget", { "System Time", "RDTSC", "Elapsed Time (sec)" },
	  .describe = gadget_describe, .header = 1, .end = "Total Elapsed Time",
	  .time_column = "Elapsed Time (sec)" },

	{ "loose", .matches = loose_matches, .read = loose_read },
	{ "line protocol", { "cpu,", "usage_idle=" },
	  .refusal = "InfluxDB's line protocol, which is not read; export a query as CSV" },
	{ "top", { "Cpu(s):", "us,", "sy," },
	  .refusal = "top's summary, which is not read; record with 'lifebank log' or vmstat -t" },
	{ "s-tui", .matches = stui_matches, .describe = stui_describe },
	{ "hwinfo", .matches = hwinfo_matches, .describe = hwinfo_describe },
	{ "hotspot", .matches = hotspot_matches, .describe = hotspot_describe },
	{ "csv", .by_hand = true },
	{ 0 }
};
