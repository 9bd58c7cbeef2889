/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Refusing flag bits that this release does not know. */
#ifndef NK_LIB_CORE_FLAGS_H
#define NK_LIB_CORE_FLAGS_H

#include "lib/core/context.h"

/* 0.1.0 ignored those that meant nothing to a function, so callers may pass one set to all. */
#define NK_COMMON_FLAGS (NORKIT_PERMANENT | NORKIT_TEMPORARY | NORKIT_FORCE)

/*
 * The first step of a public function that takes flags. A later release may make an unknown bit a safety catch, which
 * this one must not ignore.
 */
static inline int nk_check_flags(struct norkit_context *context, unsigned flags, unsigned known)
{
	if (flags & ~known)
		return nk_fail(context, NORKIT_ERR_ARGUMENT, "unknown flags 0x%x", flags & ~known);
	return NORKIT_OK;
}

#endif
