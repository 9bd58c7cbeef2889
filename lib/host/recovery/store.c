/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/recovery/store.h"

#include <stdio.h>

#include "lib/host/file.h"
#include "lib/host/recovery/skim.h"
#include "lib/os/clock.h"
#include "lib/os/file.h"
#include "lib/os/lock.h"
#include "lib/os/path.h"

#define PRIVATE_MODE 0600

_Static_assert(NK_STORE_PATH_MAX == NK_PATH_MAX, "the journal's buffers hold our paths");

static struct nk_folder_store *folders_of(struct nk_store *store)
{
	return (struct nk_folder_store *)store;
}

struct walk {
	const struct nk_folder_store *folders;
	const uint8_t *job;
	nk_store_visitor visit;
	void *user;
	int err;
};

static bool is_ignored(const struct norkit_options *options, const char *path)
{
	for (size_t i = 0; i < options->ignored.count; i++)
		if (nk_recovery_key(options->ignored.items[i]) == nk_recovery_key(path))
			return true;
	return false;
}

static void visit_if_wanted(void *user, const char *path)
{
	struct walk *walk = user;
	bool names_job = nk_recovery_names_job(path, walk->job);
	if (!nk_is_live(nk_recovery_state(path)) && !names_job && !nk_recovery_names_job(path, NULL))
		return;
	if (!walk->err && !is_ignored(walk->folders->options, path) && !nk_recovery_is_running(path))
		walk->err = walk->visit(walk->user, path, names_job);
}

static int walk_files(struct nk_store *store, enum nk_file_state state, const uint8_t *job, nk_store_visitor visit,
		      void *user)
{
	const struct nk_folder_store *folders = folders_of(store);
	struct walk walk = { .folders = folders, .job = job, .visit = visit, .user = user };
	int err =
		nk_recovery_walk(folders->context, folders->options->recovery_directory, state, visit_if_wanted, &walk);
	/* A folder that cannot be listed cannot be written either, and saving will say so. */
	return err == NORKIT_ERR_MEMORY ? err : walk.err;
}

static int load(struct nk_store *store, const char *path, const uint8_t *job, struct norkit_recovery **file)
{
	struct norkit_context *context = folders_of(store)->context;
	*file = nk_recovery_skim(context, path, job);
	if (*file)
		return NORKIT_OK;
	int err = norkit_recovery_open(context, path, file);
	if (err && err != NORKIT_ERR_MEMORY && !nk_os_exists(path))
		return NORKIT_OK;
	return err;
}

static bool take_over(struct nk_store *store, const struct norkit_recovery *file)
{
	struct nk_folder_store *folders = folders_of(store);
	folders->lock = nk_recovery_lock(file->path);
	return folders->lock != NK_NO_HANDLE &&
	       nk_file_holds(folders->context, file->path, (struct nk_piece){ file->data, file->size });
}

static int keep_copy(struct nk_store *store, const struct norkit_recovery *file)
{
	char path[NK_PATH_MAX];
	snprintf(path, sizeof(path), "%.*s", (int)(nk_path_name(file->path) - file->path), file->path);
	nk_recovery_add_name(path, file, NK_FILE_RESUMED);
	return nk_file_replace(folders_of(store)->context, path, PRIVATE_MODE, file->data, file->size);
}

static void move(struct nk_store *store, char path[NK_PATH_MAX], enum nk_file_state state)
{
	if (nk_recovery_state(path) == state)
		return;
	char moved[NK_PATH_MAX];
	nk_recovery_path_in_state(path, state, moved);
	int cause = nk_os_rename(path, moved);
	if (!cause) {
		memcpy(path, moved, sizeof(moved));
		nk_os_touch(path); /* Its age counts from here. */
	} else if (cause != ENOENT) {
		nk_log(folders_of(store)->context, NORKIT_LOG_WARNING, "Warning: cannot rename %s: %s.", path,
		       strerror(cause));
	}
}

static int save_as(struct norkit_recovery *file, const char *path)
{
	struct nk_fields output = { 0 };
	int err = nk_recovery_encode(file, &output);
	if (!err)
		err = nk_file_replace_pieces(file->context, path, PRIVATE_MODE, output.pieces, output.piece_count);
	nk_fields_free(&output);
	return err;
}

/* Save under a new name in @place, and retire the file that @path named until then. */
static int save_in(struct nk_folder_store *folders, struct norkit_recovery *file, unsigned place,
		   char path[NK_PATH_MAX])
{
	char new_path[NK_PATH_MAX];
	int err = nk_recovery_new_path(file, folders->options->recovery_directory, place, new_path);
	if (err)
		return err;
	nk_lock_release(folders->lock);
	folders->lock = nk_recovery_lock(new_path);
	err = save_as(file, new_path);
	if (err)
		return err;
	if (*path)
		move(&folders->store, path, NK_FILE_RESUMED);
	memcpy(path, new_path, sizeof(new_path));
	return NORKIT_OK;
}

/* The first folder that takes the file gets it. If none does, the first cause is the one to tell. */
static int save(struct nk_store *store, struct norkit_recovery *file, char path[NK_PATH_MAX])
{
	struct nk_folder_store *folders = folders_of(store);
	unsigned place = 0;
	int err;
	if (*path)
		err = save_as(file, path);
	else
		err = save_in(folders, file, place++, path);

	struct nk_failure first = folders->context->failure;
	for (; err == NORKIT_ERR_FILE && place < NK_RECOVERY_PLACES; place++) {
		err = save_in(folders, file, place, path);
		if (!err)
			nk_log(folders->context, NORKIT_LOG_WARNING, "Warning: %s, so the recovery file is %s.",
			       first.message, path);
		else if (err == NORKIT_ERR_FILE)
			folders->context->failure = first;
	}
	return err;
}

static void remove_file(const char *path)
{
	nk_os_remove(path);
}

static uint64_t now(void)
{
	return nk_clock_calendar_ns() / NK_NS_PER_SECOND;
}

void nk_folder_store_open(struct nk_folder_store *folders, struct norkit_context *context,
			  const struct norkit_options *options)
{
	static const struct nk_store store = {
		.walk = walk_files,
		.load = load,
		.release = norkit_recovery_free,
		.take_over = take_over,
		.keep_copy = keep_copy,
		.save = save,
		.move = move,
		.remove = remove_file,
		.prune = nk_recovery_prune,
		.now = now,
	};
	*folders = (struct nk_folder_store){ store, context, options, NK_NO_HANDLE };
}

void nk_folder_store_close(struct nk_folder_store *folders)
{
	nk_lock_release(folders->lock);
}
