// SPDX-License-Identifier: GPL-2.0
/* The trace reader on each layout, in the forms that the programs really write. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "hear.h"
#include "lib/util.h"
#include "study/trace/load.h"
#include "study/trace/trace.h"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma): a line is often made of parts. */

/* The lines of a file, for a table of cases. */
#define LINES(...) .lines = (const char *[]){ __VA_ARGS__, NULL }

#define BANNER	"Linux 6.1.0 (box) \t03/21/24 \t_x86_64_\t(2 CPU)"
#define MODES	"CPU %user %system %iowait %idle"
#define SADF	"# hostname;interval;timestamp;CPU;%user;%iowait;%idle"
#define VMSTAT	" r swpd free us sy id wa st"
#define ANSWER	"{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":["

/**
 * struct example - a file, and what it means
 * @want: as summary() has it; after a '!', a part of the refusal
 * @lines: the file; "\f" begins the next
 * @note: a part of a note that it must get, or NULL
 * @column: for the quantity that is needed, or NULL
 */
struct example {
	const char *want;
	const char *const *lines;
	const char *note, *column;
};

static void put_value(FILE *out, const char *before, double value)
{
	if (!isnan(value))
		fprintf(out, "%s%.6g", before, value);
}

/* Each span as "LENGTH:" and, for each core, its temperature @frequency %load. */
static int summary(FILE *out, struct trace *trace, const char *wanted_note)
{
	bool noted = !wanted_note;
	int got = 0;

	for (int host = 0; host < trace->hosts && !got; host++) {
		if (trace_select(trace, host))
			return -1;
		if (trace->hosts > 1)
			fprintf(out, "[%s] ", trace->host);
		while ((got = trace_next(trace)) > 0) {
			fprintf(out, "%g:", trace->length_s);
			if (trace->whole.column[TRACE_BUSY])
				put_value(out, "%", trace->whole.value[TRACE_BUSY]);
			for (int i = 0; i < trace->cores; i++) {
				fputs(i || trace->whole.column[TRACE_BUSY] ? "," : "", out);
				put_value(out, "", trace->core[i].value[TRACE_TEMP]);
				put_value(out, "@", trace->core[i].value[TRACE_FREQ]);
				put_value(out, "%", trace->core[i].value[TRACE_BUSY]);
			}
			fputc(' ', out);
		}
		if (trace->gaps)
			fprintf(out, "gap %g ", trace->gap_s);
		for (int i = 0; !noted && i < trace->notes.count; i++)
			noted = strstr(trace->notes.line[i], wanted_note);
	}
	fputs(noted ? "" : "and no note ", out);
	return got;
}

static void check(const struct example *example, enum quantity need)
{
	struct trace_options options = { .need = need, .by_core = true };
	char *paths[4], *got = NULL;
	int fds[4], files = 0;
	struct trace *trace;
	size_t size;
	FILE *out = open_memstream(&got, &size);

	options.column[need][0] = example->column;
	for (const char *const *line = example->lines; *line; line++) {
		if (!files || **line == '\f') {
			fds[files] = memfd_create("trace", 0);
			paths[files] = xasprintf("/proc/self/fd/%d", fds[files]);
			files++;
		}
		if (**line != '\f')
			dprintf(fds[files - 1], "%s\n", *line);
	}
	if (*example->want == '!')
		hear();
	trace = trace_open(paths, files, &options);
	if (!trace || summary(out, trace, example->note))
		fputs("! ", out);
	trace_close(trace);
	fclose(out);
	got[size - !!size] = '\0';
	if (*example->want == '!')
		assert_heard(example->want + 1);
	if (strcmp(got, *example->want == '!' ? "!" : example->want))
		fail_msg("got '%s', want '%s', of: %s", got, example->want, example->lines[1]);
	free(got);
	while (files--) {
		close(fds[files]);
		free(paths[files]);
	}
}

#define CHECK(need, examples)						\
	do {								\
		for (size_t i = 0; i < ARRAY_SIZE(examples); i++)	\
			check(&(examples)[i], need);			\
	} while (0)

static void load_string(struct load *load, const char *file, bool by_core)
{
	int fd = memfd_create("load", 0);
	char *path = xasprintf("/proc/self/fd/%d", fd);

	dprintf(fd, "%s", file);
	assert_int_equal(load_read(load, path, &(struct load_options){ .by_core = by_core }), 0);
	free(path);
	close(fd);
}

