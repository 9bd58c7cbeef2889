/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/core/context.h"
#include "lib/core/util.h"
#include "lib/os/folder.h"

#define FIRST_PIPE_BUFFER (64 * NK_KIB)
#define LINKS_MAX 40
#define TEMPORARY_NAMES_MAX 1000

/* Below, an int called `cause` is an errno value, or 0. */
static int fail(struct norkit_context *context, const char *action, const char *label, int cause)
{
	if (cause == ENOMEM)
		return nk_out_of_memory(context);
	if (cause == EINTR)
		return nk_fail(context, NORKIT_ERR_CANCELLED, "stopped on request while waiting for %s", label);
	return nk_fail(context, NORKIT_ERR_FILE, "cannot %s %s: %s", action, label, strerror(cause));
}

/* A pipe may block for ever, so a signal is the moment to ask whether to go on. */
static bool try_again(struct norkit_context *context)
{
	if (errno != EINTR)
		return false;
	bool again = nk_check_cancel(context) == NORKIT_OK;
	errno = EINTR;
	return again;
}

static int open_file(struct norkit_context *context, const char *path, int flags)
{
	int fd;
	do
		fd = open(path, flags | O_CLOEXEC | O_NOCTTY);
	while (fd < 0 && try_again(context));
	return fd;
}

const char *nk_file_label(const char *path)
{
	return strcmp(path, "-") == 0 ? "standard input" : path;
}

/* Reads up to one byte past @limit, to learn whether there is more. */
static int read_all(struct norkit_context *context, int fd, size_t expected, size_t limit, struct nk_file *file)
{
	size_t capacity = 0;
	while (file->size <= limit) {
		if (file->size == capacity) {
			capacity = nk_min(capacity ? 2 * (uint64_t)capacity : expected, limit) + 1;
			uint8_t *larger = realloc(file->data, capacity);
			if (!larger)
				return ENOMEM;
			file->data = larger;
		}
		ssize_t got = read(fd, file->data + file->size, capacity - file->size);
		if (got == 0)
			break;
		if (got > 0)
			file->size += got;
		else if (!try_again(context))
			return errno;
	}
	return 0;
}

/* Of a longer regular file, only @excerpt bytes are read. */
static int read_file(struct norkit_context *context, const char *path, size_t limit, size_t excerpt,
		     struct nk_file *file)
{
	bool is_stdin = strcmp(path, "-") == 0;
	int fd = is_stdin ? STDIN_FILENO : open_file(context, path, O_RDONLY);
	if (fd < 0)
		return fail(context, "open", path, errno);

	struct stat status;
	uint64_t known = fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
	if (known > limit)
		limit = excerpt;
	struct nk_file made = { 0 };
	int cause = read_all(context, fd, known ? nk_min(known, limit) : FIRST_PIPE_BUFFER, limit, &made);
	if (!is_stdin)
		close(fd);
	if (cause) {
		free(made.data);
		return fail(context, "read", nk_file_label(path), cause);
	}

	made.whole_size = made.size;
	if (made.size > limit) {
		made.size = limit;
		made.whole_size = known > limit ? known : NK_SIZE_UNKNOWN;
	}
	made.data[made.size] = '\0';
	*file = made;
	return NORKIT_OK;
}

int nk_file_read_start(struct norkit_context *context, const char *path, size_t limit, struct nk_file *file)
{
	return read_file(context, path, limit, limit, file);
}

int nk_file_read(struct norkit_context *context, const char *path, size_t limit, struct nk_file *file)
{
	struct nk_file made;
	int err = read_file(context, path, limit, 0, &made);
	if (err)
		return err;
	if (made.whole_size > limit) {
		free(made.data);
		return nk_fail(context, NORKIT_ERR_FORMAT, "%s is larger than the limit of %zu bytes",
			       nk_file_label(path), limit);
	}
	*file = made;
	return NORKIT_OK;
}

static int write_piece(struct norkit_context *context, int fd, const struct nk_piece *piece)
{
	for (size_t done = 0; done < piece->size;) {
		ssize_t sent = write(fd, (const uint8_t *)piece->data + done, piece->size - done);
		if (sent > 0)
			done += sent;
		else if (sent == 0)
			return ENOSPC;
		else if (!try_again(context))
			return errno;
	}
	return 0;
}

static int write_and_close(struct norkit_context *context, int fd, const struct nk_piece *pieces, size_t count)
{
	int cause = 0;
	for (size_t i = 0; i < count && !cause; i++)
		cause = write_piece(context, fd, &pieces[i]);
	if (!cause && fsync(fd) != 0 && errno != EINVAL) /* EINVAL: a pipe or a terminal. */
		cause = errno;
	if (close(fd) != 0 && !cause)
		cause = errno;
	return cause;
}

static int write_in_place(struct norkit_context *context, const char *path, const struct nk_piece *pieces, size_t count)
{
	int fd = open_file(context, path, O_WRONLY | O_TRUNC);
	return fd < 0 ? errno : write_and_close(context, fd, pieces, count);
}

