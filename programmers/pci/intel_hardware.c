/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Hardware sequencing on ICH8 and later. */
#include <string.h>
#include <sys/param.h>

#include "programmers/pci/intel.h"
#include "programmers/pci/opcodes.h"

#define HSFC 0x06
#define HSFC_FGO NK_BIT(0)
#define FPB 0xd0
#define VSCC0 0xc4
#define VSCC_SIZE 4
#define VSCC_ERASE_OPCODE 0xff00U
#define VSCC_HAS_ERASE_64K NK_BIT(29)

#define SMALL_BLOCK 0x1000U
#define LARGE_BLOCK 0x10000U

enum cycle {
	CYCLE_READ = 0,
	CYCLE_PROGRAM = 2,
	CYCLE_ERASE = 3,
	/* From the 100 series on. */
	CYCLE_ERASE_64K = 4,
	CYCLE_READ_SFDP = 5,
	CYCLE_READ_ID = 6,
	CYCLE_WRITE_STATUS = 7,
	CYCLE_READ_STATUS = 8,
	CYCLE_WRITE_STATUS_AFTER_50H = 0x10 | CYCLE_WRITE_STATUS, /* With WET, the bit above the cycle. */
};

void nk_intel_hardware_begin(struct nk_intel *intel)
{
	if (!(nk_register_read(&intel->spi, HSFS, 2) & HSFS_SCIP))
		nk_undo_keep(&intel->undo, &intel->spi, HSFC, 2, UINT16_MAX);
}

/* A finished cycle would raise an SMI as soon as the firmware's own control bits are back. */
void nk_intel_hardware_end(const struct nk_intel *intel)
{
	nk_register_write(&intel->spi, HSFS, 1, HSFS_OUTCOME);
}

static const char *cycle_name(enum cycle cycle)
{
	switch (cycle) {
	case CYCLE_PROGRAM:
		return "programming";
	case CYCLE_ERASE:
	case CYCLE_ERASE_64K:
		return "erasing";
	case CYCLE_WRITE_STATUS:
	case CYCLE_WRITE_STATUS_AFTER_50H:
		return "writing the status";
	default:
		return "reading";
	}
}

static int run_cycle(const struct nk_intel *intel, enum cycle cycle, uint32_t address, const uint8_t *out,
		     size_t length)
{
	const char *what = cycle_name(cycle);
	const struct nk_registers *spi = &intel->spi;
	if (!nk_register_await(spi, HSFS, HSFS_SCIP, 0, INTEL_CYCLE_LIMIT_US))
		return nk_intel_fail_cycle(intel, NK_CYCLE_TIMED_OUT, "the cycle before the one", address);
	/* Write only one byte: the next has lock bits that cannot be cleared again. */
	nk_register_write(spi, HSFS, 1, HSFS_OUTCOME);
	nk_register_write(spi, intel->layout->address, 4, address);
	if (out)
		nk_buffer_write(spi, intel->layout->data, out, length);
	nk_register_write(spi, HSFC, 2, (length ? (uint32_t)length - 1 : 0) << 8 | cycle << 1 | HSFC_FGO);

	uint32_t outcome = nk_intel_await_outcome(intel, HSFS, HSFS_FDONE | HSFS_FCERR);
	if (outcome == HSFS_FDONE)
		return NORKIT_OK;
	if (!outcome)
		return nk_intel_fail_cycle(intel, NK_CYCLE_TIMED_OUT, what, address);
	bool is_logged = nk_register_read(spi, HSFS, 2) & HSFS_AEL;
	return nk_intel_fail_cycle(intel, is_logged ? NK_CYCLE_FORBIDDEN : NK_CYCLE_FAILED, what, address);
}

static int fetch(const struct nk_intel *intel, enum cycle cycle, uint32_t address, uint8_t *data, size_t length)
{
	int err = run_cycle(intel, cycle, address, NULL, length);
	if (!err)
		nk_buffer_read(&intel->spi, intel->layout->data, data, length);
	return err;
}

/* Aligned steps cross neither a page nor the 4 KiB at which access rights change. */
static size_t step_at(uint64_t address, size_t left)
{
	return MIN(left, INTEL_BUFFER_SIZE - (size_t)(address % INTEL_BUFFER_SIZE));
}

int nk_intel_hardware_read(void *state, uint64_t address, uint8_t *data, size_t length)
{
	int err = NORKIT_OK;
	for (size_t done = 0, step; !err && done < length; done += step) {
		step = step_at(address + done, length - done);
		err = fetch(state, CYCLE_READ, (uint32_t)(address + done), data + done, step);
	}
	return err;
}

static int read_range(void *state, uint64_t address, uint8_t *data, size_t length)
{
	const struct nk_intel *intel = state;
	return nk_window_read(intel->board, NULL, address, data, length);
}

