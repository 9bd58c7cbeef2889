/* SPDX-License-Identifier: GPL-2.0-or-later */
/* TCP connections, set up for small messages that must leave at once. */
#ifndef NK_LIB_OS_SOCKET_H
#define NK_LIB_OS_SOCKET_H

#include "lib/os/stream.h"

#define NK_HOST_MAX 256

struct nk_endpoint {
	char host[NK_HOST_MAX]; /* Empty for IPv4 loopback. */
	char port[6];
};

/* Split `[HOST:]PORT`, where an IPv6 host is in brackets. */
bool nk_endpoint_parse(const char *text, struct nk_endpoint *endpoint);

/*
 * Both try each address of the host. If they fail because it has none, @unknown_host says why; otherwise it is NULL.
 * @limit_us is for each address.
 */
int nk_socket_connect(const struct nk_endpoint *endpoint, uint64_t limit_us, struct nk_stream *stream,
		      const char **unknown_host);
int nk_socket_listen(const struct nk_endpoint *endpoint, struct nk_stream *listener, const char **unknown_host);

/* Where @listener listens, in numbers. */
bool nk_socket_address(const struct nk_stream *listener, struct nk_endpoint *endpoint);

/* Take a client that is waiting. EAGAIN if there is none, or no longer. */
int nk_socket_accept(const struct nk_stream *listener, struct nk_stream *client);

#endif
