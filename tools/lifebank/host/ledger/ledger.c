// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include <lifebank/bytes.h>

#include "host/ledger/ledger.h"
#include "lib/cpu_mask.h"
#include "lib/util.h"

#define MAGIC			"LIFEBANK"
#define MAGIC_BYTES		8
#define HEADER_BYTES		36
#define PACKAGE_BYTES		(12 + LEDGER_MODEL_BYTES)
#define CRC_BYTES		4
#define FLAG_PROVISIONAL	1

struct ledger_core *ledger_find_core(const struct ledger *ledger, const struct lb_core_id *id)
{
	struct ledger_core *core;

	for_each_record(core, ledger) {
		if (lb_same_core(&core->record.id, id))
			return core;
	}
	return NULL;
}

struct ledger_package *ledger_find_package(const struct ledger *ledger, u32 id)
{
	for (u32 i = 0; i < ledger->nr_packages; i++) {
		if (ledger->packages[i].id == id)
			return &ledger->packages[i];
	}
	return NULL;
}

int ledger_put_core(struct ledger *ledger, const u8 *bytes, size_t size, int cpu)
{
	struct ledger_core *place, core = { .size = size, .cpu = cpu };
	int err = lb_record_decode(&core.record, bytes, size);

	if (err)
		return err;
	core.bytes = memcpy(xcalloc(size, 1), bytes, size);
	core.record.profile = core.bytes + LB_RECORD_PROFILE_AT;

	place = ledger_find_core(ledger, &core.record.id);
	if (place) {
		free(place->bytes);
	} else {
		ledger->cores = xreallocarray(ledger->cores, ledger->nr_cores + 1, sizeof(core));
		place = &ledger->cores[ledger->nr_cores++];
	}
	*place = core;
	return 0;
}

void ledger_put_package(struct ledger *ledger, const struct ledger_package *package)
{
	struct ledger_package *place = ledger_find_package(ledger, package->id);

	if (!place) {
		ledger->packages = xreallocarray(ledger->packages, ledger->nr_packages + 1,
						 sizeof(*package));
		place = &ledger->packages[ledger->nr_packages++];
	}
	*place = *package;
}

void ledger_drop_package(struct ledger *ledger, u32 id)
{
	struct ledger_package *package = ledger_find_package(ledger, id);
	u32 kept = 0;

	for (u32 i = 0; i < ledger->nr_cores; i++) {
		if (ledger->cores[i].record.id.package == id)
			free(ledger->cores[i].bytes);
		else
			ledger->cores[kept++] = ledger->cores[i];
	}
	ledger->nr_cores = kept;
	if (package)
		*package = ledger->packages[--ledger->nr_packages];
}

void ledger_deduct(struct ledger_core *core, u64 provision_ns)
{
	struct lb_totals *totals = &core->record.totals;
	u64 covered_ns = lb_min(provision_ns, totals->earned_ns);
	u64 rest_ns = provision_ns - covered_ns;
	s64 balance_ns;

	/* A core that has not yet earned so much can only take the rest as age. */
	totals->earned_ns -= covered_ns;
	for (int i = 0; i < LB_BUDGETS; i++) {
		if (i == LB_POOLED || totals->age_ns[i])
			totals->age_ns[i] = lb_add(totals->age_ns[i], rest_ns);
	}
	/* As an overdraft, the shortfall would hold the core down after a crash. */
	balance_ns = lb_balance_ns(totals, LB_POOLED);
	if (balance_ns < -(s64)core->record.debt_ns)
		core->record.debt_ns = -balance_ns;
	lb_record_encode(&core->record, core->bytes);
}

void ledger_free(struct ledger *ledger)
{
	for (u32 i = 0; i < ledger->nr_cores; i++)
		free(ledger->cores[i].bytes);
	free(ledger->cores);
	free(ledger->packages);
	*ledger = (struct ledger){};
}

u8 *ledger_encode(const struct ledger *ledger, size_t *size)
{
	const struct ledger_core *core;
	u8 *bytes, *at;

	*size = HEADER_BYTES + ledger->nr_packages * PACKAGE_BYTES + CRC_BYTES;
	for_each_record(core, ledger)
		*size += 4 + core->size;
	bytes = xcalloc(*size, 1);

	at = mempcpy(bytes, MAGIC, MAGIC_BYTES);
	lb_put(&at, LEDGER_VERSION, 4);
	lb_put(&at, *size, 4);
	lb_put(&at, ledger->saved_at_s, 8);
	lb_put(&at, ledger->provisional ? FLAG_PROVISIONAL : 0, 4);
	lb_put(&at, ledger->nr_packages, 4);
	lb_put(&at, ledger->nr_cores, 4);
	for (u32 i = 0; i < ledger->nr_packages; i++) {
		lb_put(&at, ledger->packages[i].id, 4);
		lb_put(&at, ledger->packages[i].ppin, 8);
		at = mempcpy(at, ledger->packages[i].model, LEDGER_MODEL_BYTES);
	}
	for_each_record(core, ledger) {
		lb_put(&at, core->size, 4);
		at = mempcpy(at, core->bytes, core->size);
	}
	lb_put(&at, lb_crc32(bytes, *size - CRC_BYTES), CRC_BYTES);
	return bytes;
}

