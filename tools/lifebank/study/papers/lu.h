/* SPDX-License-Identifier: GPL-2.0 */
/* What the experiments on the lu-server chip share. Its own power is the hot program's. */
#ifndef LIFEBANK_PAPERS_LU_H
#define LIFEBANK_PAPERS_LU_H

#define LU_COOL_PROGRAM_C	70

/* Short beside the die's time constant, and long beside the stall at a change of step. */
#define LU_INTERVAL_S		500e-6

#define LU_GIVEN_CHIP \
	"electromigration at 1 eV\n" \
	"10 us lost at each change of frequency\n" \
	"thermal time constants of tens of milliseconds\n"

#define LU_ASSUMED_CHIP \
	"45 C around the heat sink, voltage in proportion to frequency, no leakage\n" \
	"half of the resistance in the die (10 ms), half in the heat sink (50 ms)\n" \
	"steps of 10 MHz from 1 to 3 GHz, and a sample every 0.5 ms\n"

#define LU_GIVEN "a hot program at 115 C and a cool one at 70 C, qualified at 90 C\n" LU_GIVEN_CHIP
#define LU_ASSUMED "programs of constant power\n" LU_ASSUMED_CHIP

#endif