/* The length of the part of @path up to and with its last slash. */
static int folder_length(const char *path)
{
	return (int)(nk_path_name(path) - path);
}

char *nk_file_folder(const char *path)
{
	char folder[PATH_MAX] = ".";
	if (folder_length(path))
		snprintf(folder, sizeof(folder), "%.*s", folder_length(path) - (folder_length(path) > 1), path);
	return strdup(folder);
}

bool nk_file_holds(struct norkit_context *context, const char *path, const struct nk_file *file)
{
	struct nk_file now = { 0 };
	bool holds = nk_file_read(context, path, file->size, &now) == NORKIT_OK &&
		     nk_piece_holds((struct nk_piece){ now.data, now.size }, file->data, file->size);
	free(now.data);
	return holds;
}

static int create_temporary(const char *beside, mode_t mode, char path[PATH_MAX])
{
	for (int i = 0; i < TEMPORARY_NAMES_MAX; i++) {
		if (snprintf(path, PATH_MAX, "%.*s.norkit-%d-%d.tmp", folder_length(beside), beside, getpid(), i) >=
		    PATH_MAX) {
			errno = ENAMETOOLONG;
			break;
		}
		int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
		if (fd >= 0 || errno != EEXIST)
			return fd;
	}
	return -1;
}

/* Some folders cannot be opened or synced; the file is in place all the same. */
static void sync_folder(const char *path)
{
	int fd = nk_folder_open(path);
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

static int write_and_rename(struct norkit_context *context, const char *path, mode_t mode, const struct stat *old,
			    const struct nk_piece *pieces, size_t count)
{
	char temporary[PATH_MAX];
	int fd = create_temporary(path, old ? 0600 : mode, temporary);
	if (fd < 0)
		return errno;
	if (old) {
		/* Only root can give a file away, and FAT has no modes. */
		if (fchown(fd, old->st_uid, old->st_gid) != 0)
			nk_log(context, NORKIT_LOG_VERBOSE, "%s cannot keep its owner.", path);
		fchmod(fd, old->st_mode & 0777);
	}

	int cause = write_and_close(context, fd, pieces, count);
	if (!cause && rename(temporary, path) != 0)
		cause = errno;
	if (cause)
		unlink(temporary);
	else
		sync_folder(path);
	return cause;
}

/* Unlike realpath(), this takes a target that does not exist yet. EXDEV is a link to an open descriptor. */
static int follow_links(const char *path, char target[PATH_MAX])
{
	if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
		return ENAMETOOLONG;
	for (int i = 0; i < LINKS_MAX; i++) {
		char link[PATH_MAX];
		ssize_t length = readlink(target, link, sizeof(link) - 1);
		if (length < 0)
			return 0;
		link[length] = '\0';

		struct stat status;
		struct stat proc;
		if (lstat(target, &status) == 0 && stat("/proc/self/fd", &proc) == 0 && status.st_dev == proc.st_dev)
			return EXDEV;
		int kept = link[0] == '/' ? 0 : folder_length(target);
		if (snprintf(target + kept, PATH_MAX - kept, "%s", link) >= PATH_MAX - kept)
			return ENAMETOOLONG;
	}
	return ELOOP;
}

static int replace(struct norkit_context *context, const char *path, mode_t mode, const struct nk_piece *pieces,
		   size_t count)
{
	struct stat old;
	bool exists = stat(path, &old) == 0;
	if (exists && !S_ISREG(old.st_mode))
		return write_in_place(context, path, pieces, count);
	if (exists && faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0)
		return errno;

	char target[PATH_MAX];
	int cause = follow_links(path, target);
	if (!cause)
		cause = write_and_rename(context, target, mode, exists ? &old : NULL, pieces, count);

	/* The file is ours but its name is not: a descriptor, a mount point, somebody else's folder. */
	if (exists && (cause == EXDEV || cause == EBUSY || cause == EACCES || cause == EPERM))
		return write_in_place(context, path, pieces, count);
	return cause;
}

int nk_file_replace_pieces(struct norkit_context *context, const char *path, mode_t mode, const struct nk_piece *pieces,
			   size_t count)
{
	int cause = replace(context, path, mode, pieces, count);
	return cause ? fail(context, "write", path, cause) : NORKIT_OK;
}

int nk_file_replace(struct norkit_context *context, const char *path, mode_t mode, const void *data, size_t size)
{
	return nk_file_replace_pieces(context, path, mode, &(struct nk_piece){ data, size }, 1);
}

int nk_file_replace_entry(struct norkit_context *context, const char *path, mode_t mode, const void *data, size_t size)
{
	int cause = write_and_rename(context, path, mode, NULL, &(struct nk_piece){ data, size }, 1);
	return cause ? fail(context, "write", path, cause) : NORKIT_OK;
}
