// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <fcntl.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "host/bpf/cgroup_bill.h"
#include "lib/output.h"
#include "lib/util.h"

/* The map's entries in order of id. Each gives up its charge when its folder is found. */
struct walk {
	struct cgroup_bill *bill;
	struct bill_item *entries;
	size_t nr_entries;
};

/* A 32-bit kernel shows only the low half of an id as the inode number. */
static int by_inode(const void *a, const void *b)
{
	unsigned long x = ((const struct bill_item *)a)->id, y = ((const struct bill_item *)b)->id;

	return (x > y) - (x < y);
}

static int dearest_first(const void *a, const void *b)
{
	const struct bill_item *x = a, *y = b;

	if (x->own.wear_ns != y->own.wear_ns)
		return x->own.wear_ns < y->own.wear_ns ? 1 : -1;
	return strcmp(x->path, y->path);
}

static void add_item(struct cgroup_bill *bill, const struct bill_item *item)
{
	bill->items = xgrow(bill->items, bill->nr_items, sizeof(*item));
	bill->items[bill->nr_items++] = *item;
}

static struct bill_item claim(struct walk *walk, u64 inode)
{
	struct bill_item item = { .id = inode };
	struct bill_item *entry = bsearch(&item, walk->entries, walk->nr_entries, sizeof(item),
					  by_inode);

	if (entry) {
		item = *entry;
		entry->own = (struct lifebank_charge){};
	}
	item.subtree_wear_ns = item.own.wear_ns;
	return item;
}

static DIR *open_folder(int parent, const char *name, struct stat *status)
{
	int fd = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	DIR *folder = fd < 0 || fstat(fd, status) ? NULL : fdopendir(fd);

	if (!folder && fd >= 0)
		close(fd);
	return folder;
}

/* Returns the subtree's wear. By descriptor, since a path may be longer than PATH_MAX. */
static u64 visit(struct walk *walk, int parent, const char *name, const char *path, int depth)
{
	struct stat status;
	DIR *folder = open_folder(parent, name, &status);
	struct bill_item item;
	struct dirent *child;

	if (!folder)
		return 0;
	item = claim(walk, status.st_ino);
	while (depth < BILL_MAX_DEPTH && (child = readdir(folder))) {
		char *child_path;

		if ((child->d_type != DT_DIR && child->d_type != DT_UNKNOWN) ||
		    !strcmp(child->d_name, ".") || !strcmp(child->d_name, ".."))
			continue;
		child_path = xasprintf("%s/%s", path, child->d_name);
		item.subtree_wear_ns += visit(walk, dirfd(folder), child->d_name, child_path,
					      depth + 1);
		free(child_path);
	}
	closedir(folder);
	if (item.subtree_wear_ns || item.own.cpu_ns) {
		item.path = xstrdup(depth ? path : "/");
		add_item(walk->bill, &item);
	}
	return item.subtree_wear_ns;
}

void cgroup_bill_itemise(struct cgroup_bill *bill, const char *root, const u64 *ids,
			 const struct lifebank_charge *charges, size_t count)
{
	struct walk walk = { bill, xcalloc(count, sizeof(*walk.entries)), count };

	bill->wear_ns = bill->totals.idle_wear_ns + bill->totals.unattributed.wear_ns;
	for (size_t i = 0; i < count; i++) {
		walk.entries[i] = (struct bill_item){ .id = ids[i], .own = charges[i] };
		bill->wear_ns += charges[i].wear_ns;
	}
	qsort(walk.entries, count, sizeof(*walk.entries), by_inode);
	visit(&walk, AT_FDCWD, root, "", 0);
	for (size_t i = 0; i < count; i++) {
		bill->gone.wear_ns += walk.entries[i].own.wear_ns;
		bill->gone.cpu_ns += walk.entries[i].own.cpu_ns;
	}
	if (bill->items)
		qsort(bill->items, bill->nr_items, sizeof(*bill->items), dearest_first);
	free(walk.entries);
}

