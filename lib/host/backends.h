/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The back ends that a context knows: built in, registered, and loaded from plugins. */
#ifndef NK_LIB_HOST_BACKENDS_H
#define NK_LIB_HOST_BACKENDS_H

#include "lib/core/context.h"

/* Made by the build; ends with NULL. */
extern const struct norkit_backend *const nk_built_in_backends[];

/* Find a back end, loading its plugin if need be. */
int nk_backend_find(struct norkit_context *context, const char *name, const struct norkit_backend **backend);

void nk_backends_free(struct nk_backends *backends);

#endif
