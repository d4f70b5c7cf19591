// SPDX-License-Identifier: GPL-2.0
/* The list of subcommands, and what their command lines have in common. */
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "lib/output.h"

static struct command *commands;
static const struct command *running;

void command_register(struct command *command)
{
	struct command **link = &commands;

	while (*link && strcmp((*link)->name, command->name) < 0)
		link = &(*link)->next;
	command->next = *link;
	*link = command;
}

int usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vreport(format, args);
	va_end(args);
	if (running)
		fprintf(stderr, "See 'lifebank %s --help'.\n", running->name);
	else
		fputs("See 'lifebank --help'.\n", stderr);
	return EXIT_USAGE;
}

int next_option(int argc, char **argv, const struct option *options)
{
	int before = optind, option = getopt_long(argc, argv, ":", options, NULL);
	/* Within a word such as -by, getopt has not yet moved past it. */
	const char *word = optind > before ? argv[optind - 1] : "";

	if (option == ':')
		usage_error("%s needs a value", word);
	else if (option != '?')
		return option;
	else if (!optopt)
		usage_error("unknown option %s", word);
	else if (strncmp(word, "--", 2))
		usage_error("unknown option -%c", optopt);
	else
		usage_error("%.*s takes no value", (int)strcspn(word, "="), word);
	return '?';
}

int parse_json_option(int argc, char **argv, bool *json)
{
	static const struct option options[] = { { "json", no_argument, NULL, 'j' }, {} };
	int option;

	*json = false;
	while ((option = next_option(argc, argv, options)) == 'j')
		*json = true;
	return option == -1 ? 0 : EXIT_USAGE;
}

int option_number(const char *option, const char *text, double min, double max, double *value)
{
	char *end;
	double number = strtod(text, &end);

	if (end == text || *end || !isfinite(number))
		return usage_error("%s: '%s' is not a number", option, text);
	if (number < min || number > max)
		return usage_error("%s: %s is not between %.10g and %.10g", option, text, min, max);
	*value = number;
	return 0;
}

int option_integer(const char *option, const char *text, long min, long max, long *value)
{
	double number = 0;

	if (option_number(option, text, min, max, &number))
		return EXIT_USAGE;
	if (number != floor(number))
		return usage_error("%s: '%s' is not a whole number", option, text);
	*value = number;
	return 0;
}

static void print_help(FILE *out)
{
	fputs("Usage: lifebank COMMAND [OPTION...]\n\n"
	      "Bank the processor life that cool hours save, and spend it on speed.\n\n", out);
	for (const struct command *c = commands; c; c = c->next)
		fprintf(out, "  %-10s %s\n", c->name, c->summary);
	fputs("\n'lifebank COMMAND --help' gives a command's options.\n", out);
}

static bool is_help(const char *word)
{
	return !strcmp(word, "--help") || !strcmp(word, "-h");
}

int command_dispatch(int argc, char **argv)
{
	if (argc < 2) {
		print_help(stderr);
		return EXIT_USAGE;
	}
	if (is_help(argv[1]) || !strcmp(argv[1], "help")) {
		print_help(stdout);
		return EXIT_SUCCESS;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("lifebank " LIFEBANK_VERSION);
		return EXIT_SUCCESS;
	}

	running = commands;
	while (running && strcmp(running->name, argv[1]))
		running = running->next;
	if (!running)
		return usage_error("unknown command '%s'", argv[1]);

	for (int i = 2; i < argc && strcmp(argv[i], "--"); i++) {
		if (is_help(argv[i])) {
			fputs(running->usage, stdout);
			return EXIT_SUCCESS;
		}
	}
	return running->run(argc - 1, argv + 1);
}
