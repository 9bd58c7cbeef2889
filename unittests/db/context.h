/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A context to look chips up in, as a fixture. */
#ifndef NK_UNITTESTS_DB_CONTEXT_H
#define NK_UNITTESTS_DB_CONTEXT_H

#include "unittests/support/sim.h"

static struct norkit_context *context;

static inline int create(void **state)
{
	(void)state;
	return norkit_context_new(&context);
}

static inline int release(void **state)
{
	(void)state;
	norkit_context_free(context);
	return 0;
}

static inline const struct norkit_chip *find(const char *name)
{
	const struct norkit_chip *chip = NULL;
	assert_ok(context, norkit_chips_find(context, name, &chip));
	return chip;
}

#endif
