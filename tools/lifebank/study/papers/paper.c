// SPDX-License-Identifier: GPL-2.0
/* lifebank paper: the command line. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "lib/output.h"
#include "study/papers/experiment.h"

static const char usage[] =
	"Usage: lifebank paper [NAME] [--json]\n"
	"\n"
	"Repeat an experiment from the papers, with the module's policies on a simulated\n"
	"core, and show the paper's figures beside ours. With no NAME, list them.\n"
	"\n"
	"  --json               print JSON\n";

static const struct experiment *const experiments[] = {
	&lu_equation5, &lu_server, &lu_single, &lu_switching, &lu_life, &lu_heat_sink,
	&ramp_drm, &ramp_cooling, &ramp_fit, &ramp_dtm, NULL
};

static json_t *describe(const struct experiment *experiment)
{
	return json_pack("{s:s, s:s, s:s, s:s, s:s}", "name", experiment->name,
			 "summary", experiment->summary, "paper", experiment->paper,
			 "section", experiment->section, "chip", experiment->chip);
}

static void list_json(void)
{
	json_t *list = json_array();

	for (size_t i = 0; experiments[i]; i++)
		json_array_append_new(list, describe(experiments[i]));
	print_json(json_pack("{so}", "experiments", list));
}

static void list_text(void)
{
	for (size_t i = 0; experiments[i]; i++) {
		if (!i || strcmp(experiments[i]->paper, experiments[i - 1]->paper))
			printf("%s%s\n", i ? "\n" : "", experiments[i]->paper);
		printf("  %-13s %s\n", experiments[i]->name, experiments[i]->summary);
	}
	puts("\n'lifebank paper NAME' runs one.");
}

static void print_result_json(const struct experiment *experiment, json_t *rows)
{
	json_t *json = describe(experiment);

	json_object_set_new(json, "paper_finds", paper_items(experiment->paper_finds));
	json_object_set_new(json, "paper_inputs", paper_items(experiment->given));
	json_object_set_new(json, "assumed_inputs", paper_items(experiment->assumed));
	json_object_set(json, "rows", rows);
	print_json(json);
}

static int run_one(const struct experiment *experiment, bool json)
{
	json_t *rows = experiment_run(experiment);

	if (!rows)
		return EXIT_FAILURE;
	if (json)
		print_result_json(experiment, rows);
	else
		experiment_print(experiment, rows);
	json_decref(rows);
	return EXIT_SUCCESS;
}

static int run_paper(int argc, char **argv)
{
	bool json;

	if (parse_json_option(argc, argv, &json))
		return EXIT_USAGE;
	if (optind == argc) {
		if (json)
			list_json();
		else
			list_text();
		return EXIT_SUCCESS;
	}
	if (optind + 1 < argc)
		return usage_error("one experiment at a time: '%s' is a second", argv[optind + 1]);
	for (size_t i = 0; experiments[i]; i++)
		if (!strcmp(argv[optind], experiments[i]->name))
			return run_one(experiments[i], json);
	return usage_error("unknown experiment '%s'; 'lifebank paper' lists them", argv[optind]);
}

DEFINE_COMMAND(paper, "repeat an experiment from the papers", usage, run_paper)
