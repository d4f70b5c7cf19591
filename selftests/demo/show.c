// SPDX-License-Identifier: GPL-2.0
/* Draw what the demo's guest reports: the first day hour by hour, then all side by side. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "day.h"
#include "lib/output.h"
#include "lib/util.h"

#define DAYS		5
#define BAR_WIDTH	12
#define BAR_FULL_S	(12 * SECONDS_PER_HOUR)
#define STEPS_PER_MARK	3
#define TOP_GHZ		3.8

#define PLAIN	"0"
#define BOLD	"1"
#define RED	"31"
#define GREEN	"32"
#define YELLOW	"33"
#define CYAN	"36"

/* Times are the board's, but for the balance, which is in the day's. */
struct step {
	double demand;			/* a share of full speed */
	double balance_s;		/* of one core, by the module */
	double work_s, busy_s, boost_s;	/* since midnight, as a mean of the cores */
	double temp_c, peak_c, age_s, lowest_balance_s;	/* of the worst core */
};

static struct day {
	char policy[16];
	double opening_s;	/* earned between loading the module and midnight */
	int count;
	struct step steps[STEPS];
} days[DAYS];

static int day_count;
static bool terminal;

static void colour(const char *code)
{
	if (terminal)
		printf("\033[%sm", code);
}

static void bar(double share, const char *code)
{
	static const char *const eighths[] = { " ", "▏", "▎", "▍", "▌", "▋", "▊", "▉", "█" };
	long left = lround(fmax(0, share) * BAR_WIDTH * 8);

	colour(code);
	for (int i = 0; i < BAR_WIDTH; i++, left -= 8)
		fputs(eighths[left < 0 ? 0 : left > 8 ? 8 : left], stdout);
	colour(PLAIN);
}

static void mark(double share)
{
	static const char *const heights[] = { " ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" };

	fputs(heights[lround(fmin(1, fmax(0, share)) * 8)], stdout);
}

/* To the minute: a sample is most of a minute of the day. */
static struct duration_text balance_text(double balance_s)
{
	return duration_text(round(balance_s / 60) * 60);
}

/* The means of the hour that step @last belongs to, so far. */
static void draw_hour(const struct day *day, int last)
{
	int first = last - last % STEPS_PER_HOUR, count = last - first + 1;
	int minutes = (last + 1) * 60 / STEPS_PER_HOUR;
	static const struct step midnight;
	const struct step *now = &day->steps[last];
	const struct step *before = first ? &day->steps[first - 1] : &midnight;
	double demand = 0, temp_c = 0, busy_s = now->busy_s - before->busy_s;
	bool spending = now->balance_s < before->balance_s;

	for (int i = first; i <= last; i++) {
		demand += day->steps[i].demand / count;
		temp_c += day->steps[i].temp_c / count;
	}
	printf("%02d:%02d  ", minutes / 60, minutes % 60);
	bar(demand, CYAN);
	printf(" %3.0f%%  ", demand * 100);
	if (busy_s > 0)
		printf("%4.2f GHz  %3.0f%%  ", TOP_GHZ * (now->work_s - before->work_s) / busy_s,
		       100 * (now->boost_s - before->boost_s) / busy_s);
	else
		printf("%-16s", "idle");
	colour(temp_c > 90 ? RED : PLAIN);
	printf("%3.0f C  ", temp_c);
	bar(now->balance_s / BAR_FULL_S, spending ? YELLOW : GREEN);
	printf(" %11s  %s", balance_text(now->balance_s).text, spending ? "spending" : "banking");
}

static void draw_step(const struct day *day)
{
	bool whole_hour = day->count % STEPS_PER_HOUR == 0;

	if (day != days) {
		printf("%s%s", whole_hour ? "." : "", day->count == STEPS ? "\n" : "");
	} else if (whole_hour || terminal) {
		draw_hour(day, day->count - 1);
		printf("%s%s", terminal ? "\033[K" : "", whole_hour ? "\n" : "\r");
		if (day->count == STEPS)
			putchar('\n');
	}
}

static void begin_day(const char *text)
{
	struct day *day = &days[day_count++];
	char *policy;

	day->opening_s = strtod(text, &policy) / 1e9;
	snprintf(day->policy, sizeof(day->policy), "%.15s", policy + !!*policy);
	if (day != days) {
		printf("%sThe same day with %-9s ", day_count == 2 ? "\n" : "", day->policy);
		return;
	}
	printf("\nA day under %s, the default. It lasts %.0f s on the board; balances are scaled up.\n\n",
	       day->policy, STEPS * STEP_MS / 1e3);
	colour(BOLD);
	printf("%-7s%-19s%-9s%-7s%-7s%s", "time", "demand", "speed", "boost", "temp",
	       "life in hand");
	colour(PLAIN);
	putchar('\n');
}

