// SPDX-License-Identifier: GPL-2.0
/* A ledger's bytes: format 2, and for reading format 1. */
#include <stdlib.h>
#include <string.h>

#include <lifebank/bytes.h>

#include "host/ledger/ledger.h"
#include "lib/util.h"

#define MAGIC			"LIFEBANK"
#define MAGIC_BYTES		8
#define HEADER_BYTES		32
#define FACTS_BYTES		(32 + LEDGER_MODEL_BYTES)
#define SOCKET_BYTES		(12 + LEDGER_MODEL_BYTES)
#define CRC_BYTES		4
#define FLAG_PROVISIONAL	1
#define FLAG_COMPLETE		2

#define MOST_CORE_BYTES		(FACTS_BYTES + 8 + LB_RECORD_MAX_BYTES + LB_MISSION_MAX_BYTES)
#define MOST_BYTES(cores)	(HEADER_BYTES + (cores) * MOST_CORE_BYTES + CRC_BYTES)

static_assert(MOST_BYTES(LEDGER_MAX_CORES) <= LEDGER_MAX_BYTES);

static u8 *put_core(u8 *at, const struct ledger_core *core)
{
	const struct core_facts *facts = &core->facts;
	u32 size;

	lb_put(&at, core->flags, 4);
	lb_put(&at, facts->cpu, 4);
	lb_put(&at, facts->ppin, 8);
	lb_put(&at, facts->hardware_id, 8);
	lb_put(&at, facts->qual_freq_khz, 4);
	lb_put(&at, facts->qual_voltage_uv, 4);
	at = mempcpy(at, facts->model, LEDGER_MODEL_BYTES);
	lb_put(&at, core->size, 4);
	at = mempcpy(at, core->bytes, core->size);
	size = core->mission ? lb_mission_encode(core->mission, at + 4) : 0;
	lb_put(&at, size, 4);
	return at + size;
}

