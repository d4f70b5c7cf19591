// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "lib/util.h"
#include "study/plan/idle.h"

static double decision_s(int index)
{
	static const double tenths[] = { 10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82 };
	int exponent;

	if (!index)
		return 0;
	/* One rounding, so that 0.15 here is the 0.15 that a file holds. */
	exponent = (index - 1) / 12 - 8;
	if (exponent < 0)
		return tenths[(index - 1) % 12] / pow(10, -exponent);
	return tenths[(index - 1) % 12] * pow(10, exponent);
}

double idle_edge_s(int bin)
{
	double low_s = decision_s(bin / IDLE_SPLIT), high_s = decision_s(bin / IDLE_SPLIT + 1);

	return low_s + (high_s - low_s) * (bin % IDLE_SPLIT) / IDLE_SPLIT;
}

static void exponential_tail(double x, double shape __attribute__((unused)), double *periods,
			     double *time)
{
	*periods = exp(-x);
	*time = (1 + x) * exp(-x);
}

static void pareto_tail(double x, double shape, double *periods, double *time)
{
	double ratio = fmax(1, x * shape / (shape - 1));

	*periods = pow(ratio, -shape);
	*time = pow(ratio, 1 - shape);
}

static void lognormal_tail(double x, double shape, double *periods, double *time)
{
	*periods = erfc((log(x) / shape + shape / 2) / M_SQRT2) / 2;
	*time = erfc((log(x) / shape - shape / 2) / M_SQRT2) / 2;
}

static void uniform_tail(double x, double shape __attribute__((unused)), double *periods,
			 double *time)
{
	*periods = fmax(0, 1 - x / 2);
	*time = fmax(0, 1 - x * x / 4);
}

static void fixed_tail(double x, double shape __attribute__((unused)), double *periods,
		       double *time)
{
	*periods = x < 1;
	*time = x < 1;
}

const struct idle_law *idle_law_find(const char *name)
{
	static const struct idle_law laws[] = {
		{ "exponential", 0, 0, exponential_tail },
		{ "pareto", 1.01, 100, pareto_tail },
		{ "lognormal", 0.01, 4, lognormal_tail },
		{ "uniform", 0, 0, uniform_tail },
		{ "fixed", 0, 0, fixed_tail },
	};

	for (size_t i = 0; i < ARRAY_SIZE(laws); i++) {
		if (!strcasecmp(name, laws[i].name))
			return &laws[i];
	}
	return NULL;
}

void idle_from_law(struct idle_times *idle, const struct idle_law *law, double mean_s,
		   double shape)
{
	double longer = 0, longer_time = 0, high_s = INFINITY;

	memset(idle, 0, sizeof(*idle));
	for (int bin = IDLE_BINS - 1; bin >= 0; bin--) {
		double low_s = idle_edge_s(bin), periods, time, share;

		law->tail(low_s / mean_s, shape, &periods, &time);
		share = periods - longer;
		/* A thin bin's mean is a quotient of rounding errors: keep it inside. */
		if (share > 1e-30) {
			double length_s = mean_s * (time - longer_time) / share;

			idle->share[bin] = share;
			idle->length_s[bin] = share * fmin(fmax(length_s, low_s), high_s);
		}
		longer = periods;
		longer_time = time;
		high_s = low_s;
	}
	idle_finish(idle);
}

void idle_add(struct idle_times *idle, double length_s)
{
	int low = 0, high = IDLE_BINS;

	while (high - low > 1) {
		int middle = (low + high) / 2;

		if (length_s > idle_edge_s(middle))
			low = middle;
		else
			high = middle;
	}
	idle->share[low]++;
	idle->length_s[low] += length_s;
}

bool idle_finish(struct idle_times *idle)
{
	double count = 0, total_s = 0;

	for (int bin = 0; bin < IDLE_BINS; bin++) {
		count += idle->share[bin];
		total_s += idle->length_s[bin];
	}
	if (!total_s)
		return false;
	for (int bin = 0; bin < IDLE_BINS; bin++) {
		if (idle->share[bin])
			idle->length_s[bin] /= idle->share[bin];
		idle->share[bin] /= count;
	}
	idle->mean_s = total_s / count;
	return true;
}
