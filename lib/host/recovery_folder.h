/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where recovery files are kept, what they are called, and when they go. */
#ifndef NK_LIB_HOST_RECOVERY_FOLDER_H
#define NK_LIB_HOST_RECOVERY_FOLDER_H

#include <limits.h>

#include "lib/engine/recovery/file.h"

/* A file's suffix. All but the first are retired. */
enum nk_file_state {
	NK_FILE_PENDING,
	NK_FILE_UNCLAIMED, /* Its job has succeeded since, on a chip that may have been a twin. It still counts. */
	NK_FILE_RESUMED,   /* Another attempt took it over. It can stop a write, but no longer steer one. */
	NK_FILE_FINISHED,  /* Its write succeeded. */
};

/* The default folder, and the spare ones for when it cannot be written. */
#define NK_RECOVERY_PLACES 4

enum nk_file_state nk_recovery_state(const char *path);
bool nk_recovery_names_job(const char *path, const uint8_t *job);
bool nk_recovery_same_name(const char *a, const char *b);

/* The file that was called @path, whatever its state is now; NULL without memory. Release it with free(). */
char *nk_recovery_locate(const char *path);

/* Make folder number @place if need be, and choose a name in it. */
int nk_recovery_new_path(const struct norkit_recovery *recovery, const char *directory, int place, char path[PATH_MAX]);

/* Report the files in @state, oldest first. With a @job, only those whose names have it, or have none. */
int nk_recovery_walk(struct norkit_context *context, const char *directory, enum nk_file_state state,
		     const uint8_t *job, norkit_recovery_callback callback, void *user);

/* Rename the file, and update @path. */
void nk_recovery_move(struct norkit_context *context, char path[PATH_MAX], enum nk_file_state state);

/* Keep a retired copy of a loaded file, beside it. */
int nk_recovery_keep_copy(const struct norkit_recovery *recovery);

/* Remove the retired files beside @path that are too old or too many. */
void nk_recovery_prune(const char *path);

/* Mark a name as that of a running write, until the descriptor is closed. -1 if it already is. */
int nk_recovery_lock(const char *path);
bool nk_recovery_is_running(const char *path);

#endif
