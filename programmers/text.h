/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Searches that not every C library has. */
#ifndef NK_PROGRAMMERS_TEXT_H
#define NK_PROGRAMMERS_TEXT_H

#include <stdbool.h>
#include <string.h>
#include <strings.h>

static inline bool nk_contains_in_any_case(const char *text, const char *word)
{
	for (; *text; text++)
		if (strncasecmp(text, word, strlen(word)) == 0)
			return true;
	return false;
}

/* @bytes may hold NULs. */
static inline bool nk_bytes_contain(const char *bytes, size_t length, const char *word)
{
	size_t word_length = strlen(word);
	for (size_t i = 0; i + word_length <= length; i++)
		if (memcmp(bytes + i, word, word_length) == 0)
			return true;
	return false;
}

#endif
