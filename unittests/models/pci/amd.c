/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * AMD's SPI controllers, that of the SB600 family and SPI100, and the IMC. Settings, after NORKIT_MODEL_:
 *
 * PROTECT_ONCE  the ROM protection ranges have had their one write
 * LIVE_WINDOW   the memory window follows every change to the chip
 * TRIGGERS      which start a command on SPI100: 1 the SB600's registers, 2 those at 45h and 47h, 3 both
 * BYTE_FIFO     of a wider write, the FIFO takes only the first byte
 * IMC_DEAF      the IMC does not answer
 *
 * The report has the latest `clock_khz` and `bank`, the `imc_naps`, and whether `imc_asleep` at the end, and
 * the `wide_fifo_bytes` that came in writes of more than one.
 */
#include <string.h>
#include <sys/param.h>

#include "unittests/models/pci/board.h"

enum {
	LPC_IMC = 0x40,
	LPC_PROTECT = 0x50,
	LPC_RANGE2 = 0x6c,
	LPC_IMC_PORT = 0xa4
};
enum {
	OPCODE = 0x00,
	COUNTS = 0x01,
	ACTIONS = 0x02,
	RESTRICTED = 0x04,
	PORT = 0x0c,
	POINTER = 0x0d
};
enum {
	USE_SPI100 = 0x20,
	SPEEDS = 0x22,
	CODE = 0x45,
	TRIGGER = 0x47,
	TX = 0x48,
	RX = 0x4b,
	BUSY = 0x4f,
	FIFO = 0x80
};
#define RING_SIZE 8
#define FIFO_SIZE 71
#define MAILBOX_PORT 0x3e

static struct {
	bool is_spi100;
	uint8_t ring[RING_SIZE];
	unsigned pointer;
	unsigned commands;
	unsigned polls_left;
	bool hung;
} amd;

static struct {
	bool configuring, asleep;
	uint8_t index, device, mailbox_index;
	uint8_t mailbox[256];
} imc;

static void reset(void)
{
	amd.is_spi100 = board.controller == &spi100;
}

static void store_config(unsigned offset, uint8_t value)
{
	if (!within(offset, LPC_PROTECT, 16) || !SETTING("PROTECT_ONCE", 0))
		board.config[offset] = value;
}

static bool is_write_protected(uint32_t position)
{
	uint32_t address = position - (uint32_t)MIN(host_size(model_chip(0)), WINDOW_SIZE);
	for (unsigned i = 0; i < 4; i++) {
		uint32_t range = get_word(board.config + LPC_PROTECT + 4 * i);
		uint32_t base = range & (amd.is_spi100 ? 0xfffff000 : 0xfffff800);
		uint32_t unit = range & 0x100 ? 0x10000 : 0x1000;
		uint32_t last = amd.is_spi100 ? (range & 0xff) * unit + unit - 1 : (range & 0x7fc) << 8 | 0x3ff;
		if (range & (amd.is_spi100 ? 0x400 : 0x001) && address - base <= last)
			return true;
	}
	return false;
}

static bool is_restricted(uint8_t opcode)
{
	return (board.registers[ACTIONS] & 0xc0) != 0xc0 && opcode && memchr(board.registers + RESTRICTED, opcode, 8);
}

static unsigned clock_khz(void)
{
	static const unsigned speeds[16] = { 66666, 33333, 22222, 16666, 100000, 800 };
	bool new_speeds = amd.is_spi100 && board.registers[USE_SPI100] & 1;
	return speeds[new_speeds ? board.registers[SPEEDS] >> 4 : board.registers[POINTER] >> 4 & 3];
}

/* Returns the fault that strikes. */
static enum fault run(const uint8_t *out, size_t out_length, uint8_t *in, size_t in_length)
{
	if (amd.polls_left)
		model_violation("command %02Xh starts while another runs", out[0]);
	bool changes_chip = out_length >= 4 && !in_length;
	enum fault fault = changes_chip ? board_next_fault() : FAULT_NONE;
	amd.hung = fault == FAULT_HANG;
	amd.polls_left = amd.commands++ % 16 && !amd.hung ? 0 : 2;
	model_note("clock_khz", clock_khz());
	if (board.config[LPC_IMC] & 0x80 && !imc.asleep)
		model_violation("command %02Xh while the IMC fetches its code", out[0]);
	if (out[0] == 0xc5)
		model_note("bank", out[1]);
	if (out[0] == 0xb7)
		model_violation("command %02Xh changes how the running firmware's reads are understood", out[0]);
	if (is_restricted(out[0]) || (changes_chip && is_write_protected(out[1] << 16 | out[2] << 8 | out[3])))
		model_violation("command %02Xh is blocked", out[0]);
	else if (!amd.hung)
		host_command(model_chip(0), out, out_length, in, in_length);
	if (SETTING("LIVE_WINDOW", 0))
		board_refresh_window();
	return fault;
}

static void run_from_ring(void)
{
	unsigned sent = board.registers[COUNTS] & 15;
	unsigned received = board.registers[COUNTS] >> 4;
	uint8_t out[16] = { board.registers[OPCODE] };
	uint8_t in[16] = { 0 };
	if (sent > RING_SIZE)
		model_violation("%u bytes to send from a FIFO of 8", sent);
	for (unsigned i = 0; i < sent; i++)
		out[1 + i] = amd.ring[amd.pointer++ % RING_SIZE];
	run(out, 1 + sent, in, received);
	/* After an opcode alone, the last byte is clocked but never stored. */
	for (unsigned i = 0; i + !sent < received; i++)
		amd.ring[amd.pointer++ % RING_SIZE] = in[i];
}

