/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A serial port, a pseudo-terminal or a socket as a stream of bytes with time limits. */
#ifndef NK_LIB_OS_STREAM_H
#define NK_LIB_OS_STREAM_H

#include "lib/os/os.h"

struct nk_stream {
	nk_handle handle; /* NK_NO_HANDLE while it is closed. */
	bool is_socket;
};

#define NK_CLOSED_STREAM ((struct nk_stream){ .handle = NK_NO_HANDLE })

/* Bytes to send and room to receive, and how much of each is used up. */
struct nk_traffic {
	const uint8_t *out;
	size_t out_length, sent;
	uint8_t *in;
	size_t in_length, received;
};

/* Wait for input or, on a listening socket, for a client. ETIMEDOUT after @limit_us. */
int nk_stream_wait(const struct nk_stream *stream, uint64_t limit_us);

/*
 * Move at least one byte in either direction, so that a full pipe one way never blocks the other.
 * ETIMEDOUT after @limit_us; EPIPE if the other end is gone.
 */
int nk_stream_move(const struct nk_stream *stream, struct nk_traffic *traffic, uint64_t limit_us);

void nk_stream_close(struct nk_stream *stream);

#endif
