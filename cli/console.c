/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cli/console.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"
#define USUAL_COLUMNS 80

void console_init(struct console *console, FILE *screen, unsigned verbosity)
{
	const char *terminal = getenv("TERM");
	enum norkit_log_level level = verbosity < 3 ? NORKIT_LOG_INFO + verbosity : NORKIT_LOG_TRACE;
	*console = (struct console){
		.mutex = PTHREAD_MUTEX_INITIALIZER,
		.screen = { .stream = screen, .level = level },
		.log = { .level = level > NORKIT_LOG_DEBUG ? level : NORKIT_LOG_DEBUG },
		.is_terminal = screen && isatty(fileno(screen)) && !(terminal && strcmp(terminal, "dumb") == 0),
	};
}

bool console_open_log(struct console *console, const char *path)
{
	console->log.stream = fopen(path, "we");
	return console->log.stream;
}

bool console_set_jobs(struct console *console, size_t count)
{
	console->bars = calloc(count, sizeof(*console->bars));
	console->bar_count = console->bars ? count : 0;
	return console->bars;
}

static void erase_bars(struct console *console)
{
	if (!console->bars_are_drawn)
		return;
	fputs(CLEAR_LINE, console->screen.stream);
	console->bars_are_drawn = false;
	console->screen.step_is_open = false;
}

bool console_close(struct console *console)
{
	erase_bars(console);
	free(console->bars);
	FILE *log = console->log.stream;
	if (!log)
		return true;
	bool is_whole = !ferror(log);
	return fclose(log) == 0 && is_whole;
}

enum norkit_log_level console_level(const struct console *console)
{
	return console->log.stream ? console->log.level : console->screen.level;
}

static void break_line(struct sink *sink)
{
	if (sink->step_is_open) {
		fputc('\n', sink->stream);
		sink->step_is_open = false;
	}
	if (sink->stream)
		fflush(sink->stream);
}

static void put_line(struct sink *sink, FILE *stream, const char *prefix, const char *line)
{
	break_line(sink);
	if (stream) {
		fprintf(stream, "%s%s\n", prefix, line);
		fflush(stream);
	}
}

void console_line(struct console *console, enum norkit_log_level level, const char *prefix, const char *line)
{
	pthread_mutex_lock(&console->mutex);
	if (level <= console->screen.level) {
		erase_bars(console);
		put_line(&console->screen, level <= NORKIT_LOG_WARNING ? stderr : console->screen.stream, prefix, line);
	}
	if (level <= console->log.level)
		put_line(&console->log, console->log.stream, prefix, line);
	pthread_mutex_unlock(&console->mutex);
}

static void open_step(struct sink *sink, const char *label)
{
	if (!sink->stream || sink->step_is_open)
		return;
	fprintf(sink->stream, "%s... ", label);
	fflush(sink->stream);
	sink->step_is_open = true;
}

void console_begin_step(struct console *console, const char *label)
{
	pthread_mutex_lock(&console->mutex);
	console->step = label;
	open_step(&console->screen, label);
	open_step(&console->log, label);
	pthread_mutex_unlock(&console->mutex);
}

static void close_step(struct sink *sink, const char *label, const char *outcome)
{
	open_step(sink, label);
	if (sink->stream)
		fputs(outcome, sink->stream);
	break_line(sink);
}

void console_end_step(struct console *console, const char *outcome)
{
	pthread_mutex_lock(&console->mutex);
	erase_bars(console);
	close_step(&console->screen, console->step, outcome);
	close_step(&console->log, console->step, outcome);
	console->step = NULL;
	pthread_mutex_unlock(&console->mutex);
}

static int terminal_columns(FILE *stream)
{
	struct winsize window;
	if (ioctl(fileno(stream), TIOCGWINSZ, &window) != 0 || !window.ws_col)
		return USUAL_COLUMNS;
	return window.ws_col;
}

/* A line that wraps could not be drawn over, so it is cut to the terminal's width. */
static void draw_bars(struct console *console)
{
	FILE *stream = console->screen.stream;
	int room = terminal_columns(stream) - 1;

	char line[1024] = "";
	size_t used = 0;
	if (console->step)
		used = (size_t)snprintf(line, sizeof(line), "%s... ", console->step);
	for (size_t i = 0; i < console->bar_count && used < sizeof(line); i++)
		used += snprintf(line + used, sizeof(line) - used, "%s", console->bars[i]);
	fprintf(stream, "\r%.*s\033[K", room, line);
	fflush(stream);
	console->bars_are_drawn = true;
}

void console_progress_bar(struct console *console, size_t job, const char *text)
{
	pthread_mutex_lock(&console->mutex);
	snprintf(console->bars[job], PROGRESS_BAR_MAX, "%s", text);
	draw_bars(console);
	pthread_mutex_unlock(&console->mutex);
}
