/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A chip's ID in a message. */
#ifndef NK_LIB_CORE_ID_TEXT_H
#define NK_LIB_CORE_ID_TEXT_H

#include "lib/core/chip.h"

#define NK_ID_TEXT_MAX (3 * NK_ID_MAX + 1)

/* As "EF 40 18", in @text, or "none". */
static inline const char *nk_id_text(const uint8_t *bytes, size_t length, char text[NK_ID_TEXT_MAX])
{
	static const char digits[] = "0123456789ABCDEF";
	for (size_t i = 0; i < sizeof("none"); i++)
		text[i] = "none"[i];
	for (size_t i = 0; i < length; i++) {
		text[3 * i] = digits[bytes[i] >> 4];
		text[3 * i + 1] = digits[bytes[i] & 0x0f];
		text[3 * i + 2] = i + 1 < length ? ' ' : '\0';
	}
	return text;
}

#endif
