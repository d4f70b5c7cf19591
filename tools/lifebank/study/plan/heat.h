/* SPDX-License-Identifier: GPL-2.0 */
/* How the cores of a chip heat each other, once temperatures have settled. */
#ifndef LIFEBANK_PLAN_HEAT_H
#define LIFEBANK_PLAN_HEAT_H

/* The matrix is dense, and the simplex takes minutes beyond this. */
#define HEAT_MAX_CORES	512

/**
 * struct heat - Lai and Gupta's A and background temperature
 * @cores: how many
 * @k_per_w: element i * @cores + j is the rise of core i for a watt in core j
 * @background_k: each core's rise over the ambient when all are off
 */
struct heat {
	int cores;
	double *k_per_w;
	double *background_k;
};

/* Cores in a grid, as near square as their number allows. */
void heat_grid(struct heat *heat, int cores);

struct text;

/* A row for each core. Returns 0, or -1 with nothing to free once it has reported. */
int heat_read(struct heat *heat, struct text *text);

void heat_free(struct heat *heat);

/* The hottest core's rise when every core draws a watt. */
double heat_full_k_per_w(const struct heat *heat);

#endif
