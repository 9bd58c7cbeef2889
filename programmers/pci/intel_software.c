/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Software sequencing. A cycle is an opcode from the menu, perhaps three address bytes, and data in
 * one direction. A write enable goes in front of it as an atomic prefix, so that no other master gets
 * between them; the controller then also waits until the chip is no longer busy.
 */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "programmers/pci/intel.h"
#include "programmers/pci/opcodes.h"

#define STATUS_IN_PROGRESS NK_BIT(0)
#define STATUS_DONE NK_BIT(2)
#define STATUS_BLOCKED NK_BIT(3)
#define STATUS_ACCESS_LOGGED NK_BIT(4) /* Not on ICH7. */

#define CONTROL_GO NK_BIT(1)
#define CONTROL_ATOMIC NK_BIT(2)
#define CONTROL_SECOND_PREFIX NK_BIT(3)
#define CONTROL_SLOT_SHIFT 4
#define CONTROL_COUNT_SHIFT 8
#define CONTROL_HAS_DATA NK_BIT(14)
#define CONTROL_CLOCK 0x70000U
#define CONTROL_RESERVED 0xf80000U

#define MENU_TYPES 2
#define MENU_OPCODES 4
#define MENU_SLOTS 8
#define TYPE_WRITE 1U
#define TYPE_ADDRESSED 2U
#define TYPE_BITS 3U

#define ADDRESS_BYTES 3
#define RIGHTS_BOUNDARY 0x1000U

/* A command in the controller's terms. */
struct cycle {
	uint8_t opcode;
	unsigned type;
	size_t sent;	/* Bytes after the opcode, with the address. */
	size_t skipped; /* Dummy bytes, which are read and dropped because a cycle cannot both send and receive. */
	int slot;	/* In the menu, or -1. */
};

void nk_intel_software_load_menu(struct nk_intel *intel)
{
	unsigned menu = intel->layout->menu;
	nk_buffer_read(&intel->spi, menu, intel->menu.prefixes, sizeof(intel->menu.prefixes));
	nk_buffer_read(&intel->spi, menu + MENU_OPCODES, intel->menu.opcodes, MENU_SLOTS);
	intel->menu.types = (uint16_t)nk_register_read(&intel->spi, menu + MENU_TYPES, 2);
}

static int find_slot(const struct nk_intel_menu *menu, uint8_t opcode, unsigned type)
{
	for (int slot = 0; slot < MENU_SLOTS; slot++)
		if (menu->opcodes[slot] == opcode && (menu->types >> (2 * slot) & TYPE_BITS) == type)
			return slot;
	return -1;
}

static bool shape_read(const struct norkit_spi_op *op, struct cycle *cycle)
{
	size_t given = op->address_bytes + op->out_length;
	/* In a raw command, SFDP's dummy byte looks like data. */
	bool raw_dummy = op->opcode == NK_SPI_READ_SFDP && given == ADDRESS_BYTES + 1;
	cycle->sent = given - raw_dummy;
	cycle->skipped = op->dummy_cycles / 8 + raw_dummy;
	cycle->type = cycle->sent ? TYPE_ADDRESSED : 0;
	if (cycle->sent)
		return cycle->sent == ADDRESS_BYTES && cycle->skipped < INTEL_BUFFER_SIZE;
	return cycle->skipped + op->in_length <= INTEL_BUFFER_SIZE;
}

static bool shape_write(const struct norkit_spi_op *op, struct cycle *cycle)
{
	cycle->sent = op->address_bytes + op->dummy_cycles / 8 + op->out_length;
	bool sets_register = op->opcode == NK_SPI_WRITE_STATUS || op->opcode == NK_SPI_WRITE_BLOCK_LOCKS;
	bool addressed = cycle->sent >= ADDRESS_BYTES && !sets_register;
	cycle->type = TYPE_WRITE | (addressed ? TYPE_ADDRESSED : 0);
	return cycle->sent <= INTEL_BUFFER_SIZE + (addressed ? ADDRESS_BYTES : 0);
}

static bool shape(const struct nk_intel *intel, const struct norkit_spi_op *op, struct cycle *cycle)
{
	*cycle = (struct cycle){ .opcode = op->opcode };
	/* Some controllers add fast read's dummy byte themselves, and nothing tells which. */
	if (op->address_bytes > ADDRESS_BYTES || op->opcode == NK_SPI_FAST_READ || nk_is_chip_erase(op->opcode) ||
	    nk_changes_address_width(op->opcode))
		return false;
	bool fits = op->in_length ? shape_read(op, cycle) : shape_write(op, cycle);
	if (!fits)
		return false;
	/* Only the array has aliases that lie above BBAR. */
	if (intel->lowest_address && cycle->type == TYPE_ADDRESSED && op->opcode != NK_SPI_READ)
		return false;
	cycle->slot = find_slot(&intel->menu, cycle->opcode, cycle->type);
	return cycle->slot >= 0 || !intel->locked;
}