static void assert_loads(const char *name, const char *column, double span_s, bool steady)
{
	static const double percent[] = { 20, 60, 95, 100, 70, 30 };
	char *path = xasprintf("selftests/data/cases/%s", name);
	struct load load;

	assert_int_equal(load_read(&load, path, &(struct load_options){ .column = column }), 0);
	assert_close(load_duration_s(&load), span_s, 1e-9);
	assert_true(steady || load.count == ARRAY_SIZE(percent));
	for (size_t i = 0; i < load.count; i++)
		assert_close(100 * load.demand[i], steady ? 85 : percent[i % 6], 1e-9);
	load_free(&load);
	free(path);
}

TEST(the_cases_give_their_loads)
{
	assert_loads("sar_u.txt", NULL, 360, false);
	assert_loads("sar_u.txt", "%idle", 360, false);
	assert_loads("sadf_cpu.csv", NULL, 14400, true);
	assert_loads("mpstat.txt", NULL, 6, false);
	assert_loads("vmstat_t.log", NULL, 6, false);
	assert_loads("dstat.csv", NULL, 30, false);
	assert_loads("netdata.csv", NULL, 6, false);
	assert_loads("grafana_cpu_modes.csv", NULL, 60, false);
	assert_loads("influx_annotated.csv", NULL, 60, false);
	assert_loads("influx_annotated.csv", "_value", 60, false);
	assert_loads("grafana_series.csv", "cpu b", 60, false);
	assert_loads("powerstat.txt", NULL, 6, false);
	assert_loads("turbostat_load.txt", NULL, 30, false);
	assert_loads("stui_big_little.csv", NULL, 6, false);
}

