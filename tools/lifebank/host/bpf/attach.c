// SPDX-License-Identifier: GPL-2.0
/* Loads the embedded BPF programs, and pins them so that they outlive the command. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include <lifebank/bpf.h>
#include <lifebank/bpf_cgroup.h>

#include "host/bpf/attach.h"
#include "host/bpf/pins.h"
#include "cgroups.skel.h"
#include "cores.skel.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/util.h"

#define LINK_PIN(name)	"/sys/fs/bpf/lifebank/" name "_link"
#define POLL_US		5000

static const char *const cores_pins[] = { LIFEBANK_CORES_PIN, LINK_PIN("cores"), NULL };
static const char *const cgroup_pins[] = {
	LIFEBANK_CGROUPS_PIN, LIFEBANK_TOTALS_PIN,
	LINK_PIN("cgroup_ran"), LINK_PIN("cgroup_rmdir"), LINK_PIN("cgroup_split"), NULL
};

static bool verbose;

void bpf_be_verbose(void)
{
	verbose = true;
}

static __attribute__((format(printf, 2, 0)))
int print_libbpf(enum libbpf_print_level level, const char *format, va_list args)
{
	return verbose && level != LIBBPF_DEBUG ? vfprintf(stderr, format, args) : 0;
}

static int report_refusal(const char *what, int err)
{
	return report("the kernel refused the %s program: %s%s%s", what, strerror(-err),
		      err == -EPERM ? " (is it locked down, or is this a container?)" : "",
		      verbose ? "" : "; --verbose shows why");
}

/* Wait until the u64 at @offset in a map's first entry is set: then a dump has figures. */
static void await_sample(const struct bpf_map *map, size_t offset)
{
	double interval_s = fmax(machine_number(SETTINGS_DIR "/interval_ms") / 1e3, 0);
	double deadline = now_s() + 2 * interval_s + 5;
	u64 *value = xcalloc(1, bpf_map__value_size(map));
	u32 key = 0;

	while (!bpf_map_lookup_elem(bpf_map__fd(map), &key, value) &&
	       !value[offset / sizeof(*value)] && now_s() < deadline)
		usleep(POLL_US);
	free(value);
}

static int attach_cores(u32 nr_cpus)
{
	struct cores_bpf *bpf = cores_bpf__open();
	int err;

	if (!bpf)
		return report("cannot open the cores program: %s", strerror(errno));
	bpf_map__set_max_entries(bpf->maps.cores, nr_cpus);
	err = cores_bpf__load(bpf) ?: cores_bpf__attach(bpf);
	if (err) {
		err = report_refusal("cores", err);
	} else {
		await_sample(bpf->maps.cores, offsetof(struct lifebank_core, time_ns));
		err = pins_create(cores_pins, (int []){
			bpf_map__fd(bpf->maps.cores),
			bpf_link__fd(bpf->links.lifebank_cores),
		});
	}
	cores_bpf__destroy(bpf);
	return err;
}

static int attach_cgroups(u32 nr_cpus, u32 max_cgroups)
{
	const char *lack = machine_cgroup_bpf_lack();
	struct cgroups_bpf *bpf;
	int err;

	if (lack)
		return report("charging cgroups needs %s", lack);
	bpf = cgroups_bpf__open();
	if (!bpf)
		return report("cannot open the cgroup program: %s", strerror(errno));
	bpf_map__set_max_entries(bpf->maps.cgroups, max_cgroups);
	bpf_map__set_max_entries(bpf->maps.tab_of, nr_cpus);
	bpf_map__set_max_entries(bpf->maps.tabs, nr_cpus);
	err = cgroups_bpf__load(bpf) ?: cgroups_bpf__attach(bpf);
	if (err) {
		err = report_refusal("cgroup", err);
	} else {
		await_sample(bpf->maps.cgroup_totals, offsetof(struct lifebank_totals, since_ns));
		err = pins_create(cgroup_pins, (int []){
			bpf_map__fd(bpf->maps.cgroups),
			bpf_map__fd(bpf->maps.cgroup_totals),
			bpf_link__fd(bpf->links.lifebank_ran),
			bpf_link__fd(bpf->links.lifebank_rmdir),
			bpf_link__fd(bpf->links.lifebank_split),
		});
	}
	cgroups_bpf__destroy(bpf);
	return err;
}

/* A new size would need a new map, and the charges so far would be lost. */
static int check_room(u32 max_cgroups)
{
	struct bpf_map_info info = {};
	u32 size = sizeof(info);
	int fd = bpf_obj_get(LIFEBANK_CGROUPS_PIN);

	if (fd < 0)
		return report("cannot open %s: %s", LIFEBANK_CGROUPS_PIN, strerror(errno));
	bpf_obj_get_info_by_fd(fd, &info, &size);
	close(fd);
	if (info.max_entries < max_cgroups)
		return report("already attached with room for %u cgroups: detach first to make it %u",
			      info.max_entries, max_cgroups);
	return 0;
}

/* A set that is not complete is what a killed attach or detach left: start it afresh. */
static int attach_missing(u32 nr_cpus, u32 max_cgroups)
{
	bool had_cores = pins_complete(cores_pins);

	if (!had_cores && (pins_remove(cores_pins) || attach_cores(nr_cpus)))
		return -1;
	if (!max_cgroups)
		return 0;
	if (pins_complete(cgroup_pins))
		return check_room(max_cgroups);
	if (!pins_remove(cgroup_pins) && !attach_cgroups(nr_cpus, max_cgroups))
		return 0;
	if (!had_cores)
		pins_remove(cores_pins);
	return -1;
}

int bpf_attach(u32 max_cgroups)
{
	int nr_cpus, lock, err;

	if (machine_need_module())
		return -1;
	if (geteuid())
		return report("only root may attach BPF programs");
	libbpf_set_print(print_libbpf);
	nr_cpus = libbpf_num_possible_cpus();
	if (nr_cpus < 0)
		return report("cannot count the CPUs: %s", strerror(-nr_cpus));
	lock = pins_lock();
	if (lock < 0)
		return -1;
	err = attach_missing(nr_cpus, max_cgroups);
	close(lock);
	return err;
}

int bpf_detach_all(void)
{
	int lock, err;

	if (!pins_may_exist())
		return 0;
	if (geteuid())
		return report("only root may detach BPF programs");
	lock = pins_lock();
	if (lock < 0)
		return -1;
	err = pins_remove(cgroup_pins);
	err = pins_remove(cores_pins) ?: err;
	close(lock);
	return err;
}
