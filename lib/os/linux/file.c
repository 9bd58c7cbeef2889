/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/os/posix/unix.h"
#include "lib/os/user.h"

int nk_os_open_scratch(uint64_t size, nk_handle *file)
{
	const char *folder = nk_user_variable("TMPDIR");
	char path[NK_PATH_MAX];
	snprintf(path, sizeof(path), "%s/norkit-XXXXXX", folder && *folder ? folder : "/tmp");
	int fd = mkostemp(path, O_CLOEXEC);
	if (fd < 0)
		return errno;
	unlink(path);
	int cause = posix_fallocate(fd, 0, (off_t)size);
	if (cause)
		close(fd);
	else
		*file = fd;
	return cause;
}

bool nk_unix_is_descriptor_link(const char *path)
{
	struct stat link, proc;
	return lstat(path, &link) == 0 && stat("/proc/self/fd", &proc) == 0 && link.st_dev == proc.st_dev;
}
