// SPDX-License-Identifier: GPL-2.0
/* lifebank doctor: what stands in the way here, and what mends it. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "host/daemon/service.h"
#include "host/doctor/doctor.h"
#include "lib/output.h"

#define MESSAGE_BYTES	2048
#define PAGE_WIDTH	80
#define INDENT		9

static const struct {
	const char *name;
	void (*run)(struct exam *exam);
} checks[] = {
	{ "module", check_module },
	{ "kernel", check_kernel },
	{ "cpufreq", check_cpufreq },
	{ "cap", check_caps },
	{ "boost", check_boost },
	{ "rivals", check_rivals },
	{ "sensor", check_sensors },
	{ "hwmon", check_hwmon },
	{ "rating", check_rating },
	{ "daemon", check_daemon },
};

static const char *const verdicts[] = { [OK] = "ok", [NOTE] = "note", [PROBLEM] = "problem" };

#define FORMAT_ARGUMENTS(text, format)				\
	do {							\
		va_list args;					\
								\
		va_start(args, format);				\
		vsnprintf(text, MESSAGE_BYTES, format, args);	\
		va_end(args);					\
	} while (0)

void finding(struct exam *exam, enum verdict verdict, const char *format, ...)
{
	char text[MESSAGE_BYTES];

	FORMAT_ARGUMENTS(text, format);
	json_array_append_new(exam->findings,
			      json_pack("{s:s, s:s, s:o, s:[]}", "check", exam->check, "verdict",
					verdicts[verdict], "message", json_text(text), "remedies"));
}

bool finding_for(struct exam *exam, enum verdict verdict, char *cpus, const char *format, ...)
{
	char text[MESSAGE_BYTES];

	if (!cpus)
		return false;
	FORMAT_ARGUMENTS(text, format);
	finding(exam, verdict, "%s %s: %s", cpu_noun(cpus), cpus, text);
	free(cpus);
	return true;
}

void remedy(struct exam *exam, const char *format, ...)
{
	json_t *last = json_array_get(exam->findings, json_array_size(exam->findings) - 1);
	char text[MESSAGE_BYTES];

	FORMAT_ARGUMENTS(text, format);
	json_array_append_new(json_object_get(last, "remedies"), json_text(text));
}

static const char *field(const json_t *each, const char *key)
{
	return json_string_value(json_object_get(each, key));
}

static void print_wrapped(const char *label, const char *message)
{
	char *text = printable(message), *rest = text, *word;
	int column = printf("%-*s", INDENT - 1, label);

	while ((word = strsep(&rest, " "))) {
		if (column >= INDENT && column + 1 + strlen(word) > PAGE_WIDTH)
			column = printf("\n%*s", INDENT - 1, "") - 1;
		column += printf(" %s", word);
	}
	putchar('\n');
	free(text);
}

/* Remedies are not wrapped, so that their commands can be copied. */
static void print_finding(const json_t *each)
{
	const json_t *remedies = json_object_get(each, "remedies");

	print_wrapped(field(each, "verdict"), field(each, "message"));
	for (size_t i = 0; i < json_array_size(remedies); i++) {
		char *text = printable(json_string_value(json_array_get(remedies, i)));

		printf("%*s%s\n", INDENT, "-> ", text);
		free(text);
	}
}

static int conclude(json_t *findings, bool json)
{
	int problems = 0;

	for (size_t i = 0; i < json_array_size(findings); i++) {
		const json_t *each = json_array_get(findings, i);

		problems += !strcmp(field(each, "verdict"), verdicts[PROBLEM]);
		if (!json)
			print_finding(each);
	}
	if (json)
		print_json(json_pack("{s:i, s:O}", "problems", problems, "findings", findings));
	else if (problems)
		printf("\n%d problem%s.\n", problems, problems == 1 ? "" : "s");
	else
		puts("\nNothing stands in the way.");
	return problems ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int run_doctor(int argc, char **argv)
{
	struct exam exam = {};
	int status;
	bool json;

	if (parse_json_option(argc, argv, &json))
		return EXIT_USAGE;
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);

	exam.findings = json_array();
	exam.loaded = machine_module_loaded() && !machine_snapshot(&exam.machine);
	if (!exam.loaded)
		machine_topology(&exam.machine);
	daemon_config_load(&exam.config, NULL);
	exam.daemon_running = service_running();
	for (size_t i = 0; i < ARRAY_SIZE(checks); i++) {
		exam.check = checks[i].name;
		checks[i].run(&exam);
	}
	status = conclude(exam.findings, json);
	json_decref(exam.findings);
	daemon_config_free(&exam.config);
	machine_free(&exam.machine);
	return status;
}

DEFINE_COMMAND(doctor, "why it does not work here, and what to do",
	       "Usage: lifebank doctor [--json]\n\n"
	       "Check the module, the cpufreq driver, the caps, boost, rival daemons, the sensors\n"
	       "and the ledger, and name the command that mends each problem. As root, also\n"
	       "compare our temperatures with hwmon's. Changes nothing. Exits with 1 if it finds\n"
	       "a problem.\n\n"
	       "  --json  print JSON\n",
	       run_doctor)
