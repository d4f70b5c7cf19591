// SPDX-License-Identifier: GPL-2.0
/* Which sensor is a core's. Another driver or another name is one more row of lb_rules[]. */
#include <lifebank/sensor_rules.h>

/* Tctl follows the hottest die. A die further from it than this is a register misread. */
#define LB_DIE_SPREAD_MC	30000

/* Some sensors glitch to about -19 C. That is in range, but nothing cools so fast. */
#define LB_PLUNGE_MC		40000

#define for_each_linked(item, first) for ((item) = (first); (item); (item) = (item)->next)

/* How a sensor is placed. */
enum lb_placing {
	LB_ANYWHERE,		/* not at all: its fit is the same for every core */
	LB_IN_PACKAGE,		/* chips come in the order of the packages */
	LB_IN_CORETEMP,		/* in that of the dies, by the survey's coretemp_scope */
	LB_IN_DIE,		/* in that of the dies' first CPUs */
	LB_AT_CPU,		/* the label has a CPU's number */
	/* For the rest, cooling devices count for more than the name. */
	LB_UNNUMBERED,
	LB_CPU_OR_CLUSTER,	/* the number may be either's */
	LB_CLUSTER,
	LB_LITTLE,
	LB_BIG,
};

/**
 * struct lb_rule - the first row that matches a sensor describes it
 * @chips: words of which the hwmon chip's name has one; NULL for a zone's type
 * @words: of which the label or type has one. Any digits after it are the number.
 * @placing: how to tell whose it is
 * @fit: to those cores; if @placing may fail, what the name alone is worth
 */
struct lb_rule {
	const char *chips, *words;
	enum lb_placing placing;
	enum lb_fit fit;
};

static const struct lb_rule lb_rules[] = {
	{ "coretemp", "core ", LB_IN_CORETEMP, LB_FIT_CORE },
	{ "coretemp", "package id", LB_IN_CORETEMP, LB_FIT_PACKAGE },
	/* Before family 17h there is only an unlabelled value, on no physical scale. */
	{ "k10temp,zenpower", "tccd", LB_IN_PACKAGE, LB_FIT_DIES },
	{ "k10temp,zenpower", "tdie", LB_IN_PACKAGE, LB_FIT_PACKAGE },
	{ "k10temp,zenpower", "tctl", LB_IN_PACKAGE, LB_FIT_CONTROL },
	{ "apm_xgene", "soc temperature", LB_IN_PACKAGE, LB_FIT_PACKAGE },
	{ "ibmpowernv", "core ", LB_AT_CPU, LB_FIT_CORE },

	{ NULL, "x86_pkg_temp", LB_IN_DIE, LB_FIT_PACKAGE },
	{ NULL, "gpu,radeon,nouveau,npu-,npu_,vpu,video,cam", LB_ANYWHERE, LB_FIT_NONE },
	{ NULL, "ddr,dimm,spd5118,jc42,nvme,drive,disk", LB_ANYWHERE, LB_FIT_NONE },
	{ NULL, "wifi,wlan,modem,mdm,pch_,pmic,bat,charg", LB_ANYWHERE, LB_FIT_NONE },
	/* These often slow the CPUs, and some are named for them, but they lie beside the chip. */
	{ NULL, "skin,board,pcb,chassis,quiet,ambient,xo-,xo_,-reg,_reg", LB_ANYWHERE,
	  LB_FIT_UNKNOWN },
	{ NULL, "littlecore,little,cpul", LB_LITTLE, LB_FIT_CPUS },
	{ NULL, "bigcore,big,cpub", LB_BIG, LB_FIT_CPUS },
	{ NULL, "cluster", LB_CLUSTER, LB_FIT_CPUS },
	{ NULL, "cpu", LB_CPU_OR_CLUSTER, LB_FIT_CPUS },
	{ NULL, "core,mpu-,mpu_", LB_UNNUMBERED, LB_FIT_CPUS },
	{ NULL, "soc,package,sensor,main,center,tj", LB_UNNUMBERED, LB_FIT_SOC },
	{ NULL, "", LB_UNNUMBERED, LB_FIT_UNKNOWN },
};

static char lb_lower(char letter)
{
	return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter;
}

