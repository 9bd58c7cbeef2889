/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The flash access register of Intel's network cards. Settings, each after NORKIT_MODEL_:
 *
 * NO_GRANT         the card's firmware keeps the lines
 * SETTLE_NS        how long after the clock falls the chip's bit can be read; register accesses take no time
 * NO_WRITE_ENABLE  the card has no flash write enable, like the I210
 */
#include "unittests/models/pci/board.h"

enum {
	EEC = 0x10,
	FLA = 0x1c
};
enum {
	SCK = 0x01,
	CE = 0x02,
	SI = 0x04,
	SO = 0x08,
	REQ = 0x10,
	GNT = 0x20,
	LOCKED = 0x40,
	ABORT = 0x80
};
#define CLOCK_HZ 500000

static struct {
	bool selected, granted, output, earlier_output;
	uint64_t fell_ns;
	unsigned bits; /* Clocked since the chip was selected. */
	uint8_t opcode, to_chip, from_chip;
	unsigned polls;
} lines;

static void reset(void)
{
	lines.output = true;
}

/*
 * The simulator takes whole bytes, but the host sees the first bit of an answer before it has sent
 * the last of that byte. So the model has to know after how many bytes a command starts to answer.
 */
static bool is_answering(void)
{
	static const uint8_t answers_after[256] = {
		[0x03] = 4, [0x05] = 1, [0x0b] = 5, [0x15] = 1, [0x2b] = 1, [0x35] = 1,
		[0x4b] = 5, [0x5a] = 4, [0x90] = 4, [0x9f] = 1, [0xab] = 4, [0xd7] = 1,
	};
	return lines.bits >= 8 && answers_after[lines.opcode] && lines.bits / 8 >= answers_after[lines.opcode];
}

/* The chip changes its output when the clock falls, and samples its input when it rises. */
static void clock_falls(void)
{
	if (lines.bits % 8 == 0) {
		lines.from_chip = 0xff;
		if (is_answering())
			model_exchange(model_chip(0), NULL, &lines.from_chip, 1, CLOCK_HZ);
	}
	lines.earlier_output = lines.output;
	lines.fell_ns = model_now_ns();
	lines.output = lines.from_chip >> (7 - lines.bits % 8) & 1;
}

static void clock_rises(bool input)
{
	bool answering = is_answering();
	lines.to_chip = (uint8_t)(lines.to_chip << 1 | input);
	if (++lines.bits % 8 || answering)
		return;
	if (lines.bits == 8)
		lines.opcode = lines.to_chip;
	model_exchange(model_chip(0), &lines.to_chip, NULL, 1, CLOCK_HZ);
}

static void select_chip(bool selected)
{
	if (selected == lines.selected)
		return;
	if (lines.bits % 8)
		model_violation("the chip is deselected after %u bits", lines.bits);
	lines.selected = selected;
	lines.bits = 0;
	model_select(model_chip(0), selected);
}

static void store_lines(uint8_t value)
{
	uint8_t old = board.registers[FLA];
	board.registers[FLA] = (value & (SCK | CE | SI | REQ)) | (old & (LOCKED | ABORT));
	if (!(value & REQ)) {
		lines.granted = false;
		lines.polls = 0;
	}
	bool enabled = SETTING("NO_WRITE_ENABLE", 0) || (board.registers[EEC] & 0x30) == 0x20;
	bool rises = value & ~old & SCK;
	if (rises && !lines.granted)
		model_violation("the clock runs without the grant");
	select_chip(lines.granted && enabled && !(old & (LOCKED | ABORT)) && !(value & CE));
	if (rises && lines.selected)
		clock_rises(value & SI);
	else if (old & ~value & SCK && lines.selected)
		clock_falls();
}

static uint8_t load(unsigned offset)
{
	if (offset != FLA)
		return board.registers[offset];
	if (board.registers[FLA] & REQ && !lines.granted)
		lines.granted = ++lines.polls >= 3 && !SETTING("NO_GRANT", 0);
	bool output = model_now_ns() - lines.fell_ns < SETTING("SETTLE_NS", 0) ? lines.earlier_output : lines.output;
	return board.registers[FLA] | (lines.granted ? GNT : 0) | (output ? SO : 0);
}

static void store(unsigned offset, uint8_t value)
{
	if (offset == FLA)
		store_lines(value);
	else if (offset != FLA + 1)
		board.registers[offset] = value;
	else if (value & 1)
		board.registers[FLA] &= ~ABORT;
}

static bool is_scratch(unsigned offset)
{
	(void)offset;
	return false;
}

const struct controller nic = { .name = "nic", .reset = reset, .load = load, .store = store, .is_scratch = is_scratch };
