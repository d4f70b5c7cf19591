// SPDX-License-Identifier: GPL-2.0
/* Count time into the cells of a mission profile; see mission.h. */
#include <lifebank/mission.h>

/*
 * A key is the bin, then which of frequency and voltage are known, and then
 * the stress: roughly the log of the wear of the steepest mechanism, oxide
 * breakdown. Stresses and costs are logs with 8 fraction bits.
 */
#define BIN_SHIFT	22
#define KNOWN_SHIFT	20
#define STRESS_MASK	((1U << KNOWN_SHIFT) - 1)
#define COARSE		(LB_LOG_BITS - 8)

/* Closer stresses than this are the same speed. */
#define SAME_STRESS	32

/* The log of 1 + 1/64. */
#define PRICE_RISE	6

/* Heat doubles in 7 K, as wear does at 1 eV and 70 C. It is 1 at a bin's floor. */
#define LOG_HEAT_PER_MC	(LB_LOG_ONE / 7000)

/* The width of the means, and the fraction bits of each. */
#define MEAN_BITS	30
#define HEAT_BITS	29
#define FREQ_BITS	5
#define VOLTAGE_BITS	9

static u32 key_of(u32 bin, u32 freq_khz, u32 voltage_uv)
{
	/* What is unknown is taken as about 2 GHz, and 1 V there. */
	u32 log_freq = freq_khz ? lb_log2(freq_khz) >> 8 : 21 << 16;
	u32 log_voltage = voltage_uv ? (u32)lb_log2(voltage_uv) >> 8 :
				       (12 << 16) + log_freq * 3 / 8;

	return bin << BIN_SHIFT | (2 * !!freq_khz + !!voltage_uv) << KNOWN_SHIFT |
	       (48 * log_voltage + 6 * log_freq) >> 8;
}

static bool comparable(u32 a, u32 b)
{
	return !((a ^ b) >> KNOWN_SHIFT);
}

/*
 * The error in age from counting @time_ns at @key as if it were @distance away.
 * Half of the stress lies between the steepest model and the others.
 */
static s32 cost(u32 key, u32 distance, u64 time_ns)
{
	return (key >> BIN_SHIFT) * 160 + (key & STRESS_MASK) / 2 +
	       ((lb_log2(time_ns) + 2 * lb_log2((u16)lb_min(distance, U16_MAX))) >> COARSE);
}

/* The number of keys that are under @key. It has no branch to mispredict. */
static u32 rank(const struct lb_mission *mission, u32 key)
{
	u32 at = 0, left = mission->count;

	if (!left)
		return 0;
	for (; left > 1; left -= left / 2)
		at += mission->keys[at + left / 2] < key ? left / 2 : 0;
	return at + (mission->keys[at] < key);
}

static inline void blend(struct lb_mission *mission, struct lb_mission_cell *cell,
			 const struct lb_mission_cell *part)
{
	u64 total_ns = lb_add(cell->time_ns, part->time_ns);
	int part_zeros = __builtin_clzll(part->time_ns), zeros = __builtin_clzll(total_ns);
	u32 inverse = U32_MAX / ((u32)(total_ns << zeros >> 48) + 1);
	/* The part's share of the total, to 15 bits, times 2^(31 + part_zeros - zeros). */
	s64 share = (part->time_ns << part_zeros >> 48) * inverse >> 1;
	int i;

	/* Steps of the golden ratio fall in with no period that a load may have. */
	mission->dither += 0x9e3779b9;
	cell->time_ns = total_ns;
	for (i = 0; i < LB_MEANS; i++) {
		s64 step = ((s64)part->means[i] - cell->means[i]) * share >> (part_zeros - zeros);

		cell->means[i] += (step + (mission->dither >> 1)) >> 31;
	}
}

static void move_cell(struct lb_mission *mission, u32 to, u32 from)
{
	mission->keys[to] = mission->keys[from];
	mission->cells[to] = mission->cells[from];
}

/* What cell @i and the next would lose by sharing. */
static s32 pair_cost(const struct lb_mission *mission, u32 i)
{
	const u32 *key = &mission->keys[i];

	if (!comparable(key[0], key[1]))
		return (key[0] ^ key[1]) >> BIN_SHIFT ? S32_MAX : S32_MAX - 1;
	return cost(key[1], key[1] - key[0],
		    lb_min(mission->cells[i].time_ns, mission->cells[i + 1].time_ns));
}