/* What follows the first of @words, which commas separate, that @text has; or NULL. */
static const char *lb_after(const char *text, const char *words)
{
	const char *start;
	size_t length, i;

	for (;; words += length + 1) {
		for (length = 0; words[length] && words[length] != ','; length++)
			;
		for (start = text; *start; start++) {
			for (i = 0; i < length && lb_lower(start[i]) == words[i]; i++)
				;
			if (i == length)
				return start + length;
		}
		if (!words[length])
			return NULL;
	}
}

static int lb_number(const char *text)
{
	int number = -1;

	for (; text && *text >= '0' && *text <= '9' && number < 100000; text++)
		number = (number < 0 ? 0 : 10 * number) + *text - '0';
	return number;
}

int lb_cooled_cpu(const char *type)
{
	/* Linux 5.10 numbers these as they come. */
	if (lb_after(type, "thermal-cpufreq-"))
		return LB_ANY_CPU;
	return lb_number(lb_after(type, "cpufreq-cpu"));
}

static const struct lb_rule *lb_find_rule(const char *chip, const char *name)
{
	const struct lb_rule *rule;

	for (rule = lb_rules; rule < lb_rules + ARRAY_SIZE(lb_rules); rule++)
		if (!chip == !rule->chips && (!chip || lb_after(chip, rule->chips)) &&
		    lb_after(name, rule->words))
			return rule;
	return NULL;
}

/* hwmon shows a zone as a chip that is named for its type. */
static void lb_classify(struct lb_probe *probe)
{
	bool mirror = probe->chip && lb_after(probe->chip, "thermal");
	const char *name = mirror ? probe->chip : probe->name;

	probe->rule = lb_find_rule(mirror ? NULL : probe->chip, name);
	probe->number = probe->rule ? lb_number(lb_after(name, probe->rule->words)) : -1;
}

/* What tells a probe from the others of its series, or -1 if it is in none. */
static int lb_series_key(const struct lb_probe *probe)
{
	if (!probe->rule)
		return -1;
	return probe->rule->placing < LB_UNNUMBERED ? probe->unit : probe->number;
}

static bool lb_same_series(const struct lb_probe *a, const struct lb_probe *b)
{
	return lb_series_key(a) >= 0 && lb_series_key(b) >= 0 &&
	       a->rule->placing == b->rule->placing;
}

static void lb_study_probes(struct lb_survey *survey)
{
	struct lb_probe *probe, *other;
	int highest;

	for_each_linked(probe, survey->probes) {
		lb_classify(probe);
		probe->leads = true;
		for (other = survey->probes; other != probe; other = other->next)
			if (lb_same_series(probe, other) &&
			    lb_series_key(probe) == lb_series_key(other))
				probe->leads = false;
	}
	for_each_linked(probe, survey->probes) {
		probe->order = 0;
		probe->peers = 0;
		highest = -1;
		for_each_linked(other, survey->probes) {
			if (!other->leads || !lb_same_series(probe, other))
				continue;
			probe->peers++;
			probe->order += lb_series_key(other) < lb_series_key(probe);
			if (lb_series_key(other) > highest)
				highest = lb_series_key(other);
		}
		probe->dense = highest + 1 == (int)probe->peers;
	}
}

/*
 * Equal for the cores of one part, and in the order of their ids. Firmware often
 * calls a whole chip one cluster, so cores that share a clock count as one first.
 */
static s64 lb_part(const struct lb_site *site, enum lb_scope scope)
{
	s64 package = site->package_id * (1LL << 31);

	if (scope == LB_PACKAGES_BY_ID)
		return package;
	if (scope != LB_CLUSTERS_BY_CPU)
		return package + site->die_id;
	return site->shares_clock ? S64_MIN + site->clock : package + site->cluster_id;
}

static void lb_study_scope(struct lb_survey *survey, enum lb_scope scope)
{
	bool by_id = scope == LB_PACKAGES_BY_ID || scope == LB_DIES_BY_ID;
	struct lb_site *site, *other;
	unsigned int rank;

	survey->parts[scope] = 0;
	for_each_linked(site, survey->sites) {
		site->leads[scope] = true;
		for (other = survey->sites; other && site->leads[scope]; other = other->next)
			if (other->cpu < site->cpu && lb_part(other, scope) == lb_part(site, scope))
				site->leads[scope] = false;
		survey->parts[scope] += site->leads[scope];
	}
	for_each_linked(site, survey->sites) {
		if (!site->leads[scope])
			continue;
		rank = 0;
		for_each_linked(other, survey->sites)
			rank += other->leads[scope] &&
				(by_id ? lb_part(other, scope) < lb_part(site, scope) :
					 other->cpu < site->cpu);
		for_each_linked(other, survey->sites)
			if (lb_part(other, scope) == lb_part(site, scope))
				other->rank[scope] = rank;
	}
}

