// SPDX-License-Identifier: GPL-2.0
/* HotSpot's floorplans: the blocks of any that is accepted share the whole area. */
#include <math.h>

#include "fuzz.h"
#include "study/replay/floorplan.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct floorplan *plan = floorplan_read(text_open_memory("floorplan", data, size));
	double sum = 0;

	for (int i = 0; plan && i < plan->count; i++) {
		require(plan->blocks[i].share > 0);
		sum += floorplan_share(plan, plan->blocks[i].name);
	}
	require(!plan || fabs(sum - 1) < 1e-9);
	floorplan_free(plan);
	return 0;
}
