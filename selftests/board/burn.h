/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BOARD_BURN_H
#define BOARD_BURN_H

/*
 * An emulator translates a run of no-ops into nothing, and the virtual clock
 * still counts them: busy time costs the host little. The last instruction
 * lets it turn to another CPU. A slice lasts about 0.1 ms.
 */
static inline void burn_slice(void)
{
	for (int i = 0; i < 64; i++)
		asm volatile(".rept 400; nop; .endr");
#ifdef __x86_64__
	asm volatile("pause");
#else
	asm volatile("yield");
#endif
}

#endif