TEST(sysstat_and_its_kin)
{
	const struct example loads[] = {
		{ "60:%20 60:%40 60:%60",
		  LINES(BANNER, "", "11:58:00 PM " MODES, "11:59:00 PM all 10 10 5 75",
			"12:00:00 AM all 30 10 0 60", "", "12:00:00 AM " MODES,
			"12:01:00 AM all 50 10 0 40", "Average: all 30 10 2 58") },
		{ "60:%20.5 60:%40",
		  LINES(BANNER, "10時00分00秒 " MODES, "10時01分00秒 all 10,50 10,00 0,00 79,50",
			"10時02分00秒 all 30,00 10,00 0,00 60,00", "平均値: all 20 10 0 70") },
		{ "1:%30,%10,%50 1:%10,%20,",
		  LINES(BANNER, "10:00:00 IST " MODES, "10:00:01 IST all 30 0 0 70",
			"10:00:01 IST 0 10 0 0 90", "10:00:01 IST 1 50 0 0 50",
			"10:00:02 IST all 10 0 0 90", "10:00:02 IST 0 20 0 0 80",
			"10:00:02 IST 1 0 0 0 0", "Average: " MODES, "Average: 0 15 0 0 85") },
		{ "600:%10 600:%20 600:%30 gap 1200",
		  LINES(BANNER, "10:00:00 " MODES, "10:10:00 all 10 0 0 90", "10:20:00 all 20 0 0 80",
			"10:00:00 proc/s cswch/s", "10:10:00 1 2", "10:35:00 LINUX RESTART (2 CPU)",
			"10:40:00 " MODES, "10:50:00 all 30 0 0 70") },
		{ "600:%10 600:%20 600:%30 gap 600",
		  LINES("Linux 6.1 (box) \t01/03/24 \t_x86_64_\t(2 CPU)", "23:30:00 " MODES,
			"23:40:00 all 10 0 0 90", "23:50:00 all 20 0 0 80",
			"Linux 6.1 (box) \t02/03/24 \t_x86_64_\t(2 CPU)", "00:00:00 " MODES,
			"00:10:00 all 30 0 0 70") },
		{ "[a] 60:%20 60:%30 [b] 60:%90",
		  LINES(SADF, "a;60;1711015200;-1;20,00;5,00;75,00", "a;60;1711015260;-1;30;0;70",
			"# hostname;interval;timestamp;proc/s", "a;60;1711015200;3", SADF,
			"b;60;2024-03-21 10:00:00 UTC;-1;90;0;10") },
		{ "2:%20 2:%40",
		  LINES(BANNER, "03/21/24 10:00:00", "avg-cpu: %user %iowait %idle", " 20 0 80",
			"Device tps", "sda 3", "03/21/24 10:00:02", "avg-cpu: %user %iowait %idle",
			" 40 0 60") },
		{ "5:%20 5:%40",
		  LINES("2024-03-21 10:00:00 procs ---cpu---", "2024-03-21 10:00:00" VMSTAT,
			"2024-03-21 10:00:00 1 0 9 10 10 70 10 0", "2024-03-21 10:00:05" VMSTAT,
			"2024-03-21 10:00:05 1 0 9 30 10 60 0 0"), "since the machine started" },
		{ "1:%20 1:%40",
		  LINES("     time     |usr sys idl wai stl| read", "31-12 23:59:59| 10  10  80 0 0| 4k",
			"01-01 00:00:00| 30  10  60 0 0| 0") },
		{ "1:%30,%10,%50 1:%5,%0,%10",
		  LINES("\"system\",\"cpu0 usage\",,,\"cpu1 usage\",,,\"total cpu usage\",,",
			"\"time\",\"usr\",\"sys\",\"idl\",\"usr\",\"sys\",\"idl\",\"usr\",\"sys\",\"idl\"",
			"05-03 10:00:00,5,5,90,25,25,50,15,15,70", "\"Host:\",\"box\"",
			"05-03 10:00:01,0,0,100,5,5,90,3,2,95") },
		{ "60:%10 60:%20 60:%30",
		  LINES(BANNER, "11:58:00 p. m. " MODES, "11:59:00 p. m. all 10 0 0 90",
			"12:00:00 a. m. all 20 0 0 80",
			"Linux 6.1.0 (box) \t03/22/24 \t_x86_64_\t(2 CPU)", "12:00:00 a. m. " MODES,
			"12:01:00 a. m. all 30 0 0 70") },
		{ "60:%7", LINES(BANNER, "10:00:00 " MODES, "10:01:00 all 7 9 0 84"), NULL, "%user" },
		{ "300:%20", LINES("r,us,sy,id,wa", "1,10,10,70,10") },
		{ "!rows are with --step", LINES(VMSTAT, "1 0 9 10 10 80 0 0") },
		{ "!load with -u", LINES(BANNER, "10:00:00 proc/s", "10:10:00 1") },
		{ "!run sadf with -d", LINES("a\t1\t2024-03-21 10:00:00 UTC\tall\t%user\t1", "") },
	};
	const struct example temperatures[] = {
		{ "60:70@2000%20,60@2000%20",
		  LINES(BANNER, "10:00:00 " MODES, "10:01:00 all 20 0 0 80", "10:02:00 all 5 0 0 95",
			"10:00:00 CPU MHz", "10:01:00 all 2000", "10:00:00 TEMP degC %temp DEVICE",
			"10:01:00 1 70 7 k10temp-pci-00c3", "10:01:00 2 60 6 k10temp-pci-00cb",
			"10:01:00 3 99 9 acpitz-acpi-0", "10:02:00 1 71 7 k10temp-pci-00c3") },
	};

	CHECK(TRACE_BUSY, loads);
	CHECK(TRACE_TEMP, temperatures);
}

#define SERIES(labels, values) "{\"metric\":{" labels "},\"values\":[" values "]}"
#define OWN(name, host, values) \
	SERIES("\"__name__\":\"" name "\",\"instance\":\"" host "\"", values)
#define HWMON(chip, values) \
	SERIES("\"__name__\":\"node_hwmon_temp_celsius\",\"chip\":\"" chip "\"", values)
#define IDLE(cpu, values) \
	SERIES("\"__name__\":\"node_cpu_seconds_total\",\"cpu\":\"" cpu "\",\"mode\":\"idle\"", values)