/* The mount that shows most of the hierarchy: a parent is older than its children. */
static char *find_hierarchy(void)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;
	struct stat status;
	u64 oldest = U64_MAX;
	char *root = NULL;

	if (!mounts)
		return NULL;
	while ((mount = getmntent(mounts))) {
		if (strcmp(mount->mnt_type, "cgroup2") || stat(mount->mnt_dir, &status) ||
		    status.st_ino >= oldest)
			continue;
		oldest = status.st_ino;
		free(root);
		root = xstrdup(mount->mnt_dir);
	}
	endmntent(mounts);
	return root;
}

static int open_map(const char *path, size_t key_size, size_t value_size, u32 *max_entries)
{
	struct bpf_map_info info = {};
	u32 size = sizeof(info);
	int fd = bpf_obj_get(path);

	if (fd < 0 && geteuid())
		return report("only root may see what cgroups were charged");
	if (fd < 0 && errno == ENOENT)
		return report("cgroups are not being charged: run 'lifebank bpf attach --cgroups'");
	if (fd < 0)
		return report("cannot open %s: %s", path, strerror(errno));
	if (bpf_obj_get_info_by_fd(fd, &info, &size) || info.key_size != key_size ||
	    info.value_size != value_size) {
		close(fd);
		return report("%s is not from this version of lifebank: detach, and attach again",
			      path);
	}
	*max_entries = info.max_entries;
	return fd;
}

static int read_totals(struct cgroup_bill *bill)
{
	u32 key = 0, entries;
	int fd = open_map(LIFEBANK_TOTALS_PIN, sizeof(key), sizeof(bill->totals), &entries);
	int err;

	if (fd < 0)
		return -1;
	err = bpf_map_lookup_elem(fd, &key, &bill->totals);
	close(fd);
	if (err)
		return report("cannot read %s: %s", LIFEBANK_TOTALS_PIN, strerror(-err));
	if (bill->totals.since_ns)
		bill->elapsed_s = now_s() - bill->totals.since_ns / 1e9;
	return 0;
}

/* In one batch: a walk by key starts over when an entry goes, and would count twice. */
static int read_items(struct cgroup_bill *bill, const char *root)
{
	struct lifebank_charge *charges;
	u32 room = 0, count, next;
	u64 *ids;
	int fd = open_map(LIFEBANK_CGROUPS_PIN, sizeof(*ids), sizeof(*charges), &room);
	int err;

	if (fd < 0)
		return -1;
	/* With a spare entry the kernel reaches the end, which it calls ENOENT. */
	count = room + 1;
	ids = xcalloc(count, sizeof(*ids));
	charges = xcalloc(count, sizeof(*charges));
	err = bpf_map_lookup_batch(fd, NULL, &next, ids, charges, &count, NULL);
	if (err && err != -ENOENT) {
		err = report("cannot read %s: %s", LIFEBANK_CGROUPS_PIN, strerror(-err));
	} else {
		err = 0;
		bill->full = count >= room;
		cgroup_bill_itemise(bill, root, ids, charges, count);
	}
	free(charges);
	free(ids);
	close(fd);
	return err;
}

int cgroup_bill_read(struct cgroup_bill *bill)
{
	char *root;
	int err;

	*bill = (struct cgroup_bill){};
	if (read_totals(bill))
		return -1;
	root = find_hierarchy();
	if (!root)
		return report("cgroup v2 is not mounted, so the cgroups have no names: mount -t cgroup2 none /sys/fs/cgroup");
	err = read_items(bill, root);
	free(root);
	return err;
}

void cgroup_bill_free(struct cgroup_bill *bill)
{
	for (size_t i = 0; i < bill->nr_items; i++)
		free(bill->items[i].path);
	free(bill->items);
	*bill = (struct cgroup_bill){};
}
