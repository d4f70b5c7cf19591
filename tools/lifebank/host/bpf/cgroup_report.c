// SPDX-License-Identifier: GPL-2.0
/* Who spent it: the cgroups' bill, for people and as JSON. */
#include <stdlib.h>

#include "host/bpf/cgroup_bill.h"
#include "host/bpf/cgroup_report.h"
#include "lib/output.h"

#define ROW "%12s %7s %14s %12s  %s\n"

static double share(const struct cgroup_bill *bill, u64 wear_ns)
{
	return bill->wear_ns ? (double)wear_ns / bill->wear_ns : 0;
}

/* The name comes last, where its length and width can move no column. */
static void print_row(FILE *out, const struct cgroup_bill *bill, struct lifebank_charge charge,
		      u64 subtree_wear_ns, const char *name)
{
	char *safe = printable(name);
	char percent[16];

	snprintf(percent, sizeof(percent), "%.1f%%", 100 * share(bill, charge.wear_ns));
	fprintf(out, ROW, human_time(charge.wear_ns / 1e9), percent,
		subtree_wear_ns ? human_time(subtree_wear_ns / 1e9) : "-",
		charge.cpu_ns ? human_time(charge.cpu_ns / 1e9) : "-", safe);
	free(safe);
}

void cgroup_bill_print(FILE *out, const struct cgroup_bill *bill)
{
	const struct lifebank_totals *totals = &bill->totals;

	fprintf(out, "In %s the cores together aged by %s.\n\n", human_time(bill->elapsed_s),
		human_time(bill->wear_ns / 1e9));
	fprintf(out, ROW, "WEAR", "SHARE", "WITH CHILDREN", "CPU TIME", "CGROUP");
	for (size_t i = 0; i < bill->nr_items; i++)
		print_row(out, bill, bill->items[i].own, bill->items[i].subtree_wear_ns,
			  bill->items[i].path);
	if (bill->gone.cpu_ns)
		print_row(out, bill, bill->gone, 0, "(gone)");
	if (totals->unattributed.wear_ns || totals->unattributed.cpu_ns)
		print_row(out, bill, totals->unattributed, 0, "(unattributed)");
	print_row(out, bill, (struct lifebank_charge){ totals->idle_wear_ns, 0 }, 0, "(idle)");
	if (bill->full)
		fputs("\nThe map is full, so new cgroups go unattributed: attach again with a larger --max-cgroups.\n",
		      out);
}

static json_t *charge_json(json_t *object, const struct cgroup_bill *bill,
			   struct lifebank_charge charge)
{
	json_object_set_new(object, "wear_s", json_real(charge.wear_ns / 1e9));
	json_object_set_new(object, "share", json_real(share(bill, charge.wear_ns)));
	json_object_set_new(object, "cpu_s", json_real(charge.cpu_ns / 1e9));
	return object;
}

json_t *cgroup_bill_json(const struct cgroup_bill *bill)
{
	struct lifebank_charge idle = { bill->totals.idle_wear_ns, 0 };
	json_t *cgroups = json_array();

	for (size_t i = 0; i < bill->nr_items; i++) {
		const struct bill_item *item = &bill->items[i];
		json_t *object = json_pack("{s:o, s:I, s:f}", "path", json_text(item->path),
					   "id", (json_int_t)item->id,
					   "subtree_wear_s", item->subtree_wear_ns / 1e9);

		json_array_append_new(cgroups, charge_json(object, bill, item->own));
	}
	return json_pack("{s:f, s:f, s:b, s:o, s:o, s:o, s:o}",
			 "elapsed_s", bill->elapsed_s,
			 "wear_s", bill->wear_ns / 1e9,
			 "map_full", bill->full,
			 "cgroups", cgroups,
			 "gone", charge_json(json_object(), bill, bill->gone),
			 "unattributed", charge_json(json_object(), bill, bill->totals.unattributed),
			 "idle", charge_json(json_object(), bill, idle));
}

int cgroup_report(bool json)
{
	struct cgroup_bill bill;

	if (cgroup_bill_read(&bill))
		return EXIT_FAILURE;
	if (json)
		print_json(cgroup_bill_json(&bill));
	else
		cgroup_bill_print(stdout, &bill);
	cgroup_bill_free(&bill);
	return EXIT_SUCCESS;
}