TEST(prometheus)
{
	const struct example temperatures[] = {
		{ "[a] 60:50%10 60:51%20 [b] 60:90",
		  LINES(ANSWER, OWN("temp_c", "a", "[60,\"51\"],[120,\"52\"]"), "]}}", "\f", ANSWER,
			OWN("load_percent", "a", "[0,\"10\"],[60,\"20\"]") ",",
			OWN("load_percent", "vm", "[0,\"10\"]"), "]}}", "\f", ANSWER,
			OWN("temp_c", "b", "[0,\"90\"],[60,\"91\"]") ",",
			OWN("temp_c", "a", "[0,\"50\"],[60,\"51\"]"), "]}}"), "left out: 'vm'" },
		{ "0.5:70 0.5: 0.5:",
		  LINES(ANSWER, HWMON("nvme_nvme0", "[0,\"99\"]") ",",
			HWMON("pci0000:00_0000:00:18_3",
			      "[0,\"70\"],[0.5,\"NaN\"],[1,\"+Inf\"],[1.5,\"71\"]"), "]}}"),
		  "2 temperature readings are missing" },
		{ "!refused the query: exceeded maximum resolution",
		  LINES("{\"status\":\"error\",\"errorType\":\"bad_data\",",
			"\"error\":\"exceeded maximum resolution of 11,000 points\"}") },
		{ "!jq -S", LINES(ANSWER, "{\"values\":[[1,\"2\"]],\"metric\":{}}]}}") },
		{ "!query_range", LINES(ANSWER, "{\"metric\":{},\"value\":[1,\"2\"]}]}}") },
		{ "!cut short", LINES(ANSWER, OWN("temp_c", "a", "[0,\"50\"],[60,\"51\"]")) },
		{ "!not Prometheus's", LINES("{\"labels\": [\"time\"],", "\"data\": [[1]]}") },
		{ "!--temp-column", LINES(ANSWER, SERIES("", "[0,\"50\"],[60,\"51\"]"), "]}}") },
	};
	const struct example loads[] = {
		{ "10:%20,%100 10:%50,%0",
		  LINES(ANSWER, IDLE("0", "[0,\"100\"],[10,\"108\"],[20,\"113\"]") ",",
			IDLE("1", "[0,\"7\"],[10,\"7\"],[20,\"17\"]"), "]}}") },
	};

	CHECK(TRACE_TEMP, temperatures);
	CHECK(TRACE_BUSY, loads);
}

TEST(grafana_and_influx)
{
	const struct example temperatures[] = {
		{ "60:70@2400%50 60:71@800%5",
		  LINES("sep=,", "\"Time\",\"CPU temp\",\"CPU clock\",\"CPU busy\"",
			"2024-03-21 10:00:00,70 °C,2.40 GHz,50%", "2024-03-21 10:01:00,71 °C,800 MHz,5%",
			"2024-03-21 10:02:00,72 °C,800 MHz,5%") },
		{ "[a:9100] 60:55 [b:9100] 60:98",
		  LINES("Time,a:9100,b:9100", "1711015200000,55 °C,98 °C", "1711015260000,5 °C,9 °C") },
		{ "[a] 60:55 [b] 60:98",
		  LINES("Time;cpu_temp{host=a};cpu_temp{host=b};gpu_temp{host=b}", "0;55;98;7",
			"60;5;9;7") },
		{ "10:70%25 10:71%50",
		  LINES("#group,false,false,false,false,true,true,true",
			",result,table,_time,_value,_field,_measurement,cpu",
			",,0,2024-03-21T10:00:00Z,75,usage_idle,cpu,cpu-total",
			",,0,2024-03-21T10:00:10Z,50,usage_idle,cpu,cpu-total", "",
			",result,table,_time,_value,_field,_measurement,host2,sensor",
			",,1,2024-03-21T10:00:00Z,30,temp,temp,x,nvme_composite",
			",,2,2024-03-21T10:00:00Z,70,temp,temp,x,coretemp_package_id_0",
			",,2,2024-03-21T10:00:10Z,71,temp,temp,x,coretemp_package_id_0",
			",,2,2024-03-21T10:00:20Z,72,temp,temp,x,coretemp_package_id_0") },
	};
	const struct example loads[] = {
		{ "[a] 10:%20 10:%30 [b] 10:%90 10:%80",
		  LINES("name,tags,time,usage_idle", "cpu,\"cpu=cpu-total,host=a\",1711015200000000000,80",
			"cpu,\"cpu=cpu-total,host=a\",1711015210000000000,70",
			"cpu,\"cpu=cpu-total,host=b\",1711015200000000000,10",
			"cpu,\"cpu=cpu-total,host=b\",1711015210000000000,20") },
		{ "!no row has a load", LINES("time_s,%user,%iowait,%idle", "0,1,2,", "1,1,2,") },
		{ "!'a idle', 'b idle'", LINES("time_s,a idle,b idle", "0,1,2", "1,1,2") },
	};

	CHECK(TRACE_TEMP, temperatures);
	CHECK(TRACE_BUSY, loads);
}

