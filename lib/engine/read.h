/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading and verifying a target. Both take what cannot be read out of its ranges, if the options allow that. */
#ifndef NK_LIB_ENGINE_READ_H
#define NK_LIB_ENGINE_READ_H

#include "lib/engine/target.h"

/* Fill the target's bytes. */
int nk_read(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options);

int nk_verify(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options);

#endif