/* Returns what follows one core's figures, or NULL. */
static const char *add_core(struct step *step, const char *text)
{
	struct step core;
	int length;

	if (sscanf(text, "%lf %lf %lf %lf %lf %lf %lf%n", &core.work_s, &core.busy_s, &core.boost_s,
		   &core.temp_c, &core.peak_c, &core.age_s, &core.lowest_balance_s, &length) != 7)
		return NULL;
	step->work_s += core.work_s / CORES;
	step->busy_s += core.busy_s / CORES;
	step->boost_s += core.boost_s / CORES;
	step->temp_c = fmax(step->temp_c, core.temp_c);
	step->peak_c = fmax(step->peak_c, core.peak_c);
	step->age_s = fmax(step->age_s, core.age_s);
	step->lowest_balance_s = fmin(step->lowest_balance_s, core.lowest_balance_s);
	return text + length;
}

static bool add_step(struct day *day, const char *line)
{
	struct step *step = &day->steps[day->count];
	int length;

	if (day->count == STEPS ||
	    sscanf(line, "%%step %lf %lf%n", &step->demand, &step->balance_s, &length) != 2)
		return false;
	line += length;
	for (int core = 0; core < CORES && line; core++)
		line = add_core(step, line);
	if (!line)
		return false;
	step->demand /= 100;
	step->balance_s *= TIME_SCALE / 1e9;
	day->count++;
	draw_step(day);
	return true;
}

static void take_line(const char *line)
{
	if (!strncmp(line, "%typed ", 7)) {
		colour(BOLD);
		printf("# %s", line + 7);
		colour(PLAIN);
		putchar('\n');
	} else if (!strncmp(line, "%day ", 5) && day_count < DAYS) {
		begin_day(line + 5);
	} else if (!day_count || !add_step(&days[day_count - 1], line)) {
		puts(line);
	}
}

static void draw_charts(void)
{
	double most_s = SECONDS_PER_HOUR;

	for (int d = 0; d < DAYS; d++)
		for (int i = 0; i < STEPS; i++)
			most_s = fmax(most_s, days[d].steps[i].balance_s);

	printf("\n%-19s%-12s%-12s%-12s%s\n%-19s", "", "00:00", "06:00", "12:00", "18:00", "demand");
	colour(CYAN);
	for (int i = 1; i < STEPS; i += STEPS_PER_MARK)
		mark((days->steps[i - 1].demand + days->steps[i].demand +
		      days->steps[i + 1].demand) / STEPS_PER_MARK);
	for (int d = DAYS - 1; d >= 0; d--) {
		colour(PLAIN);
		printf("\n%-9s in hand  ", days[d].policy);
		colour(GREEN);
		for (int i = 1; i < STEPS; i += STEPS_PER_MARK)
			mark(days[d].steps[i].balance_s / most_s);
	}
	colour(PLAIN);
	puts("\n");
}

static void draw_result(const struct day *day)
{
	const struct step *end = &day->steps[STEPS - 1];
	double demand_s = 0;

	for (int i = 0; i < STEPS; i++)
		demand_s += day->steps[i].demand * STEP_MS / 1e3;
	/* A bank may be overdrawn by one sample. */
	printf("%-9s %12.1f%% %11s %7.0f C %12s  %s\n", day->policy,
	       fmax(0, 1 - end->work_s / demand_s) * 100,
	       balance_text(end->boost_s * TIME_SCALE).text, end->peak_c,
	       balance_text(end->age_s * TIME_SCALE).text,
	       day->opening_s + end->lowest_balance_s > -INTERVAL_MS / 1e3 ? "never" : "yes");
}

static void draw_results(void)
{
	colour(BOLD);
	printf("%-9s %13s %11s %9s %12s  %s", "", "work refused", "boosted", "hottest",
	       "life used", "overdrawn");
	colour(PLAIN);
	putchar('\n');
	for (int d = DAYS - 1; d >= 0; d--)
		draw_result(&days[d]);
	puts("\nA day may use 24 hours of life. With boost off, or held to 90 C by DTM, much of\n"
	     "that goes unused. S_DRM spends it as fast as work arrives. P_DRM is told how long\n"
	     "the busy hours last, and auto is told nothing. The table is by the board's own sums.");
}

int main(void)
{
	char line[1024];

	terminal = isatty(STDOUT_FILENO);
	while (fgets(line, sizeof(line), stdin)) {
		line[strcspn(line, "\n")] = '\0';
		take_line(line);
		fflush(stdout);
	}
	if (days[DAYS - 1].count != STEPS)
		return -report("the guest stopped before the demo's end");
	draw_charts();
	draw_results();
	return 0;
}
