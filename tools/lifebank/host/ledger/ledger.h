/* SPDX-License-Identifier: GPL-2.0 */
/* A ledger in memory, and its bytes. Documentation/reference.rst has the layout. */
#ifndef LIFEBANK_LEDGER_H
#define LIFEBANK_LEDGER_H

#include <lifebank/record.h>

#define LEDGER_VERSION		1
#define LEDGER_MAX_BYTES	(64 << 20)
#define LEDGER_MODEL_BYTES	116

/**
 * struct ledger_package - the processor in one socket
 * @id: the socket, as in its cores' records
 * @ppin: its serial number, or 0 where it tells none
 * @model: its make and model, as text
 */
struct ledger_package {
	u32 id;
	u64 ppin;
	char model[LEDGER_MODEL_BYTES];
};

/**
 * struct ledger_core - one core's record
 * @record: decoded
 * @bytes: as the module reads and writes it
 * @size: of @bytes
 * @cpu: one of its CPUs, where the record came from the running module
 */
struct ledger_core {
	struct lb_record record;
	u8 *bytes;
	u32 size;
	int cpu;
};

/**
 * struct ledger - all zeros is an empty one
 * @saved_at_s: Unix time, for people alone
 * @provisional: a periodic save, whose balances have a provision deducted
 * @incomplete: in memory alone: some CPUs have not been online, so have no record
 * @nr_packages: the length of @packages
 * @nr_cores: the length of @cores
 * @packages: one for each socket that a record names
 * @cores: no two for the same core
 */
struct ledger {
	s64 saved_at_s;
	bool provisional;
	bool incomplete;
	u32 nr_packages;
	u32 nr_cores;
	struct ledger_package *packages;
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

/* These return NULL for none. */
struct ledger_core *ledger_find_core(const struct ledger *ledger, const struct lb_core_id *id);
struct ledger_package *ledger_find_package(const struct ledger *ledger, u32 id);

/* Add a copy of a record, in place of any for its core. Fails as lb_record_decode() does. */
int ledger_put_core(struct ledger *ledger, const u8 *bytes, size_t size, int cpu);
void ledger_put_package(struct ledger *ledger, const struct ledger_package *package);

/* Forget a socket and all its cores. */
void ledger_drop_package(struct ledger *ledger, u32 id);

/* Lower each of the record's balances by @provision_ns. */
void ledger_deduct(struct ledger_core *core, u64 provision_ns);

#endif
