/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/recovery_folder.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "lib/core/util.h"
#include "lib/os/folder.h"
#include "lib/os/lock.h"
#include "lib/os/path.h"

#define KEPT_BYTES ((uint64_t)256 * NK_MIB)
#define KEPT_SECONDS ((uint64_t)90 * 24 * 60 * 60)
#define KEPT_FILES 200
#define JOB_FORMAT "-%08" PRIx64 "-"
#define JOB_ARGS(job) nk_get_le(job, 4)

static const uint8_t no_job[NORKIT_SHA256_SIZE];
static const char *const suffixes[] = { ".recovery", ".unclaimed", ".resumed", ".finished" };

static const char *suffix_of(const char *path)
{
	for (size_t i = 0; strrchr(path, '.') && i < NK_COUNT(suffixes); i++)
		if (strcmp(strrchr(path, '.'), suffixes[i]) == 0)
			return strrchr(path, '.');
	return path + strlen(path);
}

enum nk_file_state nk_recovery_state(const char *path)
{
	enum nk_file_state state = NK_FILE_FINISHED;
	while (state != NK_FILE_PENDING && strcmp(suffix_of(path), suffixes[state]) != 0)
		state--;
	return state;
}

static uint64_t hash(const char *start, const char *end)
{
	uint8_t digest[NORKIT_SHA256_SIZE];
	norkit_sha256(start, end - start, digest);
	return nk_get_le(digest, sizeof(uint64_t));
}

bool nk_recovery_same_name(const char *a, const char *b)
{
	return hash(nk_path_name(a), suffix_of(a)) == hash(nk_path_name(b), suffix_of(b));
}

char *nk_recovery_locate(const char *path)
{
	char moved[PATH_MAX];
	for (size_t i = 0; *suffix_of(path) && access(path, F_OK) != 0 && i < NK_COUNT(suffixes); i++) {
		snprintf(moved, sizeof(moved), "%.*s%s", (int)(suffix_of(path) - path), path, suffixes[i]);
		if (access(moved, F_OK) == 0)
			return strdup(moved);
	}
	return strdup(path);
}

bool nk_recovery_names_job(const char *path, const uint8_t *job)
{
	char mark[16];
	snprintf(mark, sizeof(mark), JOB_FORMAT, JOB_ARGS(job));
	return strstr(nk_path_name(path), mark);
}

/* False if there is no such place. A spare folder is named after the one that it stands in for. */
static bool find_folder(const char *directory, int place, char folder[PATH_MAX])
{
	const char *state = secure_getenv("XDG_STATE_HOME");
	const char *home = secure_getenv("HOME");
	const char *spares[NK_RECOVERY_PLACES] = { NULL, secure_getenv("TMPDIR"), "/var/tmp", "/tmp" };
	*folder = '\0';
	if (directory)
		snprintf(folder, PATH_MAX, "%s", directory);
	else if (state && *state == '/')
		snprintf(folder, PATH_MAX, "%s/norkit", state);
	else if (home && *home)
		snprintf(folder, PATH_MAX, "%s/.local/state/norkit", home);
	if (place && (directory || !spares[place] || *spares[place] != '/' ||
		      (place > 1 && spares[1] && strcmp(spares[1], spares[place]) == 0)))
		return false;
	if (place)
		snprintf(folder, PATH_MAX, "%s/norkit-%u-%016" PRIx64, spares[place], (unsigned)geteuid(),
			 hash(folder, strchr(folder, '\0')));
	return *folder && strlen(folder) < PATH_MAX - NAME_MAX - 1;
}

static void add_name(char path[PATH_MAX], const struct norkit_recovery *recovery, enum nk_file_state state)
{
	char part[24] = "", date[32] = "";
	for (size_t i = 0; recovery->chip[i] && recovery->chip[i] != '/' && i < sizeof(part) - 1; i++)
		part[i] = isalnum((unsigned char)recovery->chip[i]) ? recovery->chip[i] : '_';
	struct timespec now;
	struct tm parts;
	clock_gettime(CLOCK_REALTIME, &now);
	if (gmtime_r(&now.tv_sec, &parts))
		strftime(date, sizeof(date), "%Y%m%d-%H%M%S", &parts);
	/* The thread's ID keeps the members of a gang apart. */
	snprintf(strchr(path, '\0'), PATH_MAX - strlen(path), "%s-%06ld-%s" JOB_FORMAT "%d%s", date, now.tv_nsec / 1000,
		 part, recovery->job.size ? JOB_ARGS(recovery->job.data) : JOB_ARGS(no_job), gettid(), suffixes[state]);
}

int nk_recovery_new_path(const struct norkit_recovery *recovery, const char *directory, int place, char path[PATH_MAX])
{
	if (!find_folder(directory, place, path))
		return nk_fail(recovery->context, NORKIT_ERR_FILE, "there is no usable name for a recovery folder");
	char failed[NK_PATH_MAX];
	int cause = nk_folder_make(path, failed);
	if (cause)
		return nk_fail(recovery->context, NORKIT_ERR_FILE, "cannot create %s: %s", failed, strerror(cause));
	/* Anybody can make a spare folder, and so plant a file or read one. */
	if (place && !nk_folder_is_private(path))
		return nk_fail(recovery->context, NORKIT_ERR_FILE, "%s is not a private folder", path);
	memcpy(strchr(path, '\0'), "/", 2);
	add_name(path, recovery, NK_FILE_PENDING);
	return NORKIT_OK;
}

