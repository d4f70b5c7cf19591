/* SPDX-License-Identifier: GPL-2.0 */
/* From a column's unit to the one that its quantity has in a frame. For columns.c. */
#ifndef LIFEBANK_LOGS_UNITS_H
#define LIFEBANK_LOGS_UNITS_H

#include "study/logs/columns.h"

double old_unit_convert(enum unit unit, double value);

/* Read the whole table to settle each UNIT_UNKNOWN of the @sensors in use. */
int units_infer(struct log *log, struct sensor *sensors);

#endif