/* There are more cells than bins, so this pair is in one bin. */
static u32 cheapest_pair(const struct lb_mission *mission)
{
	s32 least = S32_MAX, loss;
	u32 i, best = 0;

	for (i = 0; i + 1 < mission->count; i++) {
		loss = pair_cost(mission, i);
		if (loss < least) {
			least = loss;
			best = i;
		}
	}
	return best;
}

static void free_a_cell(struct lb_mission *mission)
{
	u32 i = cheapest_pair(mission), *key = &mission->keys[i];
	struct lb_mission_cell *cell = &mission->cells[i];

	if (comparable(key[0], key[1])) {
		mission->price = lb_max(mission->price, pair_cost(mission, i));
	} else {
		/* There is no mean of a known speed and an unknown one. */
		u32 kept = cell[1].time_ns > cell[0].time_ns;

		key[!kept] = key[kept];
		cell[!kept].means[LB_MEAN_FREQ] = cell[kept].means[LB_MEAN_FREQ];
		cell[!kept].means[LB_MEAN_VOLTAGE] = cell[kept].means[LB_MEAN_VOLTAGE];
	}
	blend(mission, cell, cell + 1);
	key[0] += lb_mul_div(key[1] - key[0], cell[1].time_ns, cell->time_ns);
	mission->count--;
	while (++i < mission->count)
		move_cell(mission, i, i + 1);
}

static void open_cell(struct lb_mission *mission, u32 key, const struct lb_mission_cell *part)
{
	u32 i;

	if (mission->count == LB_MISSION_CELLS)
		free_a_cell(mission);
	for (i = mission->count++; i && mission->keys[i - 1] > key; i--)
		move_cell(mission, i, i - 1);
	mission->keys[i] = key;
	mission->cells[i] = *part;
}

/*
 * No one sample is worth a cell that has years in it, so their errors add up,
 * and the one that passes the price gets it. The price is at least what the
 * last sharing cost, and rises each time. That gives the new cell time to prove
 * its worth, and makes the search for a cell to free rarer and rarer.
 */
static bool earns_a_cell(struct lb_mission *mission, s32 loss)
{
	mission->error += lb_exp2(((s64)loss - mission->price) * (1 << COARSE));
	if (mission->error < LB_ONE)
		return false;
	mission->price = lb_min(mission->price + PRICE_RISE, (1 << MEAN_BITS) - 1);
	mission->error = 0;
	return true;
}

/* The cell that is nearest to @key, and how far it is: U32_MAX if none compares. */
static inline u32 nearest(const struct lb_mission *mission, u32 key, u32 *distance)
{
	const u32 *keys = mission->keys;
	u32 at = rank(mission, key);
	u32 under = at && comparable(keys[at - 1], key) ? key - keys[at - 1] : U32_MAX;
	u32 over = at < mission->count && comparable(keys[at], key) ? keys[at] - key : U32_MAX;

	*distance = lb_min(under, over);
	return at - (under < over);
}

static void raise_peak(struct lb_mission *mission, s32 temp_mc)
{
	if (!mission->count || temp_mc > mission->peak_mc)
		mission->peak_mc = temp_mc;
}

void lb_mission_add(struct lb_mission *mission, const struct lb_point *point, u64 dt_ns)
{
	u32 bin = lb_mission_bin(point->temp_mc);
	u32 freq_khz = lb_min(point->freq_khz, LB_QUAL_FREQ_MAX_KHZ);
	u32 voltage_uv = lb_voltage_plausible(point->voltage_uv) ? point->voltage_uv : 0;
	u64 busy = lb_ratio_from_ppm(point->busy_ppm);
	s64 past_floor_mc = point->temp_mc - lb_mission_bin_floor_mc(bin);
	u64 heat = lb_exp2(past_floor_mc * LOG_HEAT_PER_MC) >> (LB_RATIO_BITS - HEAT_BITS);
	struct lb_mission_cell part = { lb_add(dt_ns, 0), {
		[LB_MEAN_HEAT]		= heat,
		[LB_MEAN_BUSY_HEAT]	= heat * busy >> LB_RATIO_BITS,
		[LB_MEAN_FREQ]		= freq_khz << FREQ_BITS,
		[LB_MEAN_VOLTAGE]	= voltage_uv << VOLTAGE_BITS,
	} };
	u32 distance, key = key_of(bin, freq_khz, voltage_uv);
	u32 at = nearest(mission, key, &distance);

	if (!dt_ns)
		return;
	raise_peak(mission, point->temp_mc);
	if (distance > SAME_STRESS &&
	    (distance == U32_MAX || mission->count < LB_MISSION_CELLS ||
	     earns_a_cell(mission, cost(lb_max(key, mission->keys[at]), distance, dt_ns))))
		open_cell(mission, key, &part);
	else
		blend(mission, &mission->cells[at], &part);
}