TEST(monitors_of_desktops_and_boards)
{
	const struct example examples[] = {
		{ "5:70@4000%30,70@3000%30",
		  LINES(",/amdcpu/0/load/0,/amdcpu/0/load/1,/amdcpu/0/load/5,/amdcpu/0/clock/1,/amdcpu/0/clock/2,/amdcpu/0/temperature/2,/gpu-amd/0/temperature/0",
			"Time,CPU Total,CPU Core Max,CPU Core #4,Core #1,Core #2,Core (Tctl/Tdie),GPU Core",
			"03/21/2024 10:00:00,30,90,90,4000,3000,70,99",
			"03/21/2024 10:00:05,30,90,90,4000,3000,70,99"), "the load is the total" },
		{ "0.1:60%0.5",
		  LINES("fps,cpu_load,cpu_temp,gpu_vram_used,elapsed", "60,0.5,60,1,100000",
			"60,0.5,61,1,200000") },
		{ "!was not measured",
		  LINES("fps,frametime,cpu_load,cpu_temp,elapsed", "1,1,5,0,1000", "1,1,5,0,2000") },
		{ "1:70@3000,80@2000",
		  LINES("System Time,RDTSC,Elapsed Time (sec),CPU Frequency_0(MHz),Package Temperature_0(C),CPU Max Temperature_0(C),GT Frequency(MHz),CPU Frequency_1(MHz),Package Temperature_1(C)",
			"10:00:01:000,1,1.000,3000,70,99,350,2000,80",
			"10:00:02:000,2,2.000,3000,70,99,350,2000,80", "\"Total Elapsed Time = 2\"") },
		{ "1:45.5@102%2 1:46@204%50",
		  LINES("RAM 1/2MB (lfb 1x4MB) cpu [2%,off]@102 PLL@99C MCPU@45.5C BCPU@-256C",
			"RAM 1/2MB (lfb 1x4MB) cpu [50%,off]@204 PLL@99C MCPU@45C BCPU@46C"), "usual 1 s" },
	};

	CHECK(TRACE_TEMP, examples);
}

TEST(what_a_shell_loop_writes)
{
	const struct example examples[] = {
		{ "10:61.5@1500",
		  LINES("Thu Mar 21 23:59:55 CET 2024", "temp=61.5'C", "frequency(48)=1500000000",
			"Fri Mar 22 00:00:05 CET 2024", "temp=62.0'C", "frequency(48)=600000000") },
		{ "5:60,70",
		  LINES("Mar 21 10:00:00", "coretemp-isa-0000", "Adapter: ISA adapter",
			"Package id 0:  +75.0°C  (high = +80.0°C, crit = +100.0°C)",
			"Core 0:  +60.0°C  (high = +80.0°C)", "Core 1:  +70.0°C  (high = +80.0°C)", "",
			"nvme-pci-0100", "Sensor 1:  +99.0°C", "Mar 21 10:00:05", "coretemp-isa-0000",
			"Core 0:  +61.0°C  (high = +80.0°C)") },
		{ "60:48.3", LINES("1711015200 48300", "1711015260 49100"), "millidegrees" },
		{ "60:48.5", LINES("1711015200,temp=48.5'C", "1711015260,temp=49.1'C") },
		{ "60:48.5", LINES("12/03/2024 11:59:00 PM 48.5", "13/03/2024 12:00:00 AM 49") },
		{ "5:50%12", LINES("10:00:00,123 INFO CPU Temp: 122 F, GPU Temp: 99 C, CPU: 12%",
				   "10:00:05,123 INFO CPU Temp: 123 F, GPU Temp: 99 C, CPU: 13%") },
		{ "5:55", LINES("Time Temp", "2024-03-21 10:00:00 55", "2024-03-21 10:00:05 56") },
		{ "60:45", LINES("Do 21. Mär 10:00:00 CET 2024 temp=45.0'C",
				 "Do 21. Mär 10:01:00 CET 2024 temp=46.0'C") },
		{ "!low for a temperature", LINES("10:00:00,0.52", "10:01:00,3.61") },
		{ "!--interval", LINES("temp=61.5'C", "temp=62.0'C") },
		{ "!'column 2', 'column 3'; choose with --temp-column",
		  LINES("2024-03-21 10:00:00,55,60", "2024-03-21 10:00:05,55,60") },
	};

	CHECK(TRACE_TEMP, examples);
}

