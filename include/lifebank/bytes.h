/* SPDX-License-Identifier: GPL-2.0 */
/* Little-endian numbers at any alignment, and their checksum. */
#ifndef _LIFEBANK_BYTES_H
#define _LIFEBANK_BYTES_H

#include <lifebank/types.h>

/* Both move *@at past the @size bytes, of which there are at most 8. */
static inline void lb_put(u8 **at, u64 value, int size)
{
	for (; size; size--, value >>= 8)
		*(*at)++ = (u8)value;
}

static inline u64 lb_take(const u8 **at, int size)
{
	u64 value = 0;
	int i;

	for (i = 0; i < size; i++)
		value |= (u64)*(*at)++ << 8 * i;
	return value;
}

/* The CRC-32 of gzip and Ethernet. */
static inline u32 lb_crc32(const u8 *bytes, size_t size)
{
	u32 crc = U32_MAX;
	int bit;

	while (size--) {
		crc ^= *bytes++;
		for (bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
	}
	return ~crc;
}

#endif
