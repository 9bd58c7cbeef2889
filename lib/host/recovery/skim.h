/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Loading only the header of a large recovery file, which is all that a write needs of another job's. */
#ifndef NK_LIB_HOST_RECOVERY_SKIM_H
#define NK_LIB_HOST_RECOVERY_SKIM_H

#include "lib/engine/recovery/file.h"

/*
 * The file at @path without its copies, if it is large and intact, and has the hash of a job other than @job. In every
 * other case and in any doubt NULL, and the caller loads it whole. Its checksum is checked all the same, piece by
 * piece.
 */
struct norkit_recovery *nk_recovery_skim(struct norkit_context *context, const char *path, const uint8_t *job);

#endif