TEST(a_title_above_times_and_one_number)
{
	const struct example examples[] = {
		{ "5:55", LINES("My log", "2024-03-21 10:00:00,55", "2024-03-21 10:00:05,56"),
		  "passed over what stands above line 2" },
		{ "5:55", LINES("My log", "1711015200,55", "1711015205,56") },
		{ "5:55", LINES("Log of my board", "10:00:00 55", "10:00:05 56") },
		{ "!with decimal commas", LINES("temp_c", "55,5", "56,5") },
	};

	CHECK(TRACE_TEMP, examples);
}

TEST(a_slower_run_is_no_gap)
{
	for (int joined = 0; joined < 2; joined++) {
		char *file = NULL;
		struct load load;
		size_t size;
		FILE *out = open_memstream(&file, &size);

		fputs("time_s,core,temp_c,freq_mhz,load_percent\n", out);
		for (int time_s = 0; time_s < 100; time_s++)
			fprintf(out, "%d,0,50,1000,10\n", time_s);
		fputs(joined ? "" : "100,0,,,\n", out);
		for (int time_s = 1000; time_s < 1240; time_s += 60)
			fprintf(out, "%d,0,50,1000,90\n", time_s);
		fputs("1217,0,,,\n", out);
		fclose(out);
		load_string(&load, file, false);
		assert_close(load_duration_s(&load), 100 + 217, 1e-9);
		assert_close(load.gap_s, 900, 1e-9);
		load_free(&load);
		free(file);
	}
}

TEST(a_label_is_not_what_stands_around_it)
{
	const struct example temperatures[] = {
		{ "5:55 5:85 5:99",
		  LINES("10:00:00 INFO CPU temp: 55 C", "10:00:05 WARNING CPU temp: 85 C",
			"10:00:10 [CRITICAL] CPU temp: 99 C", "10:00:15 INFO CPU temp: 55 C") },
		{ "5:55", LINES("10:00:00 CPU温度: 55℃ GPU温度: 70℃", "10:00:05 CPU温度: 56℃") },
		{ "5:55 5:85",
		  LINES("\e[32m2024-03-21 10:00:00\e[0m temp: 55 C", "2024-03-21 10:00:05 temp: \e[31m85 C\e[m",
			"2024-03-21 10:00:10 temp: 55 C") },
	};
	const struct example loads[] = {
		{ "5:%20 5:%90",
		  LINES("10:00:00 - watch - INFO - CPU: 20%", "10:00:05 - watch - ERROR - CPU: 90%") },
		{ "5:%20 5:%40",
		  LINES("Time,User - Programs in user mode,Idle - Nothing to be done",
			"10:00:00,10%,80%", "10:00:05,30%,60%") },
		{ "!choose with --column",
		  LINES("Time,User - web 1,User - web 2", "10:00:00,20%,80%", "10:00:05,40%,60%") },
	};

	CHECK(TRACE_TEMP, temperatures);
	CHECK(TRACE_BUSY, loads);
}

#define DSTAT(arguments) \
	LINES("\"Cmdline:\",\"dstat " arguments "\",,\"Date:\",\"21 Mar 2024 10:00:00 UTC\"", \
	      "\"total cpu usage\",,", "\"usr\",\"sys\",\"idl\"", "10,10,80")

