// SPDX-License-Identifier: GPL-2.0
/* lifebank top: the status, live. */
#include <curses.h>
#include <getopt.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "command.h"
#include "host/status/view.h"
#include "lib/output.h"

/* Each order puts first the cores that need attention. */
static const struct order {
	const char *name;
	size_t field;
	int sign;
	int key;
} orders[] = {
	{ "CPU", 0, 0, 'c' },
	{ "temperature", offsetof(struct machine_core, temp_c), -1, 't' },
	{ "rate", offsetof(struct machine_core, rate), -1, 'r' },
	{ "age", offsetof(struct machine_core, age_s), -1, 'a' },
	{ "balance", offsetof(struct machine_core, balance_s), 1, 'b' },
};

struct screen {
	const struct order *order;
	int first_core;
	int nr_rows;
};

static double rank(const struct machine_core *core, const struct order *order)
{
	double value = order->sign ? *(const double *)((const char *)core + order->field) : 0;

	return isnan(value) ? INFINITY : order->sign * value;
}

static int compare_cores(const void *left, const void *right, void *screen)
{
	const struct order *order = ((struct screen *)screen)->order;
	const struct machine_core *a = left, *b = right;

	if (rank(a, order) != rank(b, order))
		return rank(a, order) < rank(b, order) ? -1 : 1;
	return a->cpu - b->cpu;
}

static void draw_line(int row, const char *text, attr_t style)
{
	attrset(style);
	mvaddnstr(row, 0, text, COLS);
}

static int between(int value, int least, int most)
{
	return value > most ? most : value < least ? least : value;
}

/* Draws all but the notes and the keys, and returns the first row that is left free. */
static int draw_table(struct screen *screen, const struct machine *machine, int last_row)
{
	char *text = NULL, *rest, *line;
	int row = 0;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return 0;
	view_settings(out, machine);
	view_machine(out, machine);
	fputc('\n', out);
	view_cores(out, machine, COLS);
	fclose(out);

	rest = text;
	do {
		line = strsep(&rest, "\n");
		draw_line(row++, line, A_NORMAL);
	} while (*line);
	draw_line(row++, strsep(&rest, "\n"), A_REVERSE);
	screen->nr_rows = between(last_row + 1 - row, 0, machine->nr_cores);
	screen->first_core = between(screen->first_core, 0, machine->nr_cores - screen->nr_rows);
	for (int i = 0; i < screen->first_core + screen->nr_rows; i++) {
		line = strsep(&rest, "\n");
		if (i >= screen->first_core)
			draw_line(row++, line, A_NORMAL);
	}
	free(text);
	return row;
}

static void draw(struct screen *screen, struct machine *machine)
{
	json_t *notes = view_notes(machine);
	int nr_notes = between(json_array_size(notes), 0, LINES / 4), row;
	char keys[128];

	view_drop_unused(machine);
	qsort_r(machine->cores, machine->nr_cores, sizeof(*machine->cores), compare_cores, screen);

	erase();
	row = draw_table(screen, machine, LINES - nr_notes - 3);
	for (int i = 0; i < nr_notes; i++)
		draw_line(row + 1 + i, json_string_value(json_array_get(notes, i)), A_NORMAL);
	snprintf(keys, sizeof(keys), "%d-%d of %d cores by %s. Sort: c t r a b. Scroll: arrows. Quit: q.",
		 screen->first_core + 1, screen->first_core + screen->nr_rows, machine->nr_cores,
		 screen->order->name);
	draw_line(LINES - 1, keys, A_BOLD);
	refresh();
	json_decref(notes);
}

static void press(struct screen *screen, int key)
{
	if (key == KEY_DOWN || key == KEY_UP)
		screen->first_core += key == KEY_DOWN ? 1 : -1;
	else if (key == KEY_NPAGE || key == KEY_PPAGE)
		screen->first_core += key == KEY_NPAGE ? screen->nr_rows : -screen->nr_rows;
	else if (key == KEY_HOME || key == KEY_END)
		screen->first_core = key == KEY_HOME ? 0 : MAX_CPUS;
	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		if (key == orders[i].key)
			*screen = (struct screen){ .order = &orders[i] };
	}
}

/* The view outlasts a reload of the module. */
static void update(struct screen *screen)
{
	struct machine machine;

	if (machine_module_loaded() && !machine_snapshot(&machine)) {
		draw(screen, &machine);
		machine_free(&machine);
	} else {
		clear();
		draw_line(0, "The module is not loaded. Quit: q.", A_BOLD);
	}
}

static int watch(double interval_s)
{
	SCREEN *terminal = newterm(NULL, stdout, stdin);
	struct screen screen = { .order = orders };
	int key = 0;

	if (!terminal)
		return report("cannot drive a terminal of type '%s'", getenv("TERM") ?: "");
	cbreak();
	noecho();
	curs_set(0);
	keypad(stdscr, true);
	timeout(interval_s * 1000);
	/* A terminal that has hung up gives no more keys, and no longer waits for one. */
	while (key != 'q' && isatty(STDIN_FILENO)) {
		update(&screen);
		key = getch();
		press(&screen, key);
	}
	endwin();
	delscreen(terminal);
	return 0;
}

static int run_top(int argc, char **argv)
{
	static const struct option options[] = {
		{ "interval", required_argument, NULL, 'i' },
		{}
	};
	struct machine machine;
	double interval_s = 1;
	int option;

	while ((option = next_option(argc, argv, options)) != -1) {
		if (option != 'i' || option_number("--interval", optarg, 0.1, 3600, &interval_s))
			return EXIT_USAGE;
	}
	if (optind < argc)
		return usage_error("unexpected argument '%s'", argv[optind]);
	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		return usage_error("top needs a terminal; 'lifebank status' prints the same once");
	if (machine_snapshot(&machine))
		return EXIT_FAILURE;
	machine_free(&machine);
	return watch(interval_s) ? EXIT_FAILURE : EXIT_SUCCESS;
}

DEFINE_COMMAND(top, "the status, live",
	       "Usage: lifebank top [--interval SECONDS]\n\n"
	       "Show the status and keep it current. The keys c, t, r, a and b sort by CPU,\n"
	       "temperature, rate, age and balance; the arrow and page keys scroll; q quits.\n\n"
	       "  --interval SECONDS  time between updates (default 1)\n",
	       run_top)