static bool has_prefix(const struct nk_intel *intel, uint8_t opcode)
{
	return !intel->locked || intel->menu.prefixes[0] == opcode || intel->menu.prefixes[1] == opcode;
}

bool nk_intel_software_can_send(const struct nk_intel *intel, const struct norkit_spi_op *op)
{
	struct cycle cycle;
	if (nk_is_write_enable(op))
		return has_prefix(intel, op->opcode);
	return shape(intel, op, &cycle);
}

static bool offers(const struct nk_intel *intel, uint8_t opcode, unsigned type)
{
	return !intel->locked || find_slot(&intel->menu, opcode, type) >= 0;
}

bool nk_intel_software_can_read(const struct nk_intel *intel)
{
	/* Without a descriptor there is no other way, and a chip may have an older kind of ID or be named. */
	return offers(intel, NK_SPI_READ, TYPE_ADDRESSED) && offers(intel, NK_SPI_READ_STATUS, 0) &&
	       (offers(intel, NK_SPI_READ_ID, 0) || !intel->board->has_descriptor);
}

bool nk_intel_software_can_write(const struct nk_intel *intel)
{
	static const uint8_t block_erases[] = { 0x20, 0x52, 0xd7, 0xd8 };
	bool erases = false;
	for (size_t i = 0; i < sizeof(block_erases); i++)
		erases |= offers(intel, block_erases[i], TYPE_WRITE | TYPE_ADDRESSED);
	return erases && has_prefix(intel, NK_SPI_WRITE_ENABLE) &&
	       offers(intel, NK_SPI_PROGRAM, TYPE_WRITE | TYPE_ADDRESSED);
}

static int await_idle(const struct nk_intel *intel)
{
	if (nk_register_await(&intel->spi, intel->layout->sequencer, STATUS_IN_PROGRESS, 0, INTEL_CYCLE_LIMIT_US))
		return NORKIT_OK;
	return norkit_programmer_fail(intel->programmer, NORKIT_ERR_TIMEOUT,
				      "the chipset stays busy with an earlier command");
}

int nk_intel_software_begin(struct nk_intel *intel)
{
	const struct nk_intel_layout *layout = intel->layout;
	int err = await_idle(intel);
	if (err)
		return err;
	nk_undo_keep(&intel->undo, &intel->spi, layout->sequencer, 4, UINT32_MAX << layout->control_shift);
	nk_intel_software_load_menu(intel);
	/* Up to the 9 series, 0 is the 20 MHz that every chip takes. Later it is the fastest clock. */
	uint32_t control = nk_register_read(&intel->spi, layout->sequencer, 4) >> layout->control_shift;
	intel->control_bits = control & (CONTROL_RESERVED | (intel->generation >= NK_PCH100 ? CONTROL_CLOCK : 0));
	return NORKIT_OK;
}

static int change_menu(struct nk_intel *intel, unsigned offset, unsigned width, uint32_t mask, uint32_t value)
{
	bool changed = nk_undo_change(&intel->undo, &intel->spi, intel->layout->menu + offset, width, mask, value);
	nk_intel_software_load_menu(intel);
	if (!changed)
		return norkit_programmer_fail(intel->programmer, NORKIT_ERR_PROTECTED,
					      "the chipset did not take a change to its opcode menu");
	return NORKIT_OK;
}

/* Writes and reads have a slot each, so that programming and polling do not displace one another. */
static int complete_menu(struct nk_intel *intel, struct cycle *cycle, uint8_t prefix)
{
	int err = NORKIT_OK;
	if (cycle->slot < 0) {
		unsigned slot = cycle->type & TYPE_WRITE;
		cycle->slot = (int)slot;
		err = change_menu(intel, MENU_OPCODES, 4, 0xffU << (8 * slot), (uint32_t)cycle->opcode << (8 * slot));
		if (!err)
			err = change_menu(intel, MENU_TYPES, 2, TYPE_BITS << (2 * slot), cycle->type << (2 * slot));
	}
	if (!err && prefix && !memchr(intel->menu.prefixes, prefix, sizeof(intel->menu.prefixes)))
		err = change_menu(intel, 0, 2, 0xff, prefix);
	return err;
}

