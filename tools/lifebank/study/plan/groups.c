// SPDX-License-Identifier: GPL-2.0
/* Reads a system's groups, and sees that they form trees. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/ini.h"
#include "lib/text.h"
#include "lib/util.h"
#include "study/plan/groups.h"

bool node_within(const struct system *system, int node, int outer)
{
	while (node != outer && system->parent[node])
		node = system->parent[node];
	return node == outer;
}

static int find_node(const struct system *system, const char *name)
{
	const struct component *component = system_find(system, name);

	for (int i = 0; i < system->nr_groups; i++) {
		if (!strcasecmp(system->groups[i].name, name))
			return GROUP_NODE(i);
	}
	return component ? component - system->components : -1;
}

/* Returns 0, or -1 once it has reported. */
static int declare(struct system *system, struct ini *ini, const struct ini_entry *entry,
		   const char *name)
{
	struct group *group = &system->groups[system->nr_groups];
	bool parallel = !strcmp(entry->key, "parallel");

	if (system_find(system, name))
		return ini_entry_error(ini, entry, "'%s' is a component's name too", name);
	if (find_node(system, name) >= 0 || (!parallel && strcmp(entry->key, "series")))
		return ini_entry_error(ini, entry, "a group has one key, series or parallel");
	if (!*name)
		return ini_entry_error(ini, entry, "a group needs a name, as in [group NAME]");
	if (system->nr_groups == SYSTEM_MAX_GROUPS)
		return ini_entry_error(ini, entry, "the limit is %d groups", SYSTEM_MAX_GROUPS);
	snprintf(group->name, sizeof(group->name), "%s", name);
	group->parallel = parallel;
	system->nr_groups++;
	return 0;
}

static int add_member(struct system *system, struct ini *ini, const struct ini_entry *entry,
		      int index, const char *name)
{
	struct group *group = &system->groups[index];
	int node = find_node(system, name);

	if (node < 0)
		return ini_entry_error(ini, entry, "no component or group is named '%.60s'%s", name,
				       strpbrk(name, " \t;") ? "; put commas between names" : "");
	if (system->parent[node])
		return ini_entry_error(ini, entry, "'%s' is in group '%s' already", name,
				       system->groups[system->parent[node] - GROUP_NODE(0)].name);
	if (node_within(system, GROUP_NODE(index), node))
		return ini_entry_error(ini, entry, "'%s' would be within itself", name);
	system->parent[node] = GROUP_NODE(index);
	group->members[group->nr_members++] = node;
	return 0;
}

static void read_members(struct system *system, struct ini *ini, struct ini_entry *entry, int index)
{
	char *list = xstrdup(entry->value), *rest = list;

	entry->used = true;
	while (rest && !ini->failed) {
		const char *name = trim(strsep(&rest, ","));

		if (*name)
			add_member(system, ini, entry, index, name);
	}
	free(list);
	if (!ini->failed && !system->groups[index].nr_members)
		ini_entry_error(ini, entry, "the list is empty");
}

static int depth(const struct system *system, int node)
{
	int count = 1;

	while ((node = system->parent[node]))
		count++;
	return count;
}

void groups_read(struct system *system, struct ini *ini)
{
	struct ini_entry *lists[SYSTEM_MAX_GROUPS];
	int count = 0;

	for (size_t i = 0; i < ini->count && !ini->failed; i++) {
		const char *name = ini_section_of(&ini->entry[i], "group");

		if (name && !declare(system, ini, &ini->entry[i], name))
			lists[count++] = &ini->entry[i];
	}
	for (int i = 0; i < count && !ini->failed; i++)
		read_members(system, ini, lists[i], i);
	for (int i = 0; i < count && !ini->failed; i++) {
		if (depth(system, GROUP_NODE(i)) > SYSTEM_MAX_DEPTH)
			ini_entry_error(ini, lists[i], "the limit is %d groups within each other",
					SYSTEM_MAX_DEPTH);
	}
}
