/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One history: a few steps at random, after which the user sees every failed job through. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "unittests/campaign/campaign.h"

#define STEPS_MAX 8

void trace(const struct history *history, const char *format, ...)
{
	if (history->log_level < 0)
		return;
	va_list arguments;
	va_start(arguments, format);
	vprintf(format, arguments);
	va_end(arguments);
	putchar('\n');
}

static void take_step(struct history *history, bool first)
{
	struct board *board = &history->boards[first ? 0 : below(history, history->board_count)];
	const struct job *job = &history->jobs[first || one_in(history, 2) ? 0 : below(history, history->job_count)];
	uint64_t choice = below(history, first ? 6 : 16);
	if (choice == 0)
		user_write_gang(history, job);
	else if (choice < 8)
		user_write(history, board, job, first || one_in(history, 2));
	else if (choice < 12)
		host_act(history, board);
	else if (board->pending_count)
		user_resume(history, board, one_in(history, 3));
	else if (choice == 12)
		user_mistake_board(history, board);
	else
		user_write(history, board, job, false);
}

static void settle(struct history *history)
{
	size_t first = below(history, history->board_count);
	for (size_t i = 0; i < history->board_count; i++) {
		struct board *board = &history->boards[(first + i) % history->board_count];
		while (board->pending_count && !history->over)
			user_resume(history, board, false);
	}
}

static void release(struct history *history)
{
	for (size_t i = 0; i < history->cut_count; i++) {
		free(history->cuts[i].owed);
		free(history->cuts[i].left);
	}
	for (size_t i = 0; i < history->board_count; i++) {
		free(history->boards[i].bytes);
		free(history->boards[i].harmed);
	}
	for (size_t i = 0; i < history->job_count; i++)
		free(history->jobs[i].data);
	free(history->firmware);
	norkit_programmer_close(history->spare);
}

void history_run(struct history *history)
{
	history->random = history->number;
	history->random = nk_sim_random(&history->random);
	boards_choose_chip(history);
	jobs_create(history);
	boards_create(history);
	uint64_t steps = 1 + below(history, is_large(history) ? 3 : STEPS_MAX);
	for (uint64_t step = 0; step < steps && !history->over; step++)
		take_step(history, !step);
	settle(history);
	history->totals->histories++;
	history->totals->commands += history->commands;
	release(history);
}
