/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The part of snprintf() that the core and the drivers use, for systems without stdio. */
#ifndef NK_LIB_CORE_FORMAT_H
#define NK_LIB_CORE_FORMAT_H

#include <stdarg.h>

#include <norkit/programmer.h>

/*
 * Like snprintf(), with the conversions d, u, x, X, c, s and %, the flag 0, a width, and the lengths l, ll and z. At
 * any other conversion, the rest of @format is copied as it stands.
 */
int nk_format(char *text, size_t size, const char *format, ...) NORKIT_PRINTF(3, 4);
int nk_vformat(char *text, size_t size, const char *format, va_list args) NORKIT_PRINTF(3, 0);

#endif
