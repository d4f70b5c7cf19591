// SPDX-License-Identifier: GPL-2.0
/* Naming and printing the charges, with plain folders in place of cgroups. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/bpf/cgroup_bill.h"
#include "host/bpf/cgroup_report.h"
#include "lib/util.h"
#include "test.h"

#define MOST 80

/* Folder 0 is the root. Each of the others is @name in an earlier one. */
static struct {
	int fd, parent;
	char *name;
} folders[MOST];

static struct lifebank_charge charges[MOST];
static struct cgroup_bill bill;
static u64 ids[MOST];
static int count;

static int enter(int parent, const char *name, u64 wear_s)
{
	struct stat status;

	folders[count].parent = parent;
	folders[count].name = xstrdup(name);
	folders[count].fd = openat(parent, name, O_RDONLY | O_DIRECTORY);
	assert_return_code(fstat(folders[count].fd, &status), errno);
	ids[count] = status.st_ino;
	charges[count] = (struct lifebank_charge){ wear_s * LB_NS_PER_S, 2 * wear_s * LB_NS_PER_S };
	return count++;
}

static int make(int parent, const char *name, u64 wear_s)
{
	assert_return_code(mkdirat(folders[parent].fd, name, 0700), errno);
	return enter(folders[parent].fd, name, wear_s);
}

static int set_up(void **state __attribute__((unused)))
{
	char root[] = "/tmp/lifebank-bill-XXXXXX";

	assert_non_null(mkdtemp(root));
	enter(AT_FDCWD, root, 0);
	return 0;
}

static int tear_down(void **state __attribute__((unused)))
{
	cgroup_bill_free(&bill);
	while (count) {
		count--;
		close(folders[count].fd);
		unlinkat(folders[count].parent, folders[count].name, AT_REMOVEDIR);
		free(folders[count].name);
	}
	return 0;
}

static void itemise(void)
{
	cgroup_bill_itemise(&bill, folders[0].name, ids, charges, count);
}

static char *printed(void)
{
	size_t size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	cgroup_bill_print(out, &bill);
	fclose(out);
	return text;
}

static void assert_item(size_t index, const char *path, u64 own_s, u64 subtree_s)
{
	assert_string_equal(bill.items[index].path, path);
	assert_int_equal(bill.items[index].own.wear_ns, own_s * LB_NS_PER_S);
	assert_int_equal(bill.items[index].subtree_wear_ns, subtree_s * LB_NS_PER_S);
}

TEST(subtrees_add_up_and_the_dearest_comes_first)
{
	int slice = make(0, "slice", 1);

	make(slice, "cheap", 2);
	make(slice, "dear", 30);
	make(0, "asleep", 0);
	bill.totals.idle_wear_ns = 7 * LB_NS_PER_S;
	itemise();
	assert_int_equal(bill.nr_items, 4);
	assert_item(0, "/slice/dear", 30, 30);
	assert_item(1, "/slice/cheap", 2, 2);
	assert_item(2, "/slice", 1, 33);
	assert_item(3, "/", 0, 33);
	assert_int_equal(bill.wear_ns, 40 * LB_NS_PER_S);
}

TEST(a_charge_with_no_folder_is_still_counted)
{
	char *text;

	make(0, "stays", 3);
	make(0, "goes", 1);
	assert_return_code(unlinkat(folders[0].fd, "goes", AT_REMOVEDIR), errno);
	itemise();
	assert_int_equal(bill.gone.wear_ns, LB_NS_PER_S);
	text = printed();
	assert_non_null(strstr(text, "1 s   25.0%              -          2 s  (gone)\n"));
	assert_non_null(strstr(text, "3 s   75.0%            3 s          6 s  /stays\n"));
	free(text);
}

TEST(paths_may_pass_path_max_but_not_the_depth_limit)
{
	char name[201] = {};
	int last = 0;

	memset(name, 'n', sizeof(name) - 1);
	for (int depth = 1; depth < BILL_MAX_DEPTH; depth++)
		last = make(last, name, 0);
	make(make(last, name, 5), name, 9);
	itemise();
	assert_int_equal(strlen(bill.items[0].path), BILL_MAX_DEPTH * sizeof(name));
	assert_int_equal(bill.items[0].own.wear_ns, 5 * LB_NS_PER_S);
	assert_int_equal(bill.gone.wear_ns, 9 * LB_NS_PER_S);
}

static const char *json_path(const json_t *json, size_t index)
{
	const json_t *item = json_array_get(json_object_get(json, "cgroups"), index);

	return json_string_value(json_object_get(item, "path"));
}

TEST(names_stay_text)
{
	json_t *json;
	char *text;

	make(0, "a\"%s\\\033[2J\r\u00e9", 2);
	make(0, "\xff\x9b", 1);
	itemise();
	text = printed();
	assert_non_null(strstr(text, "  /a\"%s\\\\x1b[2J\\x0d\u00e9\n"));
	assert_non_null(strstr(text, "  /\\xff\\x9b\n"));
	free(text);

	json = cgroup_bill_json(&bill);
	assert_string_equal(json_path(json, 0), "/a\"%s\\\033[2J\r\u00e9");
	assert_string_equal(json_path(json, 1), "/\\xff\\x9b");
	json_decref(json);
}

TEST(an_empty_map_gives_an_empty_bill)
{
	json_t *json;

	cgroup_bill_itemise(&bill, folders[0].name, ids, charges, 0);
	json = cgroup_bill_json(&bill);
	assert_true(json_is_array(json_object_get(json, "cgroups")));
	assert_int_equal(json_array_size(json_object_get(json, "cgroups")), 0);
	assert_true(json_is_real(json_object_get(json_object_get(json, "idle"), "share")));
	json_decref(json);
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		IN_FOLDER(subtrees_add_up_and_the_dearest_comes_first),
		IN_FOLDER(a_charge_with_no_folder_is_still_counted),
		IN_FOLDER(paths_may_pass_path_max_but_not_the_depth_limit),
		IN_FOLDER(names_stay_text),
		IN_FOLDER(an_empty_map_gives_an_empty_bill),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
