/* SPDX-License-Identifier: GPL-2.0-or-later */
/**
 * @file
 * The files that interrupted writes leave behind; see norkit_options_enable_recovery().
 */
#ifndef NORKIT_RECOVERY_H
#define NORKIT_RECOVERY_H

#include <norkit/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** One recovery file. */
struct norkit_recovery;

/** Receives the path of one recovery file. */
typedef void (*norkit_recovery_callback)(void *user, const char *path);

/** Report the files of unfinished writes in @p directory, or with NULL in the default one, oldest first. */
NORKIT_API int norkit_recovery_list(struct norkit_context *context, const char *directory,
				    norkit_recovery_callback callback, void *user);

/** Load and check the recovery file at @p path. */
NORKIT_API int norkit_recovery_open(struct norkit_context *context, const char *path,
				    struct norkit_recovery **recovery);

/** Release @p recovery. The file stays. */
NORKIT_API void norkit_recovery_free(struct norkit_recovery *recovery);

/** The name of the chip that was being written. */
NORKIT_API const char *norkit_recovery_chip(const struct norkit_recovery *recovery);

/** The programmer that it was on, with its parameters. */
NORKIT_API const char *norkit_recovery_programmer(const struct norkit_recovery *recovery);

/** When the write began, in seconds since 1970. */
NORKIT_API uint64_t norkit_recovery_time(const struct norkit_recovery *recovery);

/** Get a range that the write put at risk. Returns false past the last. */
NORKIT_API bool norkit_recovery_range(const struct norkit_recovery *recovery, size_t index, struct norkit_range *range);

/**
 * Complete the write, put back what it had saved and retire the file.
 * With NORKIT_FORCE, any chip of the right size is taken for the file's.
 * @retval NORKIT_ERR_REFUSED  Nothing proves that this is the chip that was being written; nothing was changed.
 */
NORKIT_API int norkit_recovery_finish(const struct norkit_recovery *recovery, struct norkit_flash *flash,
				      unsigned flags);

/** Like norkit_recovery_finish(), but put back what the chip held before the write. It takes retired files too. */
NORKIT_API int norkit_recovery_undo(const struct norkit_recovery *recovery, struct norkit_flash *flash, unsigned flags);

/** Remove the recovery file at @p path, even a damaged one, but no other kind of file. */
NORKIT_API int norkit_recovery_discard(struct norkit_context *context, const char *path);

#ifdef __cplusplus
}
#endif

#endif
