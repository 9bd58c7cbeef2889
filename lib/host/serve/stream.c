/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/serve/stream.h"

/* The kernel's terminal structures, unlike the C library's, take any baud rate. */
#include <asm/termbits.h>
#include <errno.h>
#include <limits.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <norkit/programmer.h>

#include "lib/core/util.h"

#ifdef TCGETS2
typedef struct termios2 line_settings;
#define GET_LINE TCGETS2
#define SET_LINE TCSETS2
#else
typedef struct termios line_settings;
#define GET_LINE TCGETS
#define SET_LINE TCSETS
#endif

static int wait_until(struct pollfd *watch, uint64_t deadline_us)
{
	for (;;) {
		uint64_t now = norkit_now_us();
		uint64_t left_ms = now < deadline_us ? (deadline_us - now + 999) / 1000 : 0;
		int ready = poll(watch, 1, (int)nk_min(left_ms, INT_MAX));
		if (ready >= 0)
			return ready ? 0 : ETIMEDOUT;
		if (errno != EINTR)
			return errno;
	}
}

int nk_stream_wait(int fd, short events, uint64_t limit_us)
{
	struct pollfd watch = { .fd = fd, .events = events };
	return wait_until(&watch, norkit_now_us() + limit_us);
}

/* Count the result of a read or a write. EAGAIN means that nothing moved. */
static int account(ssize_t moved, size_t *total)
{
	if (moved > 0) {
		*total += (size_t)moved;
		return 0;
	}
	if (moved == 0 || errno == EIO || errno == ECONNRESET || errno == ENXIO || errno == ENODEV)
		return EPIPE;
	return errno == EINTR ? EAGAIN : errno;
}

static int send_some(const struct nk_stream *stream, struct nk_traffic *traffic)
{
	size_t length = traffic->out_length - traffic->sent;
	if (!length)
		return EAGAIN;
	const uint8_t *bytes = traffic->out + traffic->sent;
	return account(stream->is_socket ? send(stream->fd, bytes, length, MSG_NOSIGNAL) :
					   write(stream->fd, bytes, length),
		       &traffic->sent);
}

int nk_stream_move(const struct nk_stream *stream, struct nk_traffic *traffic, uint64_t limit_us)
{
	size_t room = traffic->in_length - traffic->received;
	struct pollfd watch = {
		.fd = stream->fd,
		.events = (room ? POLLIN : 0) | (traffic->sent < traffic->out_length ? POLLOUT : 0),
	};
	uint64_t deadline = norkit_now_us() + limit_us;
	do {
		int err = send_some(stream, traffic);
		if (err != EAGAIN)
			return err;
		err = wait_until(&watch, deadline);
		if (err)
			return err;
		if (watch.revents & POLLIN) {
			err = account(read(stream->fd, traffic->in + traffic->received, room), &traffic->received);
			if (err != EAGAIN)
				return err;
		} else if (!(watch.revents & POLLOUT) || watch.revents & POLLHUP) {
			return EPIPE;
		}
	} while (norkit_now_us() <= deadline);
	return ETIMEDOUT;
}

int nk_stream_make_raw(int fd, uint32_t baud)
{
	line_settings line;
	if (ioctl(fd, GET_LINE, &line))
		return errno;
	line.c_iflag = 0;
	line.c_oflag = 0;
	line.c_lflag = 0;
	line.c_cflag = (line.c_cflag & ~(tcflag_t)(CSIZE | PARENB | CSTOPB | CRTSCTS)) | CS8 | CLOCAL | CREAD;
	line.c_cc[VMIN] = 1;
	line.c_cc[VTIME] = 0;
	if (baud) {
		line.c_cflag = (line.c_cflag & ~(tcflag_t)(CBAUD | CIBAUD)) | BOTHER;
		line.c_ispeed = baud;
		line.c_ospeed = baud;
	}
	return ioctl(fd, SET_LINE, &line) || ioctl(fd, TCFLSH, TCIFLUSH) ? errno : 0;
}

void nk_stream_tune_socket(int fd)
{
	const int on = 1;
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof(on));
}

bool nk_endpoint_parse(const char *text, struct nk_endpoint *endpoint)
{
	const char *colon = strrchr(text, ':');
	const char *port = colon ? colon + 1 : text;
	size_t digits = strspn(port, "0123456789");
	if (!digits || port[digits] || digits >= sizeof(endpoint->port) || strtoul(port, NULL, 10) > UINT16_MAX)
		return false;

	size_t host_length = colon ? (size_t)(colon - text) : 0;
	if (host_length >= 2 && text[0] == '[' && colon[-1] == ']') {
		text++;
		host_length -= 2;
	}
	if (host_length >= sizeof(endpoint->host))
		return false;
	snprintf(endpoint->host, sizeof(endpoint->host), "%.*s", (int)host_length, text);
	snprintf(endpoint->port, sizeof(endpoint->port), "%s", port);
	return true;
}

const char *nk_endpoint_resolve(const struct nk_endpoint *endpoint, struct addrinfo **addresses)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	int err = getaddrinfo(endpoint->host[0] ? endpoint->host : "127.0.0.1", endpoint->port, &hints, addresses);
	return err ? gai_strerror(err) : NULL;
}
