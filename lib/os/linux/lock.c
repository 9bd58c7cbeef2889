/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/lock.h"

#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/*
 * A device's lock is a name in the abstract socket namespace, which needs no writable folder and holds across users.
 * The socket never listens or connects. Released versions use the same name, and so are kept out too.
 */
int nk_lock_device(const uint8_t key[NK_DEVICE_KEY_SIZE], nk_handle *lock)
{
	static const char prefix[] = "\0norkit/";
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	memcpy(name.sun_path, prefix, sizeof(prefix));
	memcpy(name.sun_path + sizeof(prefix), key, NK_DEVICE_KEY_SIZE);

	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return errno;
	if (bind(fd, (const struct sockaddr *)&name, sizeof(name)) != 0) {
		int cause = errno;
		close(fd);
		return cause == EADDRINUSE ? EBUSY : cause;
	}
	*lock = fd;
	return 0;
}

/* A folder's lock is one of its bytes. The shift keeps that within a signed offset. */
static struct flock byte_of(uint64_t key, short type)
{
	return (struct flock){ .l_type = type, .l_start = (off_t)(key >> 2), .l_len = 1 };
}

static bool has_other_holder(int folder, uint64_t key)
{
	struct flock lock = byte_of(key, F_WRLCK);
	return fcntl(folder, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

/* A folder takes only shared locks, so the taker then looks for another holder. */
nk_handle nk_lock_in_folder(const char *folder, uint64_t key)
{
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return NK_NO_HANDLE;
	struct flock lock = byte_of(key, F_RDLCK);
	fcntl(fd, F_OFD_SETLK, &lock);
	if (!has_other_holder(fd, key))
		return fd;
	close(fd);
	return NK_NO_HANDLE;
}

bool nk_lock_is_held(const char *folder, uint64_t key)
{
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return false;
	bool is_held = has_other_holder(fd, key);
	close(fd);
	return is_held;
}

void nk_lock_release(nk_handle lock)
{
	if (lock != NK_NO_HANDLE)
		close((int)lock);
}
