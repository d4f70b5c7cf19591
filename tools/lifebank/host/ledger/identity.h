/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_LEDGER_IDENTITY_H
#define LIFEBANK_LEDGER_IDENTITY_H

#include "host/ledger/ledger.h"
#include "host/machine.h"

/* Fill in the facts of @live's cores, each of which has its record and its CPU. */
void identify_cores(struct ledger *live, const struct machine *machine);

#endif
