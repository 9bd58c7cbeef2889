/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A terminal or a socket as a byte stream with time limits. The server and the serial back ends share it. */
#ifndef NK_LIB_HOST_SERVE_STREAM_H
#define NK_LIB_HOST_SERVE_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NK_HOST_MAX 256

struct addrinfo;

struct nk_stream {
	int fd; /* Non-blocking. */
	bool is_socket;
};

/* Bytes to send and room to receive, and how much of each is used up. */
struct nk_traffic {
	const uint8_t *out;
	size_t out_length, sent;
	uint8_t *in;
	size_t in_length, received;
};

struct nk_endpoint {
	char host[NK_HOST_MAX]; /* Empty if none was given. */
	char port[6];
};

/* Wait for poll() @events. Like the next two it returns 0 or an errno value, such as ETIMEDOUT. */
int nk_stream_wait(int fd, short events, uint64_t limit_us);

/*
 * Move at least one byte in either direction, so that a full pipe one way never blocks the other.
 * EPIPE means that the other end is gone.
 */
int nk_stream_move(const struct nk_stream *stream, struct nk_traffic *traffic, uint64_t limit_us);

/* Make a terminal carry 8-bit data untouched, at any rate; 0 keeps its rate. Unread input is dropped. */
int nk_stream_make_raw(int fd, uint32_t baud);

/* Set a connected socket up for small messages that must leave at once. */
void nk_stream_tune_socket(int fd);

/* Split `[HOST:]PORT`, where an IPv6 host is in brackets. */
bool nk_endpoint_parse(const char *text, struct nk_endpoint *endpoint);

/* Returns NULL and a list for freeaddrinfo(), or else the reason. No host means IPv4 loopback. */
const char *nk_endpoint_resolve(const struct nk_endpoint *endpoint, struct addrinfo **addresses);

#endif
