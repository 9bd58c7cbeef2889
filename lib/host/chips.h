/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A context's chip definitions. */
#ifndef NK_LIB_HOST_CHIPS_H
#define NK_LIB_HOST_CHIPS_H

#include "lib/db/database.h"

/* Add the definitions in @text to its context, and close it. */
int nk_chips_load_text(struct nk_text *text);

#endif