void lb_survey_study(struct lb_survey *survey)
{
	struct lb_site *site, *other;
	int scope;

	for_each_linked(site, survey->sites) {
		site->shares_clock = false;
		for_each_linked(other, survey->sites)
			site->shares_clock |= other != site && other->clock == site->clock;
	}
	for (scope = 0; scope < LB_SCOPES; scope++)
		lb_study_scope(survey, scope);
	lb_study_probes(survey);
}

/* Parts have equally many chips. With one missing, there is no telling whose it was. */
static bool lb_in_part(const struct lb_survey *survey, const struct lb_probe *probe,
		       const struct lb_site *site, enum lb_scope scope)
{
	unsigned int parts = survey->parts[scope];

	return parts && probe->peers % parts == 0 &&
	       probe->order * parts / probe->peers == site->rank[scope];
}

/* Whether the names count the machine's @count CPUs or clusters, all of them and no more. */
static bool lb_counts(const struct lb_probe *probe, unsigned int count)
{
	return probe->number >= 0 && probe->dense && probe->peers == count;
}

static enum lb_fit lb_placed(bool here, enum lb_fit fit)
{
	return here ? fit : LB_FIT_SOC;
}

/* The little cores are the slowest. */
static bool lb_has_size(const struct lb_site *site, enum lb_placing size, u32 slowest_khz)
{
	return size == LB_LITTLE ? site->top_khz == slowest_khz : site->top_khz > slowest_khz;
}

/* Several clusters of one size need a number each. */
static enum lb_fit lb_fit_by_size(const struct lb_survey *survey, const struct lb_probe *probe,
				  const struct lb_site *site)
{
	enum lb_placing size = probe->rule->placing;
	u32 slowest_khz = U32_MAX, fastest_khz = 0;
	unsigned int clusters = 0, before = 0;
	const struct lb_site *other;

	for_each_linked(other, survey->sites) {
		slowest_khz = other->top_khz < slowest_khz ? other->top_khz : slowest_khz;
		fastest_khz = other->top_khz > fastest_khz ? other->top_khz : fastest_khz;
	}
	if (!slowest_khz || slowest_khz == fastest_khz)
		return LB_FIT_CPUS;
	if (!lb_has_size(site, size, slowest_khz))
		return LB_FIT_SOC;

	for_each_linked(other, survey->sites) {
		if (other->leads[LB_CLUSTERS_BY_CPU] && lb_has_size(other, size, slowest_khz)) {
			clusters++;
			before += other->rank[LB_CLUSTERS_BY_CPU] < site->rank[LB_CLUSTERS_BY_CPU];
		}
	}
	if (clusters == 1)
		return LB_FIT_CLUSTER;
	if (probe->number < 0 || probe->peers != clusters)
		return LB_FIT_CPUS;
	return lb_placed(probe->order == before, LB_FIT_CLUSTER);
}

static bool lb_cools(const struct lb_probe *probe, const struct lb_site *site)
{
	return probe->cooled & lb_clock_bit(site->clock);
}

static bool lb_cools_all(const struct lb_survey *survey, const struct lb_probe *probe)
{
	const struct lb_site *site;

	for_each_linked(site, survey->sites)
		if (!lb_cools(probe, site))
			return false;
	return true;
}

