/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Comparing names. Letter case is ignored as in ASCII, whatever the locale. */
#ifndef NK_LIB_CORE_NAMES_H
#define NK_LIB_CORE_NAMES_H

#include <stdbool.h>

static inline int nk_lower(char letter)
{
	return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : (unsigned char)letter;
}

static inline int nk_compare_names(const char *a, const char *b)
{
	for (; *a && (*a == *b || nk_lower(*a) == nk_lower(*b)); a++)
		b++;
	return nk_lower(*a) - nk_lower(*b);
}

/* Quicker, since most names differ in their first letter. Every probe waits for the built-in definitions. */
static inline bool nk_same_name(const char *a, const char *b)
{
	return (*a | 0x20) == (*b | 0x20) && nk_compare_names(a, b) == 0;
}

#endif
