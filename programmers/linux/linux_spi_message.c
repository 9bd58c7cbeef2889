/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "programmers/linux/linux_spi_message.h"

#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>

/* A sleep lasts at least the timer slack of 50 us, which is several times a byte's programming time. */
#define SPIN_MAX_US 20

/* Bytes that go out on the same lanes. */
struct phase {
	size_t length;
	uint8_t lanes;
};

static size_t cost_of(size_t length)
{
	return roundup(length, NK_SPIDEV_ALIGNMENT);
}

static int send_message(struct nk_spidev_message *message)
{
	size_t count = message->count;
	if (!count)
		return 0;
	message->count = message->out_length = message->out_cost = message->in_cost = 0;
	/* On the last transfer this flag means the opposite: to keep the chip selected. */
	message->transfers[count - 1].cs_change = 0;
	/* A failed message is never sent again, since a part of it may have reached the chip. */
	unsigned long request = _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, count * sizeof(message->transfers[0]));
	return ioctl(message->file, request, message->transfers) < 0 ? errno : 0;
}

static size_t split_by_lanes(const struct norkit_spi_op *op, size_t header_length, struct phase *phases)
{
	const struct phase parts[NK_SPIDEV_SENDS_MAX] = {
		{ 1, 1 },
		{ header_length - 1, MAX(op->address_lanes, 1) },
		{ op->out_length, MAX(op->data_lanes, 1) },
	};
	size_t count = 0;
	for (size_t i = 0; i < NK_SPIDEV_SENDS_MAX; i++) {
		if (count && phases[count - 1].lanes == parts[i].lanes)
			phases[count - 1].length += parts[i].length;
		else if (parts[i].length)
			phases[count++] = parts[i];
	}
	return count;
}

static struct spi_ioc_transfer *add_transfer(struct nk_spidev_message *message, size_t length)
{
	struct spi_ioc_transfer *transfer = &message->transfers[message->count++];
	*transfer = (struct spi_ioc_transfer){ .len = length, .speed_hz = message->clock_hz, .bits_per_word = 8 };
	return transfer;
}

static int add_command(struct nk_spidev_message *message, const struct norkit_spi_op *op)
{
	uint8_t header[NORKIT_SPI_HEADER_MAX];
	size_t header_length = norkit_spi_header(op, header);
	struct phase phases[NK_SPIDEV_SENDS_MAX];
	size_t phase_count = split_by_lanes(op, header_length, phases);
	size_t out_cost = 0;
	for (size_t i = 0; i < phase_count; i++)
		out_cost += cost_of(phases[i].length);

	/* The limits that the programmer declares make any one command fit an empty message. */
	if (!message->joins_commands || message->count + phase_count + 1 > NK_SPIDEV_TRANSFERS_MAX ||
	    message->out_cost + out_cost > message->room || message->in_cost + cost_of(op->in_length) > message->room) {
		int cause = send_message(message);
		if (cause)
			return cause;
	}
	message->out_cost += out_cost;
	message->in_cost += cost_of(op->in_length);

	memcpy(message->out + message->out_length, header, header_length);
	if (op->out_length)
		memcpy(message->out + message->out_length + header_length, op->out, op->out_length);
	for (size_t i = 0; i < phase_count; i++) {
		struct spi_ioc_transfer *transfer = add_transfer(message, phases[i].length);
		transfer->tx_buf = (uintptr_t)(message->out + message->out_length);
		transfer->tx_nbits = phases[i].lanes;
		message->out_length += phases[i].length;
	}
	if (op->in_length) {
		struct spi_ioc_transfer *transfer = add_transfer(message, op->in_length);
		transfer->rx_buf = (uintptr_t)op->in;
		transfer->rx_nbits = MAX(op->data_lanes, 1);
	}
	message->transfers[message->count - 1].cs_change = 1;
	return 0;
}

/*
 * The kernel delays before it deselects the chip, but a program, an erase or a wake-up starts only
 * then. So a delay can join a message only behind a command that merely reads a register.
 */
static bool reads_register(const struct norkit_spi_op *op)
{
	return op->kind == NORKIT_OP_COMMAND && !op->address_bytes && !op->dummy_cycles && !op->out_length &&
	       op->in_length == 1;
}

static void wait_here(uint32_t microseconds)
{
	if (microseconds > SPIN_MAX_US) {
		norkit_sleep_us(microseconds);
		return;
	}
	for (uint64_t end = norkit_now_us() + microseconds; norkit_now_us() <= end;)
		continue;
}

int nk_spidev_run(struct nk_spidev_message *message, const struct norkit_spi_op *ops, size_t count)
{
	int cause = 0;
	for (size_t i = 0; !cause && i < count; i++) {
		if (ops[i].kind == NORKIT_OP_COMMAND) {
			cause = add_command(message, &ops[i]);
		} else if (message->joins_delays && i && reads_register(&ops[i - 1]) &&
			   ops[i].delay_us <= NK_SPIDEV_DELAY_MAX_US) {
			message->transfers[message->count - 1].delay_usecs = ops[i].delay_us;
		} else {
			cause = send_message(message);
			if (!cause)
				wait_here(ops[i].delay_us);
		}
	}
	if (cause)
		return cause;
	return send_message(message);
}