struct reader {
	const u8 *at;
	const u8 *end;
	const char *why;
};

static int refuse(struct reader *in, int err, const char *why)
{
	in->why = why;
	return err;
}

static bool has(const struct reader *in, size_t size)
{
	return (size_t)(in->end - in->at) >= size;
}

/* Every format starts with the magic, its version and its size, and ends with the checksum. */
static int take_frame(struct reader *in, size_t size)
{
	const u8 *start = in->at;
	u32 version, stated_size;
	const u8 *crc;

	if (size && memcmp(start, MAGIC, size < MAGIC_BYTES ? size : MAGIC_BYTES))
		return refuse(in, -EINVAL, "is not a ledger");
	if (size < MAGIC_BYTES + 8 + CRC_BYTES)
		return refuse(in, -EBADMSG, size ? "is damaged: it is cut short" : "is empty");
	in->at += MAGIC_BYTES;
	in->end = start + size - CRC_BYTES;
	version = lb_take(&in->at, 4);
	stated_size = lb_take(&in->at, 4);
	if (stated_size != size)
		return refuse(in, -EBADMSG, stated_size > size ? "is damaged: it is cut short" :
			      "is damaged: it is longer than it says");
	crc = in->end;
	if (lb_take(&crc, CRC_BYTES) != lb_crc32(start, size - CRC_BYTES))
		return refuse(in, -EBADMSG, "is damaged: its checksum is wrong");
	if (version > LEDGER_VERSION)
		return refuse(in, -EPROTONOSUPPORT, "is in a newer format: upgrade lifebank");
	return version && size >= HEADER_BYTES + CRC_BYTES ? 0 : -EBADMSG;
}

static int take_package(struct reader *in, struct ledger *ledger)
{
	struct ledger_package package;

	if (!has(in, PACKAGE_BYTES))
		return -EBADMSG;
	package.id = lb_take(&in->at, 4);
	package.ppin = lb_take(&in->at, 8);
	memcpy(package.model, in->at, LEDGER_MODEL_BYTES);
	in->at += LEDGER_MODEL_BYTES;
	if (package.model[LEDGER_MODEL_BYTES - 1] || ledger_find_package(ledger, package.id))
		return -EBADMSG;
	ledger_put_package(ledger, &package);
	return 0;
}

static int take_core(struct reader *in, struct ledger *ledger)
{
	u32 before = ledger->nr_cores, size;
	int err;

	if (!has(in, 4))
		return -EBADMSG;
	size = lb_take(&in->at, 4);
	if (!has(in, size))
		return -EBADMSG;
	err = ledger_put_core(ledger, in->at, size, -1);
	in->at += size;
	if (err == -EPROTONOSUPPORT)
		return refuse(in, err, "has records in a newer format: upgrade lifebank");
	if (err || ledger->nr_cores == before)
		return -EBADMSG;
	return ledger_find_package(ledger, ledger->cores[before].record.id.package) ? 0 : -EBADMSG;
}

static int take_body(struct reader *in, struct ledger *ledger)
{
	u32 nr_packages, nr_cores;
	int err = 0;

	ledger->saved_at_s = lb_take(&in->at, 8);
	ledger->provisional = lb_take(&in->at, 4) & FLAG_PROVISIONAL;
	nr_packages = lb_take(&in->at, 4);
	nr_cores = lb_take(&in->at, 4);
	if (nr_packages > MAX_CPUS || nr_cores > MAX_CPUS)
		return -EBADMSG;
	while (!err && nr_packages--)
		err = take_package(in, ledger);
	while (!err && nr_cores--)
		err = take_core(in, ledger);
	return err ?: in->at == in->end ? 0 : -EBADMSG;
}

int ledger_parse(struct ledger *ledger, const u8 *bytes, size_t size, const char **why)
{
	struct reader in = { .at = bytes, .why = "is damaged: its parts do not fit together" };
	int err;

	*ledger = (struct ledger){};
	err = take_frame(&in, size) ?: take_body(&in, ledger);
	if (err)
		ledger_free(ledger);
	*why = err ? in.why : NULL;
	return err;
}