static int run_cycle(const struct nk_intel *intel, const struct cycle *cycle, uint8_t prefix, uint32_t address,
		     const uint8_t *out, size_t length)
{
	const struct nk_intel_layout *layout = intel->layout;
	int err = await_idle(intel);
	if (err)
		return err;
	uint32_t stale = STATUS_DONE | STATUS_BLOCKED | (intel->generation >= NK_ICH8 ? STATUS_ACCESS_LOGGED : 0);
	nk_register_write(&intel->spi, layout->sequencer, 1, stale);
	/* The chipset checks the address even of some commands that send none. */
	uint32_t place = cycle->type & TYPE_ADDRESSED ? address + intel->address_offset : intel->lowest_address;
	nk_register_write(&intel->spi, layout->address, 4, place);
	if (out)
		nk_buffer_write(&intel->spi, layout->data, out, length);

	uint32_t control = intel->control_bits | CONTROL_GO | (uint32_t)cycle->slot << CONTROL_SLOT_SHIFT;
	if (length)
		control |= CONTROL_HAS_DATA | (uint32_t)(length - 1) << CONTROL_COUNT_SHIFT;
	if (prefix)
		control |= CONTROL_ATOMIC | (intel->menu.prefixes[0] == prefix ? 0 : CONTROL_SECOND_PREFIX);
	if (layout->control_shift == 16)
		nk_register_write(&intel->spi, layout->sequencer + 2, 2, control);
	else
		nk_register_write(&intel->spi, layout->sequencer, 4, control << layout->control_shift);

	uint32_t outcome = nk_intel_await_outcome(intel, layout->sequencer, STATUS_DONE | STATUS_BLOCKED);
	if (outcome == STATUS_DONE)
		return NORKIT_OK;
	bool is_logged = nk_register_read(&intel->spi, layout->sequencer, 1) & stale & STATUS_ACCESS_LOGGED;
	nk_register_write(&intel->spi, layout->sequencer, 1, stale);
	char what[16];
	snprintf(what, sizeof(what), "command %02Xh", cycle->opcode);
	if (!outcome)
		return nk_intel_fail_cycle(intel, NK_CYCLE_TIMED_OUT, what, address);
	return nk_intel_fail_cycle(intel, is_logged ? NK_CYCLE_FORBIDDEN : NK_CYCLE_FAILED, what, address);
}

static int receive(const struct nk_intel *intel, const struct cycle *cycle, uint32_t address, uint8_t *data,
		   size_t length)
{
	int err = NORKIT_OK;
	for (size_t done = 0, step; !err && done < length; done += step) {
		uint32_t at = address + (uint32_t)done;
		step = MIN(MIN(length - done, INTEL_BUFFER_SIZE - cycle->skipped),
			   RIGHTS_BOUNDARY - at % RIGHTS_BOUNDARY);
		err = run_cycle(intel, cycle, 0, at, NULL, cycle->skipped + step);
		if (!err)
			nk_buffer_read(&intel->spi, intel->layout->data + (unsigned)cycle->skipped, data + done, step);
	}
	return err;
}

static int send(struct nk_intel *intel, const struct norkit_spi_op *op, uint8_t prefix)
{
	struct cycle cycle;
	if (!shape(intel, op, &cycle))
		return norkit_programmer_fail(intel->programmer, NORKIT_ERR_UNSUPPORTED,
					      "the chipset's opcode menu lacks command %02Xh", op->opcode);
	int err = NORKIT_OK;
	if (prefix)
		err = nk_intel_enable_writes(intel);
	if (!err)
		err = complete_menu(intel, &cycle, prefix);
	if (err)
		return err;

	uint8_t bytes[NORKIT_SPI_HEADER_MAX + ADDRESS_BYTES + INTEL_BUFFER_SIZE];
	size_t header_length = norkit_spi_header(op, bytes);
	if (op->out_length)
		memcpy(bytes + header_length, op->out, op->out_length);
	size_t address_bytes = cycle.type & TYPE_ADDRESSED ? ADDRESS_BYTES : 0;
	uint32_t address = address_bytes ? (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3] : 0;
	if (op->in_length)
		return receive(intel, &cycle, address, op->in, op->in_length);
	return run_cycle(intel, &cycle, prefix, address, bytes + 1 + address_bytes, cycle.sent - address_bytes);
}

int nk_intel_software_batch(struct nk_intel *intel, const struct norkit_spi_op *ops, size_t count)
{
	bool chip_is_ready = false;
	int err = NORKIT_OK;
	for (const struct norkit_spi_op *op = ops; !err && op < ops + count; op++) {
		if (op->kind == NORKIT_OP_DELAY) {
			if (!chip_is_ready)
				norkit_sleep_us(op->delay_us);
		} else if (nk_is_write_enable(op)) {
			intel->prefix = op->opcode;
		} else {
			/* The prefix outlasts reads and the batch, since raw callers send one command at a time. */
			uint8_t prefix = op->in_length || op->opcode == NK_SPI_WRITE_DISABLE ? 0 : intel->prefix;
			if (!op->in_length)
				intel->prefix = 0;
			err = send(intel, op, prefix);
			chip_is_ready = prefix;
		}
	}
	return err;
}