TEST(loads_in_other_forms)
{
	const struct example examples[] = {
		{ "5:%20", DSTAT("-c --output f.csv 5 100"), "5 s apart" },
		{ "1:%20", DSTAT("--output f.csv -c -C 3") },
		{ "5:%20 5:%40",
		  LINES("1711015200" VMSTAT, "1711015200 1 0 9 10 10 80 0 0",
			"1711015205 1 0 9 30 10 60 0 0") },
		{ "5:%20 5:%40",
		  LINES(VMSTAT, "1711015200.5 1 0 9 10 10 80 0 0", "1711015205.5 1 0 9 30 10 60 0 0") },
		{ "5:%20 5:%40",
		  LINES(" r avm fre us sy id", "10:00:00 1 5M 9M 10 10 80", "10:00:05 1 5M 9M 30 10 60") },
		{ "60:%20", LINES(BANNER, "10:00:00 " MODES, "10:01:00 all 10.0% 10.0% 5.0% 75.0%") },
		{ "10:%20 10:%40",
		  LINES("name: cpu", "time cpu usage_idle", "---- --- ----------",
			"1711015200000000000 cpu-total 80", "1711015210000000000 cpu-total 60") },
		{ "1:%10,%30 1:%20,%40",
		  LINES("time_s,cpu_number,usage", "0,0,10", "0,1,30", "1,0,20", "1,1,40") },
		{ "1:%10,%30 1:%20,%40", LINES("time_s,CPU1,CPU2", "0,10,30", "1,20,40"),
		  "taken to be their loads" },
		{ "1:%20 1:%40", LINES("time_s,free,cpu_free_percent", "0,9,80", "1,9,60") },
		{ "1:%5 1:%6", LINES("time_s,cpu,cpu0,cpu1", "0,5,900,900", "1,6,900,900") },
	};

	CHECK(TRACE_BUSY, examples);
}

TEST(a_refusal_names_the_cause)
{
	const struct example examples[] = {
		{ "!a counter or a sum over CPUs", LINES("time_s,%user,%idle", "0,50,750", "1,90,710") },
		{ "!or put a line of names above", LINES("10:00:00 all 10 10 80", "10:00:05 all 5 5 90") },
		{ "!'requests'; name one", LINES("time_s,requests", "0,30", "1,40") },
		{ "!no row of numbers", LINES(",/amdcpu/0/load/0", "") },
		{ "!MangoHud's log without",
		  LINES("os,cpu,gpu,ram,kernel,driver", "a,b,c,1,d,e", "60,12,100,169") },
		{ "!MangoHud's summary", LINES("0.1% Min FPS,Average FPS,CPU Load", "30,60,20") },
		{ "!line protocol", LINES("cpu,host=a usage_idle=80,usage_user=15 1711015200000000000") },
		{ "!top's", LINES("%Cpu(s): 10.0 us, 10.0 sy, 80.0 id", "%Cpu(s): 5.0 us, 5.0 sy, 90.0 id") },
		{ "!influx -format csv", LINES("{\"results\":[{\"series\":[]}]}") },
	};

	CHECK(TRACE_BUSY, examples);
}

TEST(doubt_is_refused_or_noted)
{
	const struct example temperatures[] = {
		{ "!'temp1', 'temp2'; choose", LINES("time_s,temp1,temp2", "0,50,60", "1,50,60") },
		{ "1:60", LINES("time_s,temp1,temp2", "0,50,60", "1,50,60"), NULL, "temp2" },
		{ "!'Temperature'; choose", LINES("time_s,Temperature,Humidity", "0,21,40", "1,21,40") },
		{ "!'probe_temp'; choose", LINES("time_s,probe_temp", "0,50", "1,50") },
		{ "1:50%9", LINES("time_s,probe_temp,cpu_load", "0,50,9", "1,50,9"), "was taken to be" },
		{ "1:50", LINES("time_s,cpu_temp,probe_temp", "0,50,9", "1,50,9"), "passed over" },
		{ "1:50", LINES("time_s,temp,load", "0,50,3.9", "1,50,4"), "may be a load average" },
		{ "1:50", LINES("time_s,sensor,temp_c", "0,cpu,50", "0,gpu,90", "1,cpu,5", "1,gpu,9") },
		{ "!differ on 'temp_c'", LINES("time_s,temp_c", "0,50", "1,50", "\f", "time_s,temp_c",
					       "0,90", "1,90") },
	};
	const struct example loads[] = {
		{ "!may be a load average", LINES("time_s,load", "0,3.9", "1,4.1") },
		{ "1:%3.9 1:%4.1", LINES("time_s,load", "0,3.9", "1,4.1"), NULL, "load" },
		{ "!'requests'", LINES("time_s,requests", "0,30", "1,40") },
	};

	CHECK(TRACE_TEMP, temperatures);
	CHECK(TRACE_BUSY, loads);
}

