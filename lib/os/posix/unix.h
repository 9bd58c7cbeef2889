/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the POSIX files share with the folder of each Unix. There, a handle is a file descriptor. */
#ifndef NK_LIB_OS_POSIX_UNIX_H
#define NK_LIB_OS_POSIX_UNIX_H

#include "lib/os/serial.h"

/* The result of a call that gives 0 on success and otherwise sets errno. */
static inline int nk_cause_of(int result)
{
	return result == 0 ? 0 : errno;
}

/* Wait for poll() @events. */
int nk_posix_wait(int fd, short events, uint64_t limit_us);

/* Each Unix supplies the rest. Those that give a descriptor give -1 with errno set on failure. */

/* A TCP socket, and a client's, that do not block and that child processes do not inherit. */
int nk_unix_socket(int family);
int nk_unix_accept(int listener);

/* Keep other programs from a serial port. */
int nk_unix_reserve_port(int fd);

/* Make a pseudo-terminal's master and path, with the same two properties as a socket. */
int nk_unix_open_pty(struct nk_pty *pty);

/* Whether the link at @path stands for an open descriptor, as /dev/stdout does, and not for a name. */
bool nk_unix_is_descriptor_link(const char *path);

#endif