void lb_mission_merge(struct lb_mission *mission, const struct lb_mission *other)
{
	u32 i, at, distance;

	if (other->count)
		raise_peak(mission, other->peak_mc);
	mission->price = lb_max(mission->price, other->price);
	for (i = 0; i < other->count; i++) {
		at = nearest(mission, other->keys[i], &distance);
		if (distance > SAME_STRESS)
			open_cell(mission, other->keys[i], &other->cells[i]);
		else
			blend(mission, &mission->cells[at], &other->cells[i]);
	}
}

void lb_mission_shrink(struct lb_mission *mission, u64 keep_ns)
{
	u64 time_ns = lb_mission_time_ns(mission), before_ns = 0, kept_ns = 0;
	u32 i, count = 0;

	if (keep_ns >= time_ns)
		return;
	for (i = 0; i < mission->count; i++) {
		struct lb_mission_cell *cell = &mission->cells[i];

		/* By running sums, so that the roundings do not add up. */
		before_ns = lb_add(before_ns, cell->time_ns);
		cell->time_ns = lb_mul_div(before_ns, keep_ns, time_ns) - kept_ns;
		kept_ns += cell->time_ns;
		if (cell->time_ns)
			move_cell(mission, count++, i);
	}
	mission->count = count;
}

bool lb_mission_valid(const struct lb_mission *mission)
{
	u32 i, mean, last_key = 0, bits = mission->price;

	for (i = 0; i < mission->count; i++) {
		const struct lb_mission_cell *cell = &mission->cells[i];

		if (mission->keys[i] < last_key || !cell->time_ns || cell->time_ns > S64_MAX)
			return false;
		last_key = mission->keys[i];
		for (mean = 0; mean < LB_MEANS; mean++)
			bits |= cell->means[mean];
	}
	return !(bits >> MEAN_BITS) && lb_temp_believable(mission->peak_mc) &&
	       last_key >> BIN_SHIFT <= lb_mission_bin(mission->peak_mc);
}

static u32 whole(u32 mean, int fraction_bits)
{
	return (mean + (1U << fraction_bits) / 2) >> fraction_bits;
}

struct lb_point lb_mission_point(const struct lb_mission *mission, u32 cell)
{
	const u32 *means = mission->cells[cell].means;
	s32 floor_mc = lb_mission_bin_floor_mc(mission->keys[cell] >> BIN_SHIFT);
	s32 log_heat = lb_max(lb_log2(means[LB_MEAN_HEAT]) - HEAT_BITS * LB_LOG_ONE, 0);
	s32 past_floor_mc = lb_clamp((log_heat + LOG_HEAT_PER_MC / 2) / LOG_HEAT_PER_MC, 1,
				     LB_MISSION_BIN_MC);
	u64 busy = lb_ratio(means[LB_MEAN_BUSY_HEAT], means[LB_MEAN_HEAT]);

	return (struct lb_point){
		.temp_mc	= lb_min(floor_mc + past_floor_mc, mission->peak_mc),
		.freq_khz	= whole(means[LB_MEAN_FREQ], FREQ_BITS),
		.voltage_uv	= whole(means[LB_MEAN_VOLTAGE], VOLTAGE_BITS),
		.busy_ppm	= lb_ratio_to_ppm(lb_min(busy, LB_ONE)),
	};
}

u64 lb_mission_above_ns(const struct lb_mission *mission, s32 temp_mc)
{
	u64 sum_ns = 0;
	u32 i;

	for (i = 0; i < mission->count && mission->peak_mc > temp_mc; i++)
		if (lb_mission_bin_floor_mc((mission->keys[i] >> BIN_SHIFT) + 1) > temp_mc)
			sum_ns = lb_add(sum_ns, mission->cells[i].time_ns);
	return sum_ns;
}

u64 lb_mission_time_ns(const struct lb_mission *mission)
{
	return lb_mission_above_ns(mission, S32_MIN);
}
