/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Packing commands and delays into the messages that spidev takes. */
#ifndef NK_PROGRAMMERS_LINUX_SPI_MESSAGE_H
#define NK_PROGRAMMERS_LINUX_SPI_MESSAGE_H

#include <linux/spi/spidev.h>

#include <norkit/programmer.h>

/*
 * spidev copies a message through two buffers of `bufsiz` bytes, one for each direction, and
 * rounds every transfer up to the processor's DMA alignment. It does not tell what that is; this
 * is arm64's, the largest.
 */
#define NK_SPIDEV_ALIGNMENT 128

/* Opcode, address and data can each need a transfer, when their lanes differ. */
#define NK_SPIDEV_SENDS_MAX 3

/* A delay in a message holds the whole bus, and some kernels and drivers spin through it. */
#define NK_SPIDEV_DELAY_MAX_US 1000

/* The request's code holds the size of the transfers, in 13 bits on some processors. */
#define NK_SPIDEV_TRANSFERS_MAX 255

struct nk_spidev_message {
	int file;
	uint32_t clock_hz;
	bool joins_commands; /* The controller deselects the chip within a message. */
	bool joins_delays;
	size_t room;  /* In each of the kernel's buffers. */
	uint8_t *out; /* `room` bytes, for all that the message sends. */

	struct spi_ioc_transfer transfers[NK_SPIDEV_TRANSFERS_MAX];
	size_t count;
	size_t out_length;
	size_t out_cost; /* What the kernel may count against `room`. */
	size_t in_cost;
};

/* Run a batch in as few messages as will hold it. Returns 0, or the errno of the one that failed. */
int nk_spidev_run(struct nk_spidev_message *message, const struct norkit_spi_op *ops, size_t count);

#endif
