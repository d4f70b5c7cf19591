/* SPDX-License-Identifier: GPL-2.0 */
#include "study/trace/load.h"
