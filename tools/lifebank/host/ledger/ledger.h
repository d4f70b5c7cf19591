/* SPDX-License-Identifier: GPL-2.0 */
/* A ledger in memory, and its bytes. Documentation/reference.rst has the layout. */
#ifndef LIFEBANK_LEDGER_H
#define LIFEBANK_LEDGER_H

#include <lifebank/record.h>

#include "lib/cpu_mask.h"

#define LEDGER_VERSION		2
#define LEDGER_MAX_BYTES	(64 << 20)
#define LEDGER_MAX_CORES	MAX_CPUS
#define LEDGER_MODEL_BYTES	116

/**
 * enum core_flag - what matching has found out about a stored core
 * @CORE_STRAY: other cores have started afresh in its place
 * @CORE_REPLACED: and they are certainly another processor's
 * @CORE_OLD_NUMBERS: it was absent when the rest were renumbered
 * @CORE_AFRESH: it started while some record fitted no core, and so may be that one's
 */
enum core_flag { CORE_STRAY = 1, CORE_REPLACED = 2, CORE_OLD_NUMBERS = 4, CORE_AFRESH = 8 };

/**
 * struct core_facts - what a core's records do not say
 * @cpu: its lowest CPU, or -1
 * @ppin: its processor's serial number, or 0
 * @hardware_id: as in struct lb_origin
 * @model: its make and model, as text; empty if unknown
 * @qual_freq_khz: its qualification frequency, or 0
 * @qual_voltage_uv: its qualification voltage, or 0
 */
struct core_facts {
	int cpu;
	u64 ppin;
	u64 hardware_id;
	char model[LEDGER_MODEL_BYTES];
	u32 qual_freq_khz;
	u32 qual_voltage_uv;
};

#define NO_FACTS ((struct core_facts){ .cpu = -1, .hardware_id = LB_NO_HARDWARE_ID })

/**
 * struct ledger_core - one core
 * @record: decoded
 * @bytes: @record, as the module reads and writes it
 * @size: of @bytes
 * @mission: NULL if it has none
 * @facts: who it is
 * @flags: of enum core_flag
 * @twin: the same core in the other ledger of ledger_match(), or NULL
 * @waiting: of the module: it cannot be told from others until more CPUs are online
 * @socket_offline: of the module: none of its processor's CPUs is online
 */
struct ledger_core {
	struct lb_record record;
	u8 *bytes;
	u32 size;
	struct lb_mission_record *mission;
	struct core_facts facts;
	u32 flags;
	struct ledger_core *twin;
	bool waiting;
	bool socket_offline;
};

/**
 * struct ledger - all zeros is an empty one
 * @version: the format that it was read from
 * @saved_at_s: Unix time, for people alone
 * @provisional: a periodic save, whose balances have a provision deducted
 * @complete: no core of the machine is missing for not having been online
 * @nr_cores: the length of @cores
 * @cores: in the order in which they were added
 */
struct ledger {
	u32 version;
	s64 saved_at_s;
	bool provisional;
	bool complete;
	u32 nr_cores;
	struct ledger_core *cores;
};

#define for_each_record(core, ledger)	\
	for ((core) = (ledger)->cores;	\
	     (core) && (core) < (ledger)->cores + (ledger)->nr_cores; (core)++)

/*
 * Returns 0; or, with @ledger empty and a phrase in *@why, -EINVAL for what is
 * not a ledger, -EBADMSG for a damaged one or -EPROTONOSUPPORT for a newer one.
 */
int ledger_parse(struct ledger *ledger, const u8 *bytes, size_t size, const char **why);

/* Free the result. */
u8 *ledger_encode(const struct ledger *ledger, size_t *size);

void ledger_free(struct ledger *ledger);

/* A new last core, which has yet to be given a record. It moves the others. */
struct ledger_core *ledger_add_core(struct ledger *ledger);

/* This moves the later cores. */
void ledger_drop_core(struct ledger *ledger, struct ledger_core *core);

/* These copy the bytes. They fail as lb_record_decode() does, and then change nothing. */
int core_set_record(struct ledger_core *core, const u8 *bytes, size_t size);
int core_set_mission(struct ledger_core *core, const u8 *bytes, size_t size);

/* Make the core's records say that they are @id's. */
void core_renumber(struct ledger_core *core, struct lb_core_id id);

/* Lower each of the record's balances by @provision_ns. */
void core_deduct(struct ledger_core *core, u64 provision_ns);

/* Unlike age and earnings, this is never touched by a provision. */
static inline u64 core_history_ns(const struct ledger_core *core)
{
	return core->record.totals.counted_ns + core->record.totals.blind_ns;
}

static inline u64 core_mission_ns(const struct ledger_core *core)
{
	return core->mission ? lb_mission_time_ns(&core->mission->mission) : 0;
}

#endif