TEST(one_absurd_row_costs_that_row)
{
	const struct example examples[] = {
		{ "1:50 2:51", LINES("time_s,temp_c", "0,50", "1,51", "4294967295,52", "3,53"), "line 4" },
		{ "1:50 2:51", LINES("time_s,temp_c", "10,50", "11,51", "0,52", "13,53"), "line 4" },
		{ "1:50 1:51 2:52", LINES("time_s,temp_c", "0,50", "1,51", "2,52", "3", "4,54"), "torn" },
		{ "60:50 60:51 120:52",
		  LINES("time,temp_c", "10:00,50", "10:01,51", "10:02,52", "10:10:0310:03,53", "10:04,54"),
		  "line 5 is torn" },
		{ "1:50 1: 1:52", LINES("time_s,temp", "0,50", "1,4294967", "2,52", "3,53"), "line 3" },
	};
	static const char *const files[] = {
		"time_s,cpu\n0,0.5\n1,1.8e19\n2,0.25\n3,0.25\n4,0.25\n",
		"time_s,load_percent\n0,50\n1,65535\n2,25\n3,25\n4,25\n",
		"time_s,load_percent\n0,50\n1,-7\n2,25\n3,25\n4,25\n",
	};

	CHECK(TRACE_TEMP, examples);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		struct load load;

		load_string(&load, files[i], false);
		assert_true(load.demand[0] == 0.5 && load.demand[1] == 0.5);
		assert_close(load.demand[2], 0.25, 0);
		assert_non_null(strstr(load.notes.line[load.notes.count - 1], "the load before holds"));
		load_free(&load);
	}
}

TEST(our_own_files)
{
	static const char * const log[] = {
		"time_s,core,temp_c,freq_mhz,load_percent,max_freq_mhz", "0,0,50,1000,10,3000",
		"0,1,,2000,30,3000", "5,0,,,,", "5,1,,,,", "9,0,60,1000,20,3000",
		"9,1,70,2000,40,3000", "14,0,,,,", "14,1,,,,", NULL
	};
	const struct example temperatures[] = {
		{ "5:50@1000%10,@2000%30 5:60@1000%20,70@2000%40 gap 4", .lines = log },
		{ "10:50@1000,70 20:60,70 1e+08:,70",
		  LINES("core,duration_s,temp_c,freq_mhz,qual_freq_mhz", "0,10,50,1000,2000",
			"0,20,60,,2000", "1,100000030,70,,") },
		{ "1:50 1:51 1:52", LINES("time_s,temp_c", "2,52", "3,53", "\f", "time_s,temp_c", "0,50",
					  "1,51") },
	};
	const struct example loads[] = { { "5:%10,%30 5:%20,%40 gap 4", .lines = log } };

	CHECK(TRACE_TEMP, temperatures);
	CHECK(TRACE_BUSY, loads);
}

TEST(a_load_for_each_core)
{
	static const char file[] = "time_s,cpu0_load,cpu1_load\n0,10,30\n60,50,100\n";
	struct load load;

	load_string(&load, file, true);
	assert_true(load.count == 2 && load.cores == 2 && load.core_demand[2] == 0.5f);
	assert_close(load.demand[1], 0.75, 1e-12);
	load_free(&load);
}

/* NOLINTEND(bugprone-suspicious-missing-comma) */

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_cases_give_their_loads),
		cmocka_unit_test(sysstat_and_its_kin),
		cmocka_unit_test(prometheus),
		cmocka_unit_test(grafana_and_influx),
		cmocka_unit_test(monitors_of_desktops_and_boards),
		cmocka_unit_test(what_a_shell_loop_writes),
		cmocka_unit_test(a_title_above_times_and_one_number),
		cmocka_unit_test(a_slower_run_is_no_gap),
		cmocka_unit_test(a_label_is_not_what_stands_around_it),
		cmocka_unit_test(loads_in_other_forms),
		cmocka_unit_test(a_refusal_names_the_cause),
		cmocka_unit_test(doubt_is_refused_or_noted),
		cmocka_unit_test(one_absurd_row_costs_that_row),
		cmocka_unit_test(our_own_files),
		cmocka_unit_test(a_load_for_each_core),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
