/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_LIFE_TEXT_H
#define LIFEBANK_LIFE_TEXT_H

#include "lib/output.h"

/* A lifetime, as "16.9 y", "3 d 4 h" or "over 1000 y". */
struct duration_text life_text(double seconds);

#endif
