/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where one write finds and keeps recovery files. lib/host supplies it; here, a path is only a name. */
#ifndef NK_LIB_ENGINE_RECOVERY_STORE_H
#define NK_LIB_ENGINE_RECOVERY_STORE_H

#include "lib/engine/recovery/file.h"

#define NK_STORE_PATH_MAX 4096

/* @names_job: the name alone says that the file is of the job. An error ends the walk. */
typedef int (*nk_store_visitor)(void *user, const char *path, bool names_job);

struct nk_store {
	/* Visit the files in @state that are neither in use nor ignored: all if they are live, else those of @job. */
	int (*walk)(struct nk_store *store, enum nk_file_state state, const uint8_t *job, nk_store_visitor visit,
		    void *user);
	/* @file is NULL if it has gone meanwhile. One with another job's hash may come without its copies. */
	int (*load)(struct nk_store *store, const char *path, const uint8_t *job, struct norkit_recovery **file);
	void (*release)(struct norkit_recovery *file); /* What was loaded, or NULL. */
	/* Make a loaded file this write's own. False if another write has taken or changed it. */
	bool (*take_over)(struct nk_store *store, const struct norkit_recovery *file);
	/* Keep what was loaded, as a resumed file under a new name. */
	int (*keep_copy)(struct nk_store *store, const struct norkit_recovery *file);
	/* Store this write's file durably at @path. If that is empty or fails, the store chooses another. */
	int (*save)(struct nk_store *store, struct norkit_recovery *file, char path[NK_STORE_PATH_MAX]);
	/* Change a file's state, and with it @path. */
	void (*move)(struct nk_store *store, char path[NK_STORE_PATH_MAX], enum nk_file_state state);
	void (*remove)(const char *path);
	void (*prune)(const char *path); /* Remove old retired files beside this one. */
	uint64_t (*now)(void);		 /* In seconds since 1970. */
};

#endif
