/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a server's clients come from, and the I/O with them. */
#include <norkit/serve.h>

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include <norkit/simulator.h>

#include "lib/core/flags.h"
#include "lib/core/util.h"
#include "lib/host/serve/session.h"
#include "lib/host/serve/stream.h"

#define CANCEL_CHECK_US 100000

/*
 * For a TCP client that stops inside a command, or does not take its answers. One on a terminal cannot
 * be cut off, and if it woke up, the rest of its data would be taken for commands.
 */
#define STALL_LIMIT_US 10000000

#define FIRST_POLL_SKIP_US 500
#define POLL_SKIP_DOUBLINGS 8

struct norkit_server {
	struct norkit_context *context;
	struct norkit_simulator *simulator; /* NULL in front of real hardware. */
	unsigned flags;
	int fd;		   /* The listening socket, or the master side of the pseudo-terminal. */
	char terminal[64]; /* Empty for a socket. */
	int held_terminal; /* Open between clients, or the master would report a hang-up all the time. */
	char spec[NK_HOST_MAX + 32];
	struct nk_session session;
};

static int new_server(struct norkit_programmer *programmer, unsigned flags, struct norkit_server **server)
{
	struct norkit_context *context = programmer->context;
	int err = nk_check_flags(context, flags, NORKIT_SERVE_READ_ONLY | NORKIT_SERVE_ONCE);
	if (err)
		return err;
	if (programmer->opaque.size)
		return nk_fail(context, NORKIT_ERR_UNSUPPORTED,
			       "%s drives its chip itself, so it has no SPI commands to offer over serprog",
			       programmer->backend->name);
	struct norkit_server *made = calloc(1, sizeof(*made));
	if (!made)
		return nk_out_of_memory(context);
	made->context = context;
	made->flags = flags;
	made->fd = -1;
	made->held_terminal = -1;
	made->session.programmer = programmer;
	made->session.read_only = flags & NORKIT_SERVE_READ_ONLY;
	if (norkit_simulator_get(programmer, &made->simulator))
		made->simulator = NULL;
	*server = made;
	return NORKIT_OK;
}

static int hand_over(struct norkit_server *made, int error, struct norkit_server **server)
{
	if (error)
		norkit_server_free(made);
	else
		*server = made;
	return error;
}

static int listen_at(struct norkit_server *server, const struct addrinfo *address)
{
	const int on = 1;
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return errno;
	if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(fd, address->ai_addr, address->ai_addrlen) || listen(fd, 4)) {
		int cause = errno;
		close(fd);
		return cause;
	}
	server->fd = fd;
	return 0;
}

static int describe_socket(struct norkit_server *server)
{
	struct sockaddr_storage address;
	socklen_t size = sizeof(address);
	struct nk_endpoint bound;
	if (getsockname(server->fd, (struct sockaddr *)&address, &size) ||
	    getnameinfo((struct sockaddr *)&address, size, bound.host, sizeof(bound.host), bound.port,
			sizeof(bound.port), NI_NUMERICHOST | NI_NUMERICSERV))
		return nk_fail(server->context, NORKIT_ERR_IO, "cannot tell which port the server listens on");

	bool brackets = strchr(bound.host, ':');
	snprintf(server->spec, sizeof(server->spec), "serprog:ip=%s%s%s:%s", brackets ? "[" : "", bound.host,
		 brackets ? "]" : "", bound.port);
	if (strncmp(bound.host, "127.", 4) != 0 && strcmp(bound.host, "::1") != 0)
		nk_log(server->context, NORKIT_LOG_WARNING,
		       "Warning: serprog has no authentication: whoever reaches this port can %s the chip.",
		       server->session.read_only ? "read" : "read and rewrite");
	return NORKIT_OK;
}

static int open_socket(struct norkit_server *server, const char *address)
{
	struct nk_endpoint endpoint;
	if (!nk_endpoint_parse(address, &endpoint))
		return nk_fail(server->context, NORKIT_ERR_ARGUMENT,
			       "\"%s\" is not [HOST:]PORT, such as 4000 or 127.0.0.1:4000", address);
	struct addrinfo *addresses;
	const char *reason = nk_endpoint_resolve(&endpoint, &addresses);
	if (reason)
		return nk_fail(server->context, NORKIT_ERR_ARGUMENT, "cannot find the host %s: %s", endpoint.host,
			       reason);

	/* IPv4 comes first for a name that has both, as flashrom knows no other. */
	int cause = EADDRNOTAVAIL;
	for (int ipv4 = 1; ipv4 >= 0 && cause == EADDRNOTAVAIL; ipv4--)
		for (const struct addrinfo *each = addresses; each && cause; each = each->ai_next)
			if ((each->ai_family == AF_INET) == ipv4)
				cause = listen_at(server, each);
	freeaddrinfo(addresses);

	if (cause == EADDRINUSE)
		return nk_fail(server->context, NORKIT_ERR_IN_USE,
			       "port %s is in use; choose another, or 0 for any free one", endpoint.port);
	if (cause)
		return nk_fail(server->context, cause == EACCES ? NORKIT_ERR_PERMISSION : NORKIT_ERR_IO,
			       "cannot listen at %s: %s", address, strerror(cause));
	return describe_socket(server);
}

int norkit_server_listen(struct norkit_programmer *programmer, const char *address, unsigned flags,
			 struct norkit_server **server)
{
	struct norkit_server *made;
	int err = new_server(programmer, flags, &made);
	return err ? err : hand_over(made, open_socket(made, address), server);
}

