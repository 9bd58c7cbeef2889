/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands on AMD's controllers. All after the opcode goes through a FIFO, and the answer lands behind it. */
#include <string.h>

#include "programmers/pci/amd.h"

#define BUSY NK_BIT(31)
#define ILLEGAL_ACCESS NK_BIT(21)
#define BUSY_LIMIT_US 1000000

/* The SB600 family: a ring of eight bytes behind one port. The first three are bytes of SPI_CONTROL0. */
#define RING_OPCODE 0x00
#define RING_COUNTS 0x01
#define RING_ACTIONS 0x02
#define RING_EXECUTE NK_BIT(0)
#define RING_REWIND NK_BIT(4)
#define RING_PORT SPI_CONTROL1
#define RING_POINTER 0x0d
#define RING_SIZE 8

/* Opcode and trigger are known to work at these places from Zen on, and at the ring's places before. */
#define SPI100_OPCODE 0x45
#define SPI100_TRIGGER 0x47
#define SPI100_EXECUTE NK_BIT(7)
#define SPI100_SEND_COUNT 0x48
#define SPI100_RECEIVE_COUNT 0x4b
#define SPI100_STATUS 0x4c
#define SPI100_FIFO 0x80
#define SPI100_FIFO_SIZE 70
#define SPI100_SEND_MAX (4 + 64)

void nk_amd_fifo_limits(const struct nk_amd *amd, struct norkit_limits *limits)
{
	bool ring = amd->generation < NK_YANGTZE;
	limits->max_out = 1 + (ring ? RING_SIZE : SPI100_SEND_MAX);
	limits->max_in = ring ? RING_SIZE : 64;
	limits->max_total = ring ? 0 : 1 + SPI100_FIFO_SIZE;
}

static int await_idle(const struct nk_amd *amd)
{
	unsigned status = amd->generation >= NK_ZEN ? SPI100_STATUS : SPI_CONTROL0;
	uint32_t busy = BUSY;
	/* The SB600 has no busy bit, only one that stays set while it executes. */
	if (amd->generation == NK_SB600)
		busy = SPI_CONTROL0_EXECUTE;
	else if (amd->generation < NK_ZEN)
		busy |= SPI_CONTROL0_EXECUTE;
	if (nk_register_await(&amd->spi, status, busy, 0, BUSY_LIMIT_US))
		return NORKIT_OK;
	return norkit_programmer_fail(amd->programmer, NORKIT_ERR_TIMEOUT, "the chipset's SPI controller stays busy");
}

static unsigned opcode_register(const struct nk_amd *amd)
{
	return amd->generation >= NK_ZEN ? SPI100_OPCODE : RING_OPCODE;
}

/* Two patterns, so that what an earlier run left in the FIFO cannot pass. */
static bool takes_words(const struct nk_amd *amd)
{
	uint8_t pattern[SPI100_SEND_MAX];
	for (unsigned round = 0; round < 2; round++) {
		for (unsigned i = 0; i < sizeof(pattern); i++)
			pattern[i] = (uint8_t)(round ? ~i : i);
		nk_buffer_write(&amd->spi, SPI100_FIFO, pattern, sizeof(pattern));
		for (unsigned i = 0; i < sizeof(pattern); i++)
			if (nk_register_read(&amd->spi, SPI100_FIFO + i, 1) != pattern[i])
				return false;
	}
	return true;
}

int nk_amd_fifo_try_words(struct nk_amd *amd)
{
	if (amd->generation < NK_MENDOCINO)
		return NORKIT_OK;
	enum norkit_shortcut_state state = NORKIT_SHORTCUT_OFF;
	if (!norkit_programmer_is_plain(amd->programmer)) {
		int err = await_idle(amd);
		if (err)
			return err;
		amd->writes_words = takes_words(amd);
		state = amd->writes_words ? NORKIT_SHORTCUT_PROVED : NORKIT_SHORTCUT_FAILED;
	}
	norkit_programmer_set_shortcut(amd->programmer, "word writes to the FIFO", state);
	return NORKIT_OK;
}

int nk_amd_fifo_begin(struct nk_amd *amd)
{
	int err = await_idle(amd);
	if (err)
		return err;
	if (amd->generation < NK_YANGTZE) {
		nk_undo_keep(&amd->undo, &amd->spi, RING_OPCODE, 2, UINT16_MAX);
	} else {
		nk_undo_keep(&amd->undo, &amd->spi, opcode_register(amd), 1, UINT8_MAX);
		nk_undo_keep(&amd->undo, &amd->spi, SPI100_SEND_COUNT, 1, UINT8_MAX);
		nk_undo_keep(&amd->undo, &amd->spi, SPI100_RECEIVE_COUNT, 1, UINT8_MAX);
	}
	return NORKIT_OK;
}

