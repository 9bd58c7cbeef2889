/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cli/command_line.h"

#include <stdio.h>
#include <string.h>

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=:,./@%"

static void add_text(struct command_line *line, const char *text, size_t length)
{
	if (line->length + length < sizeof(line->text)) {
		memcpy(line->text + line->length, text, length);
		line->length += length;
	}
}

/* Quoted for a shell, as the name of a region may come from the chip. */
void add_word(struct command_line *line, const char *word)
{
	bool needs_quotes = word[strspn(word, PLAIN)];
	add_text(line, " '", needs_quotes ? 2 : 1);
	for (; *word; word++)
		add_text(line, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
	add_text(line, "'", needs_quotes ? 1 : 0);
}

void add_option(struct command_line *line, enum option_id id, const char *value)
{
	const struct option_spec *spec = option_spec(id);
	char word[32];
	if (spec->letter)
		snprintf(word, sizeof(word), "-%c", spec->letter);
	else
		snprintf(word, sizeof(word), "--%s", spec->name);
	add_word(line, word);
	if (value)
		add_word(line, value);
}

void add_given_options(struct command_line *line, const struct request *request, option_set options)
{
	for (enum option_id id = 0; id < OPTION_COUNT; id++)
		for (size_t i = 0; BIT(id) & options & ~request->action->trigger && i < request->values[id].count; i++)
			add_option(line, id, request->values[id].items[i]);
}
