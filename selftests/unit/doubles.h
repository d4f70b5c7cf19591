/* SPDX-License-Identifier: GPL-2.0 */
/* The wear formulas in doubles, written from the papers and sharing nothing with the core. */
#ifndef LIFEBANK_DOUBLES_H
#define LIFEBANK_DOUBLES_H

#include <math.h>

#define BOLTZMANN_EV	8.617333262e-5
#define ZERO_C		273.15

/* Temperatures in kelvin; frequency and voltage as ratios. */
struct conditions {
	double qual, temp, freq, voltage, busy;
};

static inline double arrhenius(const struct conditions *at, double energy_ev)
{
	return exp(energy_ev / BOLTZMANN_EV * (1 / at->qual - 1 / at->temp));
}

static inline double lu_em(const struct conditions *at)
{
	return at->busy * at->freq * at->voltage * arrhenius(at, 1.0) * at->qual / at->temp;
}

static inline double tddb_exponent(double temp)
{
	return -(0.759 - 66.8 / temp - 8.37e-4 * temp) / (BOLTZMANN_EV * temp);
}

/* Fills em, sm, tddb and tc, and returns their mean. */
static inline double ramp(const struct conditions *at, double rates[4])
{
	double heat = arrhenius(at, 0.9);

	rates[0] = at->busy * pow(at->freq * at->voltage, 1.1) * heat;
	rates[1] = pow((500 - at->temp) / (500 - at->qual), 2.5) * heat;
	rates[2] = pow(at->voltage, 78 - 0.081 * at->temp) *
		   exp(tddb_exponent(at->temp) - tddb_exponent(at->qual));
	rates[3] = pow(fmax(0, at->temp - 298.15) / (at->qual - 298.15), 2.35);
	return (rates[0] + rates[1] + rates[2] + rates[3]) / 4;
}

static inline double bti(const struct conditions *at)
{
	return pow(arrhenius(at, 0.08) * pow(at->voltage, 4.5), 6);
}

static inline double estimated_voltage(double freq)
{
	return pow(freq, 0.42206);
}

#endif
