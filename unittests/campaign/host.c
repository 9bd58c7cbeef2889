/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What another tool, a running host or the power switch does to a board between commands. */
#include <string.h>

#include "unittests/campaign/campaign.h"

static void disturb(struct board *board)
{
	for (size_t i = 0; i < board->pending_count; i++)
		board->pending[i].disturbed = true;
}

void host_power_cycle(struct history *history, struct board *board)
{
	trace(history, "%c: power cycle", board->name);
	settings_power_cycle(history, &board->registers);
	for (size_t i = 0; i < board->pending_count; i++) {
		for (enum group group = 0; group < GROUP_COUNT; group++)
			choices_add_power_up(history, &board->pending[i].settings[group], group);
	}
}

static void set_random_range(struct history *history, struct norkit_flash *flash)
{
	struct norkit_range *ranges = NULL;
	size_t count = 0;
	if (norkit_protection_list(flash, &ranges, &count) || !count)
		return;
	struct norkit_range range = ranges[one_in(history, 2) ? count - 1 : below(history, count)];
	/* A chip that cannot do this stays as it is. */
	norkit_protection_set_ranges(flash, &range, range.length ? 1 : 0, one_in(history, 6) ? NORKIT_TEMPORARY : 0);
	if (one_in(history, 5))
		norkit_protection_set_mode(flash, NORKIT_WP_HARDWARE, 0);
	norkit_free(ranges);
}

/* Settings that are just as a cut left them cannot be known to be newer. */
static bool are_as_left(const struct history *history, const struct board *board, const struct pending *pending)
{
	for (const struct cut *cut = history->cuts + pending->first_cut; cut < history->cuts + history->cut_count;
	     cut++) {
		if (cut->board == board && settings_left_by(cut, PROTECTION, &board->registers))
			return true;
	}
	return false;
}

void host_protect(struct history *history, struct board *board)
{
	struct registers before = board->registers;
	struct connection connection;
	struct norkit_flash *flash = NULL;
	board_connect(history, history->contexts[0], board, &connection);
	if (!norkit_flash_probe(connection.programmer, history->chip_name, 0, &flash))
		set_random_range(history, flash);
	norkit_flash_free(flash);
	board_disconnect(board, &connection);
	if (settings_equal(PROTECTION, &before, &board->registers))
		return;

	char text[256];
	settings_describe(&board->registers, text, sizeof(text));
	trace(history, "%c: another tool sets %s", board->name, text);
	disturb(board);
	for (struct pending *pending = board->pending; pending < board->pending + board->pending_count; pending++) {
		if (!are_as_left(history, board, pending))
			pending->settings[PROTECTION].count = 0;
		choices_add(&pending->settings[PROTECTION], PROTECTION, &board->registers);
	}
}

/* Another tool puts back what the latest pending job has harmed, and erases properly as it does. */
void host_restore_backup(struct history *history, struct board *board)
{
	const struct pending *pending = board_pending(board);
	uint8_t bit = 1U << pending->job->number;
	trace(history, "%c: another tool restores what job %u changed", board->name, pending->job->number);
	for (uint64_t i = board->harmed_hull.start; within(board->harmed_hull, i); i++) {
		if (board->harmed[i] & bit)
			board->bytes[i] = pending->owed[i];
		board->harmed[i] &= ~bit;
	}
	board->weak.count = 0;
}

static void finish_job(struct history *history, struct board *board)
{
	const struct job *job = board_pending(board)->job;
	host_restore_backup(history, board);
	trace(history, "%c: another tool does job %u", board->name, job->number);
	job_apply(job, board->bytes);
	for (size_t i = 0; i < job->range_count; i++)
		oracle_forget_harm(board, job->ranges[i]);
}

static void change_bytes(struct history *history, struct board *board)
{
	uint64_t longest = one_in(history, 2) ? 16 : nk_min(64 * NK_KIB, history->size / 4);
	struct norkit_range range = { .length = 1 + below(history, longest) };
	range.start = jobs_pick_place(history, range.length);
	bool erases = one_in(history, 8);
	if (erases)
		memset(board->bytes + range.start, history->erased, range.length);
	else if (range.length <= 16)
		nk_sim_scramble(&history->random, board->bytes + range.start, range.length);
	else
		firmware_fill(history, board->bytes + range.start, range.length);
	trace(history, "%c: the host %s 0x%" PRIx64 "-0x%" PRIx64, board->name, erases ? "erases" : "changes",
	      range.start, range.start + range.length - 1);
	oracle_forget_harm(board, range);
	nk_sim_weak_remove(&board->weak, range);
}

void host_act(struct history *history, struct board *board)
{
	uint64_t choice = below(history, board->pending_count ? 10 : 7);
	if (choice == 0) {
		host_power_cycle(history, board);
		return;
	}
	if (choice < 3) {
		host_protect(history, board);
		return;
	}
	disturb(board);
	if (choice == 7)
		host_restore_backup(history, board);
	else if (choice > 7)
		finish_job(history, board);
	if (choice < 7 || one_in(history, 2))
		change_bytes(history, board);
	else if (one_in(history, 2))
		host_protect(history, board);
}
