/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_DOCTOR_LEDGER_H
#define LIFEBANK_DOCTOR_LEDGER_H

#include "host/doctor/doctor.h"

void check_ledger(struct exam *exam, const char *path);

#endif