static int fail_disturbed(const struct nk_amd *amd, uint8_t opcode)
{
	return norkit_programmer_fail(
		amd->programmer, NORKIT_ERR_IN_USE,
		"something else used the SPI controller during command %02Xh; stop IPMI, fwupd and "
		"whatever else reaches the flash",
		opcode);
}

static void act(const struct nk_amd *amd, uint32_t action)
{
	nk_register_write(&amd->spi, RING_ACTIONS, 1, nk_register_read(&amd->spi, RING_ACTIONS, 1) | action);
}

static bool points_at(const struct nk_amd *amd, size_t count)
{
	return nk_register_read(&amd->spi, RING_POINTER, 1) % RING_SIZE == count % RING_SIZE;
}

static int run_in_ring(const struct nk_amd *amd, const struct norkit_spi_op *op, const uint8_t *out, size_t sent)
{
	/* When only an opcode is sent, the controller drops the last byte that it receives. */
	size_t received = op->in_length + (op->in_length && !sent);
	nk_register_write(&amd->spi, RING_OPCODE, 1, op->opcode);
	nk_register_write(&amd->spi, RING_COUNTS, 1, (uint32_t)(received << 4 | sent));
	act(amd, RING_REWIND);
	for (size_t i = 0; i < sent; i++)
		nk_register_write(&amd->spi, RING_PORT, 1, out[i]);
	if (!points_at(amd, sent))
		return fail_disturbed(amd, op->opcode);

	act(amd, RING_REWIND);
	act(amd, RING_EXECUTE);
	int err = await_idle(amd);
	if (err || !op->in_length)
		return err;

	act(amd, RING_REWIND);
	for (size_t i = 0; i < sent; i++)
		nk_register_read(&amd->spi, RING_PORT, 1);
	for (size_t i = 0; i < op->in_length; i++)
		op->in[i] = (uint8_t)nk_register_read(&amd->spi, RING_PORT, 1);
	if (!points_at(amd, sent + op->in_length))
		return fail_disturbed(amd, op->opcode);
	return NORKIT_OK;
}

static int run_in_spi100(const struct nk_amd *amd, const struct norkit_spi_op *op, const uint8_t *out, size_t sent)
{
	nk_register_write(&amd->spi, opcode_register(amd), 1, op->opcode);
	nk_register_write(&amd->spi, SPI100_SEND_COUNT, 1, (uint32_t)sent);
	nk_register_write(&amd->spi, SPI100_RECEIVE_COUNT, 1, (uint32_t)op->in_length);
	if (amd->writes_words)
		nk_buffer_write(&amd->spi, SPI100_FIFO, out, sent);
	else
		for (unsigned i = 0; i < sent; i++)
			nk_register_write(&amd->spi, SPI100_FIFO + i, 1, out[i]);
	if (amd->generation < NK_ZEN)
		act(amd, RING_EXECUTE);
	else if (nk_register_read(&amd->spi, SPI_CONTROL0, 4) & ILLEGAL_ACCESS)
		return norkit_programmer_fail(amd->programmer, NORKIT_ERR_PROTECTED,
					      "the firmware has made the chipset refuse command %02Xh", op->opcode);
	else
		nk_register_write(&amd->spi, SPI100_TRIGGER, 1, SPI100_EXECUTE);
	int err = await_idle(amd);
	if (err)
		return err;

	unsigned answer = SPI100_FIFO + (unsigned)sent;
	if (amd->generation >= NK_ZEN)
		nk_buffer_read(&amd->spi, answer, op->in, op->in_length);
	else
		for (unsigned i = 0; i < op->in_length; i++)
			op->in[i] = (uint8_t)nk_register_read(&amd->spi, answer + i, 1);
	/* Firmware that stores a variable from an SMI uses the same registers. */
	if (nk_register_read(&amd->spi, opcode_register(amd), 1) != op->opcode)
		return fail_disturbed(amd, op->opcode);
	return NORKIT_OK;
}

static int run_command(const struct nk_amd *amd, const struct norkit_spi_op *op)
{
	uint8_t bytes[NORKIT_SPI_HEADER_MAX + SPI100_FIFO_SIZE];
	size_t header_length = norkit_spi_header(op, bytes);
	if (op->out_length)
		memcpy(bytes + header_length, op->out, op->out_length);
	size_t sent = header_length - 1 + op->out_length;
	int err = await_idle(amd);
	if (err)
		return err;
	if (amd->generation < NK_YANGTZE)
		return run_in_ring(amd, op, bytes + 1, sent);
	return run_in_spi100(amd, op, bytes + 1, sent);
}

int nk_amd_fifo_batch(void *state, const struct norkit_spi_op *ops, size_t count)
{
	int err = NORKIT_OK;
	for (size_t i = 0; !err && i < count; i++) {
		if (ops[i].kind == NORKIT_OP_DELAY)
			norkit_sleep_us(ops[i].delay_us);
		else
			err = run_command(state, &ops[i]);
	}
	return err;
}
