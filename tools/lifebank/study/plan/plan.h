/* SPDX-License-Identifier: GPL-2.0 */
/* What the subcommands of `lifebank plan` share. */
#ifndef LIFEBANK_PLAN_H
#define LIFEBANK_PLAN_H

#define PLAN_MAX_VALUES	101

struct value_list {
	double values[PLAN_MAX_VALUES];
	int count;
};

/*
 * Read numbers and FROM:TO:STEP ranges, separated by commas, each from @min to
 * @max. Returns 0, or EXIT_USAGE once it has said why not.
 */
int option_list(const char *option, const char *text, double min, double max,
		struct value_list *list);

/* Each gets the arguments from its own name on, and returns the exit status. */
int plan_level(int argc, char **argv);
int plan_margin(int argc, char **argv);
int plan_sleep(int argc, char **argv);

#endif
