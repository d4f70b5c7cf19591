/* SPDX-License-Identifier: GPL-2.0 */
/* What x86 registers mean, as coretemp and k10temp read them. Pure, so tested on the host. */
#ifndef _LIFEBANK_X86_DECODE_H
#define _LIFEBANK_X86_DECODE_H

#ifdef __KERNEL__
#include <linux/string.h>
#else
#include <string.h>
#endif

#include <lifebank/wear.h>

#define LB_AMD_TCTL_ADDRESS	0x59800
#define LB_AMD_RANGE_SHIFT_MC	49000

/* From IA32_TEMPERATURE_TARGET and a THERM_STATUS, which holds the distance under TjMax. */
static inline s32 lb_intel_temp_mc(u64 target, u64 status)
{
	s32 tjmax = target >> 16 & 0xff, distance = status >> 16 & 0xff;

	return tjmax ? (tjmax - distance) * 1000 : LB_NO_TEMP;
}

/* Only a core's status has this bit. Some parts clear it when too cold to measure. */
static inline bool lb_intel_status_valid(u64 status)
{
	return status >> 31 & 1;
}

/*
 * A sleeping core that read @core_mc when its die read @then_mc, now that the die
 * reads @now_mc. The die's figure is its hottest spot, so a rise may be one far
 * core's or everyone's: half of it is wrong by least. A fall closes the gap
 * before it cools the core, since an idle die is within about 5 K throughout.
 */
static inline s32 lb_intel_asleep_mc(s32 core_mc, s32 then_mc, s32 now_mc)
{
	s32 gap_mc = then_mc - core_mc < 5000 ? then_mc - core_mc : 5000;

	if (now_mc >= then_mc)
		return core_mc + (now_mc - then_mc) / 2;
	return now_mc - gap_mc < core_mc ? now_mc - gap_mc : core_mc;
}

/* From IA32_PERF_STATUS; 0 unless it is plausible, since few models document the field. */
static inline u32 lb_intel_decode_uv(u64 status)
{
	u32 uv = (status >> 32 & 0xffff) * 15625 / 128;

	return lb_voltage_plausible(uv) ? uv : 0;
}

/* The mean frequency while not idle, or 0 if the counters cannot say. */
static inline u32 lb_delivered_khz(u64 aperf, u64 mperf, u32 base_khz)
{
	u64 khz = lb_mul_div(aperf, base_khz, mperf);

	return khz <= LB_QUAL_FREQ_MAX_KHZ ? khz : 0;
}

/* An absent register reads as all zeros on some machines, and all ones on others. */
static inline bool lb_amd_answers(u32 value)
{
	return value && value != U32_MAX;
}

/* How far above the die some processors report Tctl, to drive their fans harder. */
static inline s32 lb_amd_tctl_offset_mc(unsigned int family, const char *name)
{
	static const struct {
		const char *name;
		s32 offset_mc;
	} parts[] = {
		{ "Ryzen 7 2700X", 10000 },
		{ "Ryzen 5 1600X", 20000 },
		{ "Ryzen 7 1700X", 20000 },
		{ "Ryzen 7 1800X", 20000 },
		{ "Threadripper 19", 27000 },
		{ "Threadripper 29", 27000 },
	};
	size_t i;

	for (i = 0; family == 0x17 && i < ARRAY_SIZE(parts); i++)
		if (strstr(name, parts[i].name))
			return parts[i].offset_mc;
	return 0;
}

static inline s32 lb_amd_tctl_mc(u32 value, s32 offset_mc)
{
	bool wide_range = (value >> 19 & 1) || (value >> 16 & 3) == 3;

	if (!lb_amd_answers(value))
		return LB_NO_TEMP;
	return (s32)(value >> 21) * 125 - (wide_range ? LB_AMD_RANGE_SHIFT_MC : 0) - offset_mc;
}

static inline s32 lb_amd_tccd_mc(u32 value)
{
	if (!lb_amd_answers(value) || !(value >> 11 & 1))
		return LB_NO_TEMP;
	return (s32)(value & 0x7ff) * 125 - LB_AMD_RANGE_SHIFT_MC;
}

/* Where a model keeps its dies' temperatures: @count registers, four bytes apart. */
struct lb_amd_dies {
	u32 address;
	unsigned int count;
};

/* A count of 0 for a model that we do not know, which then has Tctl alone. */
static inline struct lb_amd_dies lb_amd_dies(unsigned int family, unsigned int model)
{
	static const struct {
		u8 family, first_model, last_model, count;
		u16 offset;
	} rows[] = {
		{ 0x17, 0x01, 0x01,  4, 0x154 }, { 0x17, 0x08, 0x08,  4, 0x154 },
		{ 0x17, 0x11, 0x11,  4, 0x154 }, { 0x17, 0x18, 0x18,  4, 0x154 },
		{ 0x17, 0x31, 0x31,  8, 0x154 }, { 0x17, 0x60, 0x60,  8, 0x154 },
		{ 0x17, 0x68, 0x68,  8, 0x154 }, { 0x17, 0x71, 0x71,  8, 0x154 },
		{ 0x17, 0xa0, 0xaf,  8, 0x300 }, { 0x19, 0x00, 0x01,  8, 0x154 },
		{ 0x19, 0x08, 0x08,  8, 0x154 }, { 0x19, 0x10, 0x1f, 12, 0x300 },
		{ 0x19, 0x21, 0x21,  8, 0x154 }, { 0x19, 0x40, 0x4f,  8, 0x300 },
		{ 0x19, 0x50, 0x5f,  8, 0x154 }, { 0x19, 0x60, 0x7f,  8, 0x308 },
		{ 0x19, 0xa0, 0xaf, 12, 0x300 }, { 0x1a, 0x00, 0x1f, 16, 0x1f0 },
		{ 0x1a, 0x40, 0x4f,  8, 0x308 },
	};
	size_t i;

	/* Hygon's parts are family 17h's. */
	if (family == 0x18)
		family = 0x17;
	for (i = 0; i < ARRAY_SIZE(rows); i++)
		if (family == rows[i].family && model >= rows[i].first_model &&
		    model <= rows[i].last_model)
			return (struct lb_amd_dies){ LB_AMD_TCTL_ADDRESS + rows[i].offset,
						     rows[i].count };
	return (struct lb_amd_dies){ 0, 0 };
}

#endif
