/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/core/context.h"

const char *nk_path_name(const char *path)
{
	const char *slash = strrchr(path, '/');
	return slash ? slash + 1 : path;
}

int nk_folder_open(const char *path)
{
	char folder[PATH_MAX];
	snprintf(folder, sizeof(folder), "%.*s.", (int)(nk_path_name(path) - path), path);
	return open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

int nk_folder_make(struct norkit_context *context, const char *folder)
{
	for (const char *end = folder; *end;) {
		char part[PATH_MAX];
		end = strchrnul(end + 1, '/');
		snprintf(part, sizeof(part), "%.*s", (int)(end - folder), folder);
		if (mkdir(part, 0700) != 0 && errno != EEXIST)
			return nk_fail(context, NORKIT_ERR_FILE, "cannot create %s: %s", part, strerror(errno));
	}
	return NORKIT_OK;
}

bool nk_folder_is_private(const char *folder)
{
	struct stat status;
	return lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
	       !(status.st_mode & 077);
}

/* A lock is a byte of the folder. A folder takes only shared locks, so the taker looks for another holder. */
static bool is_free(int folder, uint64_t key, bool take)
{
	struct flock lock = { .l_type = F_RDLCK, .l_start = (off_t)(key >> 2), .l_len = 1 };
	if (take)
		fcntl(folder, F_OFD_SETLK, &lock);
	lock.l_type = F_WRLCK;
	return fcntl(folder, F_OFD_GETLK, &lock) != 0 || lock.l_type == F_UNLCK;
}

int nk_folder_lock(const char *path, uint64_t key)
{
	int folder = nk_folder_open(path);
	if (folder < 0 || is_free(folder, key, true))
		return folder;
	close(folder);
	return -1;
}

bool nk_folder_is_locked(const char *path, uint64_t key)
{
	int folder = nk_folder_open(path);
	if (folder < 0)
		return false;
	bool is_locked = !is_free(folder, key, false);
	close(folder);
	return is_locked;
}