u8 *ledger_encode(const struct ledger *ledger, size_t *size)
{
	u8 *bytes = xcalloc(MOST_BYTES(ledger->nr_cores), 1);
	u8 *at = mempcpy(bytes, MAGIC, MAGIC_BYTES), *end = bytes + HEADER_BYTES;
	const struct ledger_core *core;

	for_each_record(core, ledger)
		end = put_core(end, core);
	*size = end - bytes + CRC_BYTES;
	lb_put(&at, LEDGER_VERSION, 4);
	lb_put(&at, *size, 4);
	lb_put(&at, ledger->saved_at_s, 8);
	lb_put(&at, ledger->provisional * FLAG_PROVISIONAL | ledger->complete * FLAG_COMPLETE, 4);
	lb_put(&at, ledger->nr_cores, 4);
	lb_put(&end, lb_crc32(bytes, *size - CRC_BYTES), CRC_BYTES);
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
static int take_frame(struct reader *in, size_t size, u32 *version)
{
	const u8 *start = in->at;
	u32 stated_size;
	const u8 *crc;

	if (size && memcmp(start, MAGIC, size < MAGIC_BYTES ? size : MAGIC_BYTES))
		return refuse(in, -EINVAL, "is not a ledger");
	if (size < MAGIC_BYTES + 8 + CRC_BYTES)
		return refuse(in, -EBADMSG, size ? "is damaged: it is cut short" : "is empty");
	in->at += MAGIC_BYTES;
	in->end = start + size - CRC_BYTES;
	*version = lb_take(&in->at, 4);
	stated_size = lb_take(&in->at, 4);
	if (stated_size != size)
		return refuse(in, -EBADMSG, stated_size > size ? "is damaged: it is cut short" :
			      "is damaged: it is longer than it says");
	crc = in->end;
	if (lb_take(&crc, CRC_BYTES) != lb_crc32(start, size - CRC_BYTES))
		return refuse(in, -EBADMSG, "is damaged: its checksum is wrong");
	if (*version > LEDGER_VERSION)
		return refuse(in, -EPROTONOSUPPORT, "is in a newer format: upgrade lifebank");
	return *version && size >= HEADER_BYTES + CRC_BYTES ? 0 : -EBADMSG;
}

static int take_model(struct reader *in, struct core_facts *facts)
{
	memcpy(facts->model, in->at, LEDGER_MODEL_BYTES);
	in->at += LEDGER_MODEL_BYTES;
	return facts->model[LEDGER_MODEL_BYTES - 1] ? -EBADMSG : 0;
}

/* A size, and so many bytes for @set. Only a mission may be empty. */
static int take_record(struct reader *in, struct ledger_core *core,
		       int (*set)(struct ledger_core *core, const u8 *bytes, size_t size))
{
	u32 size;
	int err;

	if (!has(in, 4))
		return -EBADMSG;
	size = lb_take(&in->at, 4);
	if (!has(in, size))
		return -EBADMSG;
	err = size || set != core_set_mission ? set(core, in->at, size) : 0;
	in->at += size;
	if (err == -EPROTONOSUPPORT)
		return refuse(in, err, "has records in a newer format: upgrade lifebank");
	return err;
}

static int take_core(struct reader *in, struct ledger_core *core)
{
	struct core_facts *facts = &core->facts;

	if (!has(in, FACTS_BYTES))
		return -EBADMSG;
	core->flags = lb_take(&in->at, 4);
	facts->cpu = lb_take(&in->at, 4);
	facts->ppin = lb_take(&in->at, 8);
	facts->hardware_id = lb_take(&in->at, 8);
	facts->qual_freq_khz = lb_take(&in->at, 4);
	facts->qual_voltage_uv = lb_take(&in->at, 4);
	if (facts->cpu < -1 || facts->cpu >= MAX_CPUS)
		return -EBADMSG;
	return take_model(in, facts) ?: take_record(in, core, core_set_record) ?:
	       take_record(in, core, core_set_mission);
}

/* Give @core what the table of sockets at @table says of its own. */
static int take_socket(struct reader table, struct ledger_core *core)
{
	for (; has(&table, SOCKET_BYTES); table.at += SOCKET_BYTES - 4) {
		if (lb_take(&table.at, 4) == core->record.id.package) {
			core->facts.ppin = lb_take(&table.at, 8);
			return take_model(&table, &core->facts);
		}
	}
	return -EBADMSG;
}

/*
 * From offset 28, format 1 has the numbers of sockets and of cores (4 each); for
 * each socket its number (4), PPIN (8) and model; and each core's size and record.
 */
static int take_format_1(struct reader *in, struct ledger *ledger, u32 nr_sockets)
{
	struct reader table;
	u32 nr_cores;
	int err = 0;

	if (!has(in, 4 + nr_sockets * SOCKET_BYTES))
		return -EBADMSG;
	nr_cores = lb_take(&in->at, 4);
	if (nr_cores > LEDGER_MAX_CORES)
		return -EBADMSG;
	table = *in;
	in->at += (size_t)nr_sockets * SOCKET_BYTES;
	table.end = in->at;
	/* It does not say, and few machines have cores that were never online. */
	ledger->complete = true;
	while (!err && nr_cores--) {
		struct ledger_core *core = ledger_add_core(ledger);

		err = take_record(in, core, core_set_record) ?: take_socket(table, core);
	}
	return err;
}

static int take_body(struct reader *in, struct ledger *ledger)
{
	u32 flags, count;
	int err = 0;

	ledger->saved_at_s = lb_take(&in->at, 8);
	flags = lb_take(&in->at, 4);
	ledger->provisional = flags & FLAG_PROVISIONAL;
	ledger->complete = flags & FLAG_COMPLETE;
	count = lb_take(&in->at, 4);
	if (count > LEDGER_MAX_CORES)
		return -EBADMSG;
	if (ledger->version == 1)
		err = take_format_1(in, ledger, count);
	while (!err && ledger->version > 1 && count--)
		err = take_core(in, ledger_add_core(ledger));
	return err ?: in->at == in->end ? 0 : -EBADMSG;
}

int ledger_parse(struct ledger *ledger, const u8 *bytes, size_t size, const char **why)
{
	struct reader in = { .at = bytes, .why = "is damaged: its parts do not fit together" };
	int err;

	*ledger = (struct ledger){};
	err = take_frame(&in, size, &ledger->version) ?: take_body(&in, ledger);
	if (err)
		ledger_free(ledger);
	*why = err ? in.why : NULL;
	return err;
}
