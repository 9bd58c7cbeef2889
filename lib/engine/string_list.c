/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/string_list.h"

#include <stdlib.h>
#include <string.h>

bool nk_strings_add(struct nk_strings *list, const char *text)
{
	char **items = realloc(list->items, (list->count + 1) * sizeof(*items));
	if (!items)
		return false;
	list->items = items;
	items[list->count] = strdup(text);
	if (!items[list->count])
		return false;
	list->count++;
	return true;
}

void nk_strings_free(struct nk_strings *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->items[i]);
	free(list->items);
	*list = (struct nk_strings){ 0 };
}