static int program(void *state, uint64_t address, const uint8_t *data, size_t length)
{
	struct nk_intel *intel = state;
	nk_window_retire(&intel->board->window);
	int err = nk_intel_enable_writes(intel);
	for (size_t done = 0, step; !err && done < length; done += step) {
		step = step_at(address + done, length - done);
		err = run_cycle(intel, CYCLE_PROGRAM, (uint32_t)(address + done), data + done, step);
	}
	return err;
}

static int erase(void *state, uint64_t address, uint64_t length)
{
	struct nk_intel *intel = state;
	nk_window_retire(&intel->board->window);
	bool large = intel->generation >= NK_PCH100 && length == LARGE_BLOCK;
	int err = nk_intel_enable_writes(intel);
	if (err)
		return err;
	return run_cycle(intel, large ? CYCLE_ERASE_64K : CYCLE_ERASE, (uint32_t)address, NULL, 0);
}

/* The library uses these two only where it cannot reach the status register. */
static int is_protected(void *state, uint64_t address, uint64_t length, bool *result)
{
	(void)state;
	(void)address;
	(void)length;
	*result = false;
	return NORKIT_OK;
}

static int set_protected(void *state, uint64_t address, uint64_t length, bool protect)
{
	(void)address;
	(void)length;
	(void)protect;
	const struct nk_intel *intel = state;
	return norkit_programmer_fail(intel->programmer, NORKIT_ERR_UNSUPPORTED,
				      "this chipset's hardware sequencing cannot reach the chip's protection; use %s",
				      intel->has_software_sequencing ? "ich_spi_mode=swseq" : "an external programmer");
}

/* Before the 100 series there is one erase, whose size HSFS shows for the address in FADDR. */
static uint32_t block_size_at(const struct nk_intel *intel, uint32_t address)
{
	static const uint32_t sizes[] = { 0x100, 0x1000, 0x2000, 0x10000 };
	nk_register_write(&intel->spi, intel->layout->address, 4, address);
	return sizes[nk_register_read(&intel->spi, HSFS, 2) >> 3 & 3];
}

/* Where the second VSCC register takes over. The 8 series has one for each chip, and another register in FPB's place.
 */
static uint32_t partition_boundary(const struct nk_intel *intel)
{
	if (intel->generation >= NK_PCH8 && intel->generation <= NK_PCH8_LP)
		return intel->component_sizes[0];
	return intel->generation == NK_ICH8 ? 0 : (nk_register_read(&intel->spi, FPB, 4) & 0x1fff) << 12;
}

static int describe_partitions(const struct nk_intel *intel, struct norkit_hidden_chip *chip)
{
	uint32_t boundary = partition_boundary(intel);
	uint32_t ends[] = { MIN(boundary, (uint32_t)chip->size), (uint32_t)chip->size };
	uint32_t start = 0;
	bool can_erase = true;
	for (unsigned i = 0, run = 0; i < 2; start = ends[i++]) {
		if (ends[i] == start)
			continue;
		chip->blocks[run].size = block_size_at(intel, start);
		chip->blocks[run].count = (ends[i] - start) / chip->blocks[run].size;
		run++;
		if (intel->generation != NK_ICH8)
			can_erase &= (nk_register_read(&intel->spi, VSCC0 + VSCC_SIZE * i, 4) & VSCC_ERASE_OPCODE) != 0;
	}
	if (can_erase)
		return NORKIT_OK;
	return norkit_programmer_add_lock(
		intel->programmer, 0, chip->size, NORKIT_LOCK_WRITE,
		intel->has_software_sequencing ?
			"the firmware, which gave hardware sequencing no erase command (try swseq)" :
			"the firmware, which gave hardware sequencing no erase command");
}

/* The opcode beside this bit has a default, and so tells nothing. */
static bool can_erase_large_blocks(const struct nk_intel *intel)
{
	for (unsigned i = 0; i < 2; i++)
		if (intel->component_sizes[i] &&
		    !(nk_register_read(&intel->spi, VSCC0 + VSCC_SIZE * i, 4) & VSCC_HAS_ERASE_64K))
			return false;
	return true;
}

/* The address selects the chip. Two appear as one, which shows each bit that either has set. */
static int read_status(const struct nk_intel *intel, uint8_t *status)
{
	uint8_t second = 0;
	int err = fetch(intel, CYCLE_READ_STATUS, 0, status, 1);
	if (!err && intel->component_sizes[1])
		err = fetch(intel, CYCLE_READ_STATUS, intel->component_sizes[0], &second, 1);
	if (!err)
		*status |= second;
	return err;
}

bool nk_intel_hardware_can_send(const struct nk_intel *intel, const struct norkit_spi_op *op)
{
	if (op->opcode == NK_SPI_READ_SFDP)
		return op->address_bytes == 3 && op->dummy_cycles == 8 && !op->out_length;
	if (op->address_bytes || op->dummy_cycles)
		return false;
	if (op->opcode == NK_SPI_READ_STATUS)
		return !op->out_length && op->in_length == 1;
	size_t status_bytes = intel->board->given_sr2.is_given ? 2 : 1;
	if (op->opcode == NK_SPI_WRITE_STATUS)
		return !intel->status_is_fixed && op->out_length && op->out_length <= status_bytes && !op->in_length;
	return nk_is_write_enable(op) && (op->opcode == NK_SPI_WRITE_ENABLE || intel->sends_50h);
}

