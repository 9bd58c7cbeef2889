/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/posix/posix.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/os/socket.h"

#define WAITING_CLIENTS_MAX 4

/* Gives NULL and a list for freeaddrinfo(), or else the reason. */
static const char *look_up(const struct nk_endpoint *endpoint, struct addrinfo **addresses)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	int err = getaddrinfo(endpoint->host[0] ? endpoint->host : "127.0.0.1", endpoint->port, &hints, addresses);
	return err ? gai_strerror(err) : NULL;
}

static struct nk_stream tuned(int fd)
{
	const int on = 1;
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof(on));
	return (struct nk_stream){ .handle = fd, .is_socket = true };
}

static int connect_to(const struct addrinfo *address, uint64_t limit_us, struct nk_stream *stream)
{
	int fd = nk_unix_socket(address->ai_family);
	if (fd < 0)
		return errno;
	int cause = nk_cause_of(connect(fd, address->ai_addr, address->ai_addrlen));
	if (cause == EINPROGRESS || cause == EINTR) {
		socklen_t size = sizeof(cause);
		cause = nk_posix_wait(fd, POLLOUT, limit_us);
		if (!cause && getsockopt(fd, SOL_SOCKET, SO_ERROR, &cause, &size))
			cause = errno;
	}
	if (cause)
		close(fd);
	else
		*stream = tuned(fd);
	return cause;
}

int nk_socket_connect(const struct nk_endpoint *endpoint, uint64_t limit_us, struct nk_stream *stream,
		      const char **unknown_host)
{
	struct addrinfo *addresses;
	int cause = EHOSTUNREACH;
	*unknown_host = look_up(endpoint, &addresses);
	if (*unknown_host)
		return cause;
	for (const struct addrinfo *each = addresses; each && cause; each = each->ai_next)
		cause = connect_to(each, limit_us, stream);
	freeaddrinfo(addresses);
	return cause;
}

static int listen_at(const struct addrinfo *address, struct nk_stream *listener)
{
	const int on = 1;
	int fd = nk_unix_socket(address->ai_family);
	if (fd < 0)
		return errno;
	if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(fd, address->ai_addr, address->ai_addrlen) || listen(fd, WAITING_CLIENTS_MAX)) {
		int cause = errno;
		close(fd);
		return cause;
	}
	*listener = (struct nk_stream){ .handle = fd, .is_socket = true };
	return 0;
}

static int listen_at_any(const struct addrinfo *addresses, bool is_ipv4, struct nk_stream *listener)
{
	int cause = EADDRNOTAVAIL;
	for (const struct addrinfo *each = addresses; each && cause; each = each->ai_next)
		if ((each->ai_family == AF_INET) == is_ipv4)
			cause = listen_at(each, listener);
	return cause;
}

int nk_socket_listen(const struct nk_endpoint *endpoint, struct nk_stream *listener, const char **unknown_host)
{
	struct addrinfo *addresses;
	*unknown_host = look_up(endpoint, &addresses);
	if (*unknown_host)
		return EADDRNOTAVAIL;
	/* IPv4 comes first for a name that has both, as flashrom knows no other. */
	int cause = listen_at_any(addresses, true, listener);
	if (cause == EADDRNOTAVAIL)
		cause = listen_at_any(addresses, false, listener);
	freeaddrinfo(addresses);
	return cause;
}

bool nk_socket_address(const struct nk_stream *listener, struct nk_endpoint *endpoint)
{
	struct sockaddr_storage address;
	socklen_t size = sizeof(address);
	return getsockname((int)listener->handle, (struct sockaddr *)&address, &size) == 0 &&
	       getnameinfo((struct sockaddr *)&address, size, endpoint->host, sizeof(endpoint->host), endpoint->port,
			   sizeof(endpoint->port), NI_NUMERICHOST | NI_NUMERICSERV) == 0;
}

int nk_socket_accept(const struct nk_stream *listener, struct nk_stream *client)
{
	int fd = nk_unix_accept((int)listener->handle);
	if (fd < 0)
		return errno == EINTR || errno == ECONNABORTED ? EAGAIN : errno;
	*client = tuned(fd);
	return 0;
}
