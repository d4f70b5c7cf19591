/* SPDX-License-Identifier: GPL-2.0 */
/* The input of `lifebank plan sleep`. Documentation/plan.rst describes each field. */
#ifndef LIFEBANK_PLAN_SYSTEM_H
#define LIFEBANK_PLAN_SYSTEM_H

#include "study/plan/idle.h"

#define SYSTEM_MAX_COMPONENTS	64
#define SYSTEM_MAX_GROUPS	32
#define SYSTEM_MAX_DEPTH	8
#define SYSTEM_MAX_STATES	4
#define SYSTEM_MAX_SPEEDS	8
#define SYSTEM_MAX_COPIES	64
#define SYSTEM_NAME_SIZE	48
#define SYSTEM_MAX_YEARS	1e6
#define SYSTEM_MIN_C		(-50)
#define SYSTEM_MAX_C		150

/* A node is a component's index, or GROUP_NODE() of a group's. */
#define GROUP_NODE(group)	(SYSTEM_MAX_COMPONENTS + (group))
#define SYSTEM_MAX_NODES	GROUP_NODE(SYSTEM_MAX_GROUPS)

/* @speed and @voltage are shares of those at full speed. */
struct active_state {
	char name[SYSTEM_NAME_SIZE];
	double speed;
	double voltage;
	double active_w;
	double idle_w;
};

struct sleep_state {
	char name[SYSTEM_NAME_SIZE];
	double power_w;
	double enter_s;
	double wake_s;
	double energy_j;
};

struct component {
	char name[SYSTEM_NAME_SIZE];
	/* The first is full speed. */
	struct active_state speeds[SYSTEM_MAX_SPEEDS];
	int nr_speeds;
	struct sleep_state states[SYSTEM_MAX_STATES];
	int nr_states;

	double busy_s;
	struct idle_times idle;
	double max_wait_percent;

	/* Whole numbers. */
	double parallel;
	double spares_asleep;
	double spares_off;

	double tau_s;
	double design_life_years;
	double qual_temp_c;
	double qual_cycles_per_hour;
	double em_weight;
	double em_ev;
	double em_exponent;
	double tddb_weight;
	double tddb_ev;
	double tddb_gamma;
	double cycling_weight;
	double cycling_exponent;
};

/* It needs all of its @members, which are nodes, or any one of them if it is @parallel. */
struct group {
	char name[SYSTEM_NAME_SIZE];
	bool parallel;
	int members[SYSTEM_MAX_NODES];
	int nr_members;
};

struct system {
	double life_years;
	double temp_c;
	double ambient_c;
	struct component *components;
	int nr_components;
	struct group groups[SYSTEM_MAX_GROUPS];
	int nr_groups;
	/* By node: the node of the group that it is in, or 0. */
	int parent[SYSTEM_MAX_NODES];
};

struct ini;

/*
 * These return 0, or -1 with nothing to free once they have reported the file,
 * the line and the cause. Traces are looked for in @folder, or refused if that
 * is NULL.
 */
int system_load(struct system *system, const char *path);
int system_read(struct system *system, struct ini *ini, const char *folder);
void system_free(struct system *system);

/* NULL if there is none of that name. */
struct component *system_find(const struct system *system, const char *name);

#endif
