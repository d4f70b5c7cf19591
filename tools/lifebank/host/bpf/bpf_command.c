// SPDX-License-Identifier: GPL-2.0
/* lifebank bpf attach, and detach. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <lifebank/bpf.h>
#include <lifebank/bpf_cgroup.h>

#include "command.h"
#include "host/bpf/attach.h"
#include "lib/output.h"

#define MOST_CGROUPS (1 << 20)

static const char usage[] =
	"Usage: lifebank bpf attach [--cgroups] [--max-cgroups N] [--verbose] [--json]\n"
	"       lifebank bpf detach [--json]\n"
	"\n"
	"attach pins " LIFEBANK_CORES_PIN ", a BPF array with each CPU's last sample.\n"
	"The module cannot be unloaded until detach. Both need root, and can be repeated.\n"
	"\n"
	"  --cgroups        also charge cgroups, for 'lifebank status --by cgroup'\n"
	"  --max-cgroups N  the same, with room for N of them (default 16384)\n"
	"  --verbose        show what libbpf and the verifier say\n"
	"  --json           print the pinned maps as JSON\n";

static void print_maps(bool json)
{
	static const char *const maps[] = {
		LIFEBANK_CORES_PIN, LIFEBANK_CGROUPS_PIN, LIFEBANK_TOTALS_PIN,
	};
	json_t *pinned = json_array();

	for (size_t i = 0; i < ARRAY_SIZE(maps); i++) {
		if (access(maps[i], F_OK))
			continue;
		json_array_append_new(pinned, json_string(maps[i]));
		if (!json)
			printf("pinned %s\n", maps[i]);
	}
	if (json)
		print_json(json_pack("{sO}", "maps", pinned));
	json_decref(pinned);
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "cgroups", no_argument, NULL, 'c' },
		{ "max-cgroups", required_argument, NULL, 'm' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "json", no_argument, NULL, 'j' },
		{}
	};
	bool json = false, attach;
	long max_cgroups = 0;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option == 'c')
			max_cgroups = max_cgroups ?: DEFAULT_MAX_CGROUPS;
		else if (option == 'v')
			bpf_be_verbose();
		else if (option == 'j')
			json = true;
		else if (option != 'm' ||
			 option_integer("--max-cgroups", optarg, 1, MOST_CGROUPS, &max_cgroups))
			return EXIT_USAGE;
	}
	if (argc - optind != 1)
		return usage_error("give one action: attach or detach");
	attach = !strcmp(argv[optind], "attach");
	if (!attach && strcmp(argv[optind], "detach"))
		return usage_error("unknown action '%s': give attach or detach", argv[optind]);
	if (!attach && max_cgroups)
		return usage_error("detach removes everything, and has no option for cgroups");

	if (attach ? bpf_attach(max_cgroups) : bpf_detach_all())
		return EXIT_FAILURE;
	print_maps(json);
	return EXIT_SUCCESS;
}

DEFINE_COMMAND(bpf, "pin or remove the BPF maps of cores and cgroups", usage, run)