static int is_ours(const struct dirent *entry)
{
	return entry->d_name[0] != '.' && *suffix_of(entry->d_name);
}

int nk_recovery_walk(struct norkit_context *context, const char *directory, enum nk_file_state state,
		     const uint8_t *job, norkit_recovery_callback callback, void *user)
{
	char folder[PATH_MAX], path[PATH_MAX];
	for (int place = 0; place < NK_RECOVERY_PLACES; place++) {
		if (!find_folder(directory, place, folder) || (place && !nk_folder_is_private(folder)))
			continue;
		struct dirent **entries = NULL;
		int count = scandir(folder, &entries, is_ours, alphasort);
		if (count < 0 && errno == ENOMEM)
			return nk_out_of_memory(context);
		if (count < 0 && errno != ENOENT && errno != ENOTDIR && directory)
			return nk_fail(context, NORKIT_ERR_FILE, "cannot list %s: %s", folder, strerror(errno));
		if (count < 0 && errno != ENOENT && errno != ENOTDIR)
			nk_log(context, NORKIT_LOG_WARNING, "Warning: cannot list %s: %s.", folder, strerror(errno));
		for (int i = 0; i < count; i++) {
			snprintf(path, sizeof(path), "%s/%s", folder, entries[i]->d_name);
			if (nk_recovery_state(path) == state &&
			    (!job || nk_recovery_names_job(path, job) || nk_recovery_names_job(path, no_job)))
				callback(user, path);
			free(entries[i]);
		}
		free(entries);
	}
	return NORKIT_OK;
}

int norkit_recovery_list(struct norkit_context *context, const char *directory, norkit_recovery_callback callback,
			 void *user)
{
	return nk_recovery_walk(context, directory, NK_FILE_PENDING, NULL, callback, user);
}

void nk_recovery_move(struct norkit_context *context, char path[PATH_MAX], enum nk_file_state state)
{
	char moved[PATH_MAX];
	snprintf(moved, sizeof(moved), "%.*s%s", (int)(suffix_of(path) - path), path, suffixes[state]);
	if (nk_recovery_state(path) == state)
		return;
	if (rename(path, moved) == 0) {
		memcpy(path, moved, sizeof(moved));
		utimensat(AT_FDCWD, path, NULL, 0);
	} else if (errno != ENOENT) {
		nk_log(context, NORKIT_LOG_WARNING, "Warning: cannot rename %s: %s.", path, strerror(errno));
	}
}

int nk_recovery_keep_copy(const struct norkit_recovery *recovery)
{
	char path[PATH_MAX];
	snprintf(path, sizeof(path), "%.*s", (int)(nk_path_name(recovery->path) - recovery->path), recovery->path);
	add_name(path, recovery, NK_FILE_RESUMED);
	return nk_file_replace(recovery->context, path, 0600, recovery->storage.data, recovery->storage.size);
}

/* Pending files may hold the only copy of some bytes, and so may unclaimed ones, which only age removes. */
void nk_recovery_prune(const char *path)
{
	char parent[NK_PATH_MAX];
	nk_path_folder(path, parent);
	int folder = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	struct dirent **entries = NULL;
	uint64_t bytes = 0, files = 0;
	for (int i = scandirat(folder, ".", &entries, is_ours, alphasort); i-- > 0; free(entries[i])) {
		const char *name = entries[i]->d_name;
		struct stat status;
		if (nk_recovery_state(name) == NK_FILE_PENDING || !isdigit((unsigned char)*name) ||
		    strcmp(name, nk_path_name(path)) == 0 || fstatat(folder, name, &status, 0) != 0)
			continue;
		bytes += status.st_size;
		bool is_surplus =
			(++files >= KEPT_FILES || bytes > KEPT_BYTES) && nk_recovery_state(name) != NK_FILE_UNCLAIMED;
		if (is_surplus || status.st_mtime + KEPT_SECONDS < (uint64_t)time(NULL))
			unlinkat(folder, name, 0);
	}
	free(entries);
	if (folder >= 0)
		close(folder);
}

int nk_recovery_lock(const char *path)
{
	char folder[NK_PATH_MAX];
	nk_path_folder(path, folder);
	return (int)nk_lock_in_folder(folder, hash(nk_path_name(path), suffix_of(path)));
}

bool nk_recovery_is_running(const char *path)
{
	char folder[NK_PATH_MAX];
	nk_path_folder(path, folder);
	return nk_lock_is_held(folder, hash(nk_path_name(path), suffix_of(path)));
}

static int discard(struct norkit_context *context, const char *path)
{
	struct nk_file file;
	int err = nk_file_read_start(context, path, NK_RECOVERY_TEXT_MAX, &file);
	if (err)
		return err;
	bool is_recovery = nk_recovery_has_magic(&file) || strcmp(suffix_of(path), suffixes[NK_FILE_PENDING]) == 0;
	free(file.data);
	if (!is_recovery)
		return nk_fail(context, NORKIT_ERR_FORMAT, "%s is not a recovery file", path);
	if (nk_recovery_is_running(path))
		return nk_fail(context, NORKIT_ERR_IN_USE, "%s belongs to a write that is still running", path);
	if (unlink(path) != 0)
		return nk_fail(context, NORKIT_ERR_FILE, "cannot remove %s: %s", path, strerror(errno));
	return NORKIT_OK;
}

int norkit_recovery_discard(struct norkit_context *context, const char *path)
{
	char *located = nk_recovery_locate(path);
	int err = located ? discard(context, located) : nk_out_of_memory(context);
	free(located);
	return err;
}