/* This also drops what is left of the previous client's commands and answers. */
static int hold_terminal(struct norkit_server *server)
{
	if (server->held_terminal >= 0)
		return NORKIT_OK;
	tcflush(server->fd, TCIFLUSH);
	server->held_terminal = open(server->terminal, O_RDWR | O_NOCTTY | O_CLOEXEC);
	int cause = server->held_terminal < 0 ? errno : nk_stream_make_raw(server->held_terminal, 0);
	if (cause)
		return nk_fail(server->context, NORKIT_ERR_IO, "cannot set up %s: %s", server->terminal,
			       strerror(cause));
	return NORKIT_OK;
}

static int open_terminal(struct norkit_server *server)
{
	server->fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (server->fd < 0 || grantpt(server->fd) || unlockpt(server->fd) ||
	    ptsname_r(server->fd, server->terminal, sizeof(server->terminal)))
		return nk_fail(server->context, NORKIT_ERR_IO, "cannot make a pseudo-terminal: %s", strerror(errno));
	snprintf(server->spec, sizeof(server->spec), "serprog:dev=%s", server->terminal);
	return hold_terminal(server);
}

int norkit_server_pty(struct norkit_programmer *programmer, unsigned flags, struct norkit_server **server)
{
	struct norkit_server *made;
	int err = new_server(programmer, flags, &made);
	return err ? err : hand_over(made, open_terminal(made), server);
}

const char *norkit_server_spec(const struct norkit_server *server)
{
	return server->spec;
}

/* The stream's descriptor stays -1 if nobody came for a while. */
static int admit_client(struct norkit_server *server, struct nk_stream *client)
{
	*client = (struct nk_stream){ .fd = -1, .is_socket = !server->terminal[0] };
	int err = client->is_socket ? NORKIT_OK : hold_terminal(server);
	if (err)
		return err;

	int cause = nk_stream_wait(server->fd, POLLIN, CANCEL_CHECK_US);
	if (!cause && client->is_socket) {
		client->fd = accept4(server->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
		if (client->fd < 0)
			cause = errno;
		else
			nk_stream_tune_socket(client->fd);
	} else if (!cause) {
		close(server->held_terminal);
		server->held_terminal = -1;
		client->fd = server->fd;
	}
	if (!cause || cause == ETIMEDOUT || cause == EAGAIN || cause == EINTR || cause == ECONNABORTED)
		return NORKIT_OK;
	return nk_fail(server->context, NORKIT_ERR_IO, "cannot accept a client: %s", strerror(cause));
}

/*
 * A simulated chip's clock stands still unless it is moved. A client that sleeps by itself must find
 * that time has passed, and one that polls should not need thousands of round trips for each erase.
 */
static void let_time_pass(struct norkit_server *server, uint64_t idle_us, bool polled)
{
	if (!server->simulator)
		return;
	if (polled)
		idle_us += (uint64_t)FIRST_POLL_SKIP_US << nk_min(server->session.polls - 1, POLL_SKIP_DOUBLINGS);
	norkit_simulator_advance(server->simulator, idle_us * 1000);
}

/* Send all the answers or, if there are none, wait for input. False when the client is done for. */
static bool talk(struct norkit_server *server, const struct nk_stream *client)
{
	struct nk_session *session = &server->session;
	struct nk_traffic traffic = {
		.out = session->output,
		.out_length = session->output_length,
		.in = session->input,
		.in_length = sizeof(session->input),
		.received = session->input_length,
	};
	bool client_owes = client->is_socket && (traffic.out_length || nk_session_in_command(session));
	uint64_t silent_us = 0;
	int cause;
	do {
		cause = nk_stream_move(client, &traffic, CANCEL_CHECK_US);
		silent_us = cause == ETIMEDOUT ? silent_us + CANCEL_CHECK_US : 0;
		if (client_owes && silent_us >= STALL_LIMIT_US) {
			nk_log(server->context, NORKIT_LOG_WARNING,
			       "Warning: dropped a client that stalled in the middle of a command.");
			return false;
		}
		if ((cause && cause != ETIMEDOUT) || nk_check_cancel(server->context))
			return false;
	} while (cause || traffic.sent < traffic.out_length);
	session->input_length = traffic.received;
	session->output_length = 0;
	return true;
}

static int serve_client(struct norkit_server *server, const struct nk_stream *client, uint64_t *idle_since)
{
	struct nk_session *session = &server->session;
	nk_log(server->context, NORKIT_LOG_VERBOSE, "A client has connected.");
	bool polled = false;
	while (talk(server, client)) {
		let_time_pass(server, norkit_now_us() - *idle_since, polled);
		unsigned polls = session->polls;
		while (nk_session_step(session) && !session->output_length)
			continue;
		/* A client that has not yet spoken to the chip is timing our delays, which a simulator would skip. */
		if (server->simulator && session->opening_delay_us)
			norkit_sleep_us((uint32_t)session->opening_delay_us);
		polled = session->polls && session->polls != polls;
		*idle_since = norkit_now_us();
	}
	int err = nk_session_end(session);
	if (client->is_socket)
		close(client->fd);
	nk_log(server->context, NORKIT_LOG_VERBOSE, "The client has left.");
	return err;
}

int norkit_server_run(struct norkit_server *server)
{
	uint64_t idle_since = norkit_now_us();
	while (!nk_check_cancel(server->context)) {
		struct nk_stream client;
		int err = admit_client(server, &client);
		if (err)
			return err;
		if (client.fd < 0)
			continue;
		err = serve_client(server, &client, &idle_since);
		if (err || server->flags & NORKIT_SERVE_ONCE)
			return err;
	}
	return NORKIT_OK;
}

void norkit_server_free(struct norkit_server *server)
{
	if (!server)
		return;
	if (server->held_terminal >= 0)
		close(server->held_terminal);
	if (server->fd >= 0)
		close(server->fd);
	free(server);
}