/* If the firmware forbids the cycle, answer as a chip without SFDP does. */
static int read_sfdp(const struct nk_intel *intel, uint32_t address, uint8_t *data, size_t length)
{
	int err = NORKIT_OK;
	for (size_t done = 0, step; !err && done < length; done += step) {
		step = step_at(address + done, length - done);
		err = fetch(intel, CYCLE_READ_SFDP, address + (uint32_t)done, data + done, step);
	}
	if (err != NORKIT_ERR_PROTECTED)
		return err;
	memset(data, 0xff, length);
	return NORKIT_OK;
}

/* The controller sends the write enable itself, and waits for the chip. */
static int write_status(struct nk_intel *intel, const uint8_t *status, size_t length)
{
	enum cycle cycle =
		intel->prefix == NK_SPI_ENABLE_STATUS_WRITE ? CYCLE_WRITE_STATUS_AFTER_50H : CYCLE_WRITE_STATUS;
	if (!intel->prefix)
		return NORKIT_OK; /* As the chip would ignore it. */
	intel->prefix = 0;
	/* Intel's own firmware does without this, so a refusal need not stop us. */
	(void)nk_intel_enable_writes(intel);
	return run_cycle(intel, cycle, 0, status, length);
}

int nk_intel_hardware_batch(struct nk_intel *intel, const struct norkit_spi_op *ops, size_t count)
{
	int err = NORKIT_OK;
	for (const struct norkit_spi_op *op = ops; !err && op < ops + count; op++) {
		if (op->kind == NORKIT_OP_DELAY)
			norkit_sleep_us(op->delay_us);
		else if (nk_is_write_enable(op))
			intel->prefix = op->opcode;
		else if (op->opcode == NK_SPI_READ_SFDP)
			err = read_sfdp(intel, op->address, op->in, op->in_length);
		else if (op->in_length)
			err = read_status(intel, op->in);
		else
			err = write_status(intel, op->out, op->out_length);
	}
	return err;
}

/* Firmware may forbid these cycles, and we can do without them. */
static int ask_chip(struct nk_intel *intel, struct norkit_hidden_chip *chip)
{
	int err = fetch(intel, CYCLE_READ_ID, 0, chip->id, 3);
	chip->id_length = err ? 0 : 3;
	uint8_t status = 0;
	if (err != NORKIT_ERR_TIMEOUT)
		err = read_status(intel, &status);
	/* All ones is no answer: a flash behind an embedded controller need not give one. */
	chip->takes_commands = !err && status != UINT8_MAX;
	intel->status_is_fixed = intel->component_sizes[1] || nk_register_read(&intel->spi, HSFS, 2) & HSFS_WRSDIS;
	return err == NORKIT_ERR_TIMEOUT ? err : NORKIT_OK;
}

/* Nothing short of a power cycle shows whether the controller sent 50h or 06h, so this cannot be proved. */
static int choose_50h(struct nk_intel *intel)
{
	int err = norkit_programmer_parameter_flag(intel->programmer, "volatile_status", &intel->sends_50h);
	intel->sends_50h &= !norkit_programmer_is_plain(intel->programmer);
	norkit_programmer_set_shortcut(intel->programmer, "volatile status writes",
				       intel->sends_50h ? NORKIT_SHORTCUT_CHOSEN : NORKIT_SHORTCUT_OFF);
	return err;
}

static const struct norkit_opaque_bus opaque_bus = {
	.size = sizeof(opaque_bus),
	.read = read_range,
	.program = program,
	.erase = erase,
	.is_protected = is_protected,
	.set_protected = set_protected,
};

static const struct norkit_spi_bus status_bus = {
	.size = sizeof(status_bus),
	.batch = nk_board_batch,
	.can_send = nk_board_can_send,
};

int nk_intel_hardware_offer(struct nk_intel *intel)
{
	struct norkit_hidden_chip chip = {
		.size = (uint64_t)intel->component_sizes[0] + intel->component_sizes[1],
		.page_size = 256,
	};
	int err = NORKIT_OK;
	if (intel->generation < NK_PCH100) {
		err = describe_partitions(intel, &chip);
	} else {
		chip.blocks[0].size = SMALL_BLOCK;
		chip.blocks[0].count = (uint32_t)(chip.size / SMALL_BLOCK);
		chip.large_block = can_erase_large_blocks(intel) ? LARGE_BLOCK : 0;
		err = choose_50h(intel);
		if (!err)
			err = ask_chip(intel, &chip);
	}
	if (!err && chip.takes_commands)
		err = norkit_programmer_offer_spi(intel->programmer, &status_bus, intel->board);
	if (err)
		return err;
	return norkit_programmer_offer_opaque(intel->programmer, &opaque_bus, intel, &chip);
}
