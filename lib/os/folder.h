/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Folders: making them, trusting them, and locking a name in one. */
#ifndef NK_LIB_OS_FOLDER_H
#define NK_LIB_OS_FOLDER_H

#include <norkit/context.h>

/* The part of @path after its last slash. */
const char *nk_path_name(const char *path);

/* Open the folder that @path is in. -1 on failure. */
int nk_folder_open(const char *path);

/* Make @folder and those above it, for the user alone. */
int nk_folder_make(struct norkit_context *context, const char *folder);

/* Whether @folder is the user's own, no link, and closed to all others. */
bool nk_folder_is_private(const char *folder);

/* Hold lock number @key of the folder that @path is in, until the descriptor is closed. -1 if it is taken. */
int nk_folder_lock(const char *path, uint64_t key);

/* Asking takes no lock, so it never gets in another's way. */
bool nk_folder_is_locked(const char *path, uint64_t key);

#endif