static void run_from_fifo(unsigned opcode_register)
{
	unsigned sent = board.registers[TX];
	unsigned received = board.registers[RX];
	if (sent + received > FIFO_SIZE) {
		model_violation("%u bytes out and %u in do not fit the FIFO", sent, received);
		return;
	}
	uint8_t out[1 + FIFO_SIZE] = { board.registers[opcode_register] };
	memcpy(out + 1, board.registers + FIFO, sent);
	if (run(out, 1 + sent, board.registers + FIFO + sent, received) == FAULT_MEDDLE)
		board.registers[opcode_register] = 0x05;
}

static bool poll_busy(void)
{
	if (amd.polls_left && !amd.hung)
		amd.polls_left--;
	return amd.polls_left;
}

static uint8_t load(unsigned offset)
{
	uint8_t value = board.registers[offset];
	if (amd.polls_left && (offset == PORT || within(offset, FIFO, FIFO_SIZE)))
		model_violation("the FIFO is read during a command");
	switch (offset) {
	case ACTIONS:
		return value | poll_busy() | (amd.is_spi100 && is_restricted(board.registers[CODE]) ? 0x20 : 0);
	case PORT:
		return amd.ring[amd.pointer++ % RING_SIZE];
	case POINTER:
		return value | amd.pointer % RING_SIZE;
	case TRIGGER:
		/* flashrom does not wait for this bit, so a look at it ends the command. */
		amd.polls_left = amd.hung ? amd.polls_left : 0;
		return value;
	case BUSY:
		return value | (poll_busy() ? 0x80 : 0);
	default:
		return value;
	}
}

static void store(unsigned offset, uint8_t value)
{
	/* Once one of these two bits is cleared it stays so, and fixes the restricted commands. */
	uint8_t access = board.registers[ACTIONS] & 0xc0;
	if (offset == ACTIONS) {
		board.registers[ACTIONS] = (value & 0x0e) | (value & access);
		if (value & 0x10)
			amd.pointer = 0;
		if (value & 0x01 && !amd.is_spi100)
			run_from_ring();
		else if (value & 0x01 && SETTING("TRIGGERS", 3) & 1)
			run_from_fifo(OPCODE);
	} else if (offset == PORT) {
		amd.ring[amd.pointer++ % RING_SIZE] = value;
	} else if (offset == POINTER) {
		board.registers[POINTER] = value & 0xf8;
	} else if (offset == TRIGGER && amd.is_spi100) {
		if (value & 0x80 && SETTING("TRIGGERS", 3) & 2)
			run_from_fifo(CODE);
	} else if (within(offset, FIFO, FIFO_SIZE) && board.width > 1) {
		model_count("wide_fifo_bytes", 1);
		if (offset % board.width == 0 || !SETTING("BYTE_FIFO", 0))
			board.registers[offset] = value;
	} else if (!within(offset, RESTRICTED, 8) || access == 0xc0) {
		board.registers[offset] = value;
	}
}

static bool is_scratch(unsigned offset)
{
	return within(offset, FIFO, FIFO_SIZE);
}

static void show(uint8_t *window)
{
	size_t size;
	const uint8_t *memory = norkit_simulator_memory(model_simulator(model_chip(0)), &size);
	size_t decoded = 0x100000000 - ((get_word(board.config + LPC_RANGE2) & 0xffffULL) << 16);
	size_t bank = MIN(size, WINDOW_SIZE);
	size_t length = MIN(decoded, bank);
	memcpy(window + WINDOW_SIZE - length, memory + bank - length, length);
}

static uint16_t imc_port(void)
{
	return board.config[LPC_IMC_PORT] & 1 ? get_word(board.config + LPC_IMC_PORT) & 0xfffe : 0;
}

static uint8_t load_port(uint16_t port)
{
	if (imc_port() && port == MAILBOX_PORT + 1)
		return imc.mailbox[imc.mailbox_index];
	if (!imc.configuring || port != imc_port() + 1)
		return 0xff;
	if (imc.index == 0x07)
		return imc.device;
	if (imc.device != 9)
		return 0;
	return imc.index == 0x61 ? MAILBOX_PORT : imc.index == 0x30;
}

static void deliver_message(void)
{
	uint8_t request = imc.mailbox[0x83];
	if (SETTING("IMC_DEAF", 0))
		return;
	if (imc.mailbox[0x80] != 0x96 || (request != 0xb4 && request != 0xb5))
		model_violation("IMC function %02Xh with %02Xh", imc.mailbox[0x80], request);
	imc.asleep = request == 0xb4;
	imc.mailbox[0x82] = 0xfa;
	model_count("imc_naps", imc.asleep);
	model_note("imc_asleep", imc.asleep);
}

static void store_port(uint16_t port, uint8_t value)
{
	if (!imc_port())
		return;
	if (port == imc_port()) {
		imc.configuring = value == 0x5a || (imc.configuring && value != 0xa5);
		imc.index = value;
	} else if (port == imc_port() + 1 && imc.configuring && imc.index == 0x07) {
		imc.device = value;
	} else if (port == MAILBOX_PORT) {
		imc.mailbox_index = value;
	} else if (port == MAILBOX_PORT + 1) {
		imc.mailbox[imc.mailbox_index] = value;
		if (imc.mailbox_index == 0x80)
			deliver_message();
	}
}

#define CONTROLLER(text)                                                                                      \
	{                                                                                                     \
		.name = (text), .reset = reset, .load = load, .store = store, .is_scratch = is_scratch,       \
		.store_config = store_config, .show = show, .load_port = load_port, .store_port = store_port, \
	}

const struct controller sb600 = CONTROLLER("sb600");
const struct controller spi100 = CONTROLLER("spi100");