static enum lb_fit lb_zone_fit(const struct lb_survey *survey, const struct lb_probe *probe,
			       const struct lb_site *site)
{
	enum lb_placing placing = probe->rule->placing;

	if (probe->cooled && !lb_cools(probe, site))
		return LB_FIT_SOC;
	if (probe->rule->fit != LB_FIT_CPUS)
		return probe->cooled ? LB_FIT_CPUS : probe->rule->fit;
	if (placing == LB_CPU_OR_CLUSTER && lb_counts(probe, survey->nr_cpus))
		return lb_placed(probe->number == site->cpu, LB_FIT_CORE);
	if (probe->cooled && !lb_cools_all(survey, probe))
		return LB_FIT_CLUSTER;

	if (survey->partial || placing == LB_UNNUMBERED)
		return LB_FIT_CPUS;
	if (placing == LB_LITTLE || placing == LB_BIG)
		return lb_fit_by_size(survey, probe, site);
	if (probe->peers > 1 && lb_counts(probe, survey->parts[LB_CLUSTERS_BY_CPU]))
		return lb_placed(probe->number == site->rank[LB_CLUSTERS_BY_CPU], LB_FIT_CLUSTER);
	return LB_FIT_CPUS;
}

enum lb_fit lb_probe_fit(const struct lb_survey *survey, const struct lb_probe *probe,
			 const struct lb_site *site)
{
	const struct lb_rule *rule = probe->rule;
	bool here;

	if (!rule)
		return LB_FIT_NONE;
	switch (rule->placing) {
	case LB_ANYWHERE:
		return rule->fit;
	case LB_IN_PACKAGE:
		here = lb_in_part(survey, probe, site, LB_PACKAGES_BY_ID);
		break;
	case LB_IN_CORETEMP:
		here = lb_in_part(survey, probe, site, survey->coretemp_scope) &&
		       (rule->fit != LB_FIT_CORE || probe->number == site->core_id);
		break;
	case LB_IN_DIE:
		here = lb_in_part(survey, probe, site, LB_DIES_BY_CPU);
		break;
	case LB_AT_CPU:
		here = probe->number == site->cpu;
		break;
	default:
		return lb_zone_fit(survey, probe, site);
	}
	return here ? rule->fit : LB_FIT_NONE;
}

bool lb_probe_is_unknown(const struct lb_probe *probe)
{
	return probe->rule && probe->rule->fit == LB_FIT_UNKNOWN &&
	       (!probe->cooled || probe->rule->placing == LB_ANYWHERE);
}

unsigned int lb_probe_promise(const struct lb_probe *probe)
{
	const struct lb_rule *chip, *label;

	if (probe->rule || !probe->chip)
		return probe->rule ? probe->rule->fit : LB_FIT_UNKNOWN;

	/* A chip that we do not know: go by what its name and label would say of a zone. */
	chip = lb_find_rule(NULL, probe->chip);
	label = lb_find_rule(NULL, probe->name);
	if (!chip || !label || !chip->fit || !label->fit)
		return LB_FIT_NONE;
	if (chip->fit == LB_FIT_CPUS || label->fit == LB_FIT_CPUS ||
	    lb_after(probe->name, "peci,tsi") || lb_after(probe->chip, "k10temp,k8temp,sbtsi"))
		return LB_FIT_CPUS;
	return label->fit;
}

void lb_probe_take(struct lb_probe *probe, s64 temp_mc)
{
	/* A second such reading is believed. */
	bool plunged = probe->answered && temp_mc < 0 && probe->temp_mc > temp_mc + LB_PLUNGE_MC;

	probe->temp_mc = lb_temp_believable(temp_mc) && !plunged ? (s32)temp_mc : LB_NO_TEMP;
	probe->answered |= probe->temp_mc != LB_NO_TEMP;
}

static s32 lb_say(const struct lb_probe *probe)
{
	if (!probe->answered)
		return S32_MIN;
	return probe->temp_mc == LB_NO_TEMP ? S32_MAX : probe->temp_mc;
}

bool lb_probe_prevails(const struct lb_probe *probe, const struct lb_probe *so_far)
{
	return !so_far || lb_say(probe) > lb_say(so_far);
}

s32 lb_die_temp_mc(s32 die_mc, s32 package_mc)
{
	s64 above_mc = (s64)die_mc - package_mc;

	return above_mc > LB_DIE_SPREAD_MC || above_mc < -LB_DIE_SPREAD_MC ? package_mc : die_mc;
}

s32 lb_temp_corrected(s32 temp_mc, s32 offset_mc)
{
	if (!lb_temp_believable(temp_mc))
		return LB_NO_TEMP;
	temp_mc += offset_mc;
	if (temp_mc < LB_TEMP_MIN_MC)
		return LB_TEMP_MIN_MC;
	return temp_mc > LB_TEMP_MAX_MC ? LB_TEMP_MAX_MC : temp_mc;
}
