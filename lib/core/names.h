/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Comparing names. Letter case is ignored as in ASCII, whatever the locale. */
#ifndef NK_LIB_CORE_NAMES_H
#define NK_LIB_CORE_NAMES_H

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

#endif
