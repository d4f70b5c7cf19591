// SPDX-License-Identifier: GPL-2.0
/* The published constants: a row for each mechanism, and the models made of them. */
#include <lifebank/settings.h>

const char *const lb_mechanism_names[] = {
	[LB_EM]		= "em",
	[LB_SM]		= "sm",
	[LB_TDDB]	= "tddb",
	[LB_TC]		= "tc",
	[LB_BTI]	= "bti",
	[LB_DATASHEET]	= "datasheet",
	NULL
};

const char *const lb_model_names[] = {
	[LB_MODEL_RAMP]		= "ramp",
	[LB_MODEL_EM]		= "em",
	[LB_MODEL_DATASHEET]	= "datasheet",
	[LB_MODEL_FULL]		= "full",
	NULL
};

/* The two temperatures matter only beside their exponents, but must be in range. */
#define ROW(...) \
	{ .weight = 1, .stress_free_mc = 226850, .ambient_mc = 25000, __VA_ARGS__ }

/* Lu et al., "Temperature-Aware Modeling and Banking of IC Lifetime Reliability" */
static const struct lb_mechanism lu_em =
	ROW(.activation_uev = 1000000, .temp_exponent_ppm = 1000000,
	    .current_exponent_ppm = 1000000, .needs_current = 1);

/* Srinivasan et al., "The Case for Lifetime Reliability-Aware Microprocessors" */
static const struct lb_mechanism ramp_em =
	ROW(.activation_uev = 900000, .current_exponent_ppm = 1100000, .needs_current = 1);
static const struct lb_mechanism ramp_sm =
	ROW(.activation_uev = 900000, .stress_exponent_ppm = 2500000);
static const struct lb_mechanism ramp_tc =
	ROW(.swing_exponent_ppm = 2350000);

/*
 * The exponent falls with temperature, as in RAMP's program; the paper's sign
 * is a misprint. Its energy has a third term, in T, which cancels in a ratio.
 */
static const struct lb_mechanism ramp_tddb =
	ROW(.activation_uev = 759000, .activation_mev_k = 66800,
	    .field_exponent_ppm = 78000000, .field_slope_ppm = 81000);

/* The shift, 0.08 eV and voltage to the 4.5, grows as t^(1/6): a rate is its sixth power. */
static const struct lb_mechanism bti =
	ROW(.activation_uev = 480000, .field_exponent_ppm = 27000000);

/* Nobody publishes a count of cycles. The gate keeps a sensor's noise out of it. */
static const struct lb_mechanism rainflow_tc =
	ROW(.swing_exponent_ppm = 2350000, .cycle_period_s = 3600, .cycle_gate_mc = 3000);

/* Microchip's note on product lifetime */
static const struct lb_mechanism datasheet =
	ROW(.activation_uev = 700000, .per_volt_ppm = 10000000);

static const struct lb_mechanism *const models[LB_MODELS][LB_MECHANISMS] = {
	[LB_MODEL_RAMP]		= { &ramp_em, &ramp_sm, &ramp_tddb, &ramp_tc },
	[LB_MODEL_EM]		= { [LB_EM] = &lu_em },
	[LB_MODEL_DATASHEET]	= { [LB_DATASHEET] = &datasheet },
	[LB_MODEL_FULL]		= { &ramp_em, &ramp_sm, &ramp_tddb, &rainflow_tc, &bti },
};

/* A mechanism that @model lacks takes the first model's that has it, ready for a weight. */
void lb_settings_load_model(struct lb_settings *settings, enum lb_model model)
{
	int i, other;

	settings->model = model;
	settings->rating = NULL;
	for (i = 0; i < LB_MECHANISMS; i++) {
		const struct lb_mechanism *row = models[model][i];

		for (other = 0; !row; other++)
			row = models[other][i];
		settings->mechanisms[i] = *row;
		if (!models[model][i])
			settings->mechanisms[i].weight = 0;
	}
}
