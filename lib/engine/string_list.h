/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A list that owns its strings. */
#ifndef NK_LIB_ENGINE_STRING_LIST_H
#define NK_LIB_ENGINE_STRING_LIST_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it is empty. */
struct nk_strings {
	char **items;
	size_t count;
};

/* Append a copy of @text. False if memory ran out. */
bool nk_strings_add(struct nk_strings *list, const char *text);

void nk_strings_free(struct nk_strings *list);

#endif
