/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_COMMAND_H
#define LIFEBANK_COMMAND_H

#include <stdbool.h>
#include <stdlib.h>

/* Beside EXIT_SUCCESS and EXIT_FAILURE: the command line was wrong. */
#define EXIT_USAGE 2

/**
 * struct command - a subcommand
 * @name: the word that selects it
 * @summary: its line in `lifebank --help`
 * @usage: all of `lifebank NAME --help`
 * @run: gets the arguments from @name on, and returns the exit status
 * @next: the next in alphabetical order
 */
struct command {
	const char *name;
	const char *summary;
	const char *usage;
	int (*run)(int argc, char **argv);
	struct command *next;
};

#define SUMMARY_MARK(word) "Summary: lifebank " #word ": "

/*
 * Adding a subcommand takes one file with one of these in it. scripts/manpage.sh
 * finds its texts in the program by their first words, so that it need not run it.
 */
#define DEFINE_COMMAND(word, summary_text, usage_text, function)		\
	static void __attribute__((constructor)) register_##word(void)		\
	{									\
		static const char line[] __attribute__((used)) =		\
			SUMMARY_MARK(word) summary_text;			\
		static struct command command = {				\
			#word, &line[sizeof(SUMMARY_MARK(word)) - 1],		\
			usage_text, function, NULL				\
		};								\
										\
		command_register(&command);					\
	}

void command_register(struct command *command);
int command_dispatch(int argc, char **argv);

/* Report a wrong call, point to the help, and return EXIT_USAGE. */
int usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

struct option;

/*
 * getopt_long() for long options alone. Returns the option's value, -1 at the
 * end, or '?' once it has reported an unknown option or a missing argument.
 */
int next_option(int argc, char **argv, const struct option *options);

/* All the options of a command that has only --json. Returns 0, or EXIT_USAGE. */
int parse_json_option(int argc, char **argv, bool *json);

/*
 * Read an option's argument as a number from @min to @max. Returns 0, or
 * EXIT_USAGE once it has said why not. @option is as typed, "--cores".
 */
int option_number(const char *option, const char *text, double min, double max, double *value);
int option_integer(const char *option, const char *text, long min, long max, long *value);

#endif
