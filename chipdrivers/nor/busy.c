/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Running commands that keep the chip busy: the wait, stacked dies and error flags. */
#include "chipdrivers/nor/nor.h"

#define OP_CLEAR_FLAGS 0x50
#define FLAG_READY 0x80
#define FLAG_ERASE_FAILED 0x20
#define FLAG_PROGRAM_FAILED 0x10
#define FLAG_PROTECTED 0x02
#define FLAG_ERRORS (FLAG_ERASE_FAILED | FLAG_PROGRAM_FAILED | FLAG_PROTECTED)

#define OP_CLEAR_STATUS 0x30
#define SPANSION_ERRORS 0x60
#define ATMEL_ERROR 0x20

/* A status of all ones is far likelier a loose wire than a chip erase with every protection bit set. */
#define ALL_ONES_LIMIT_US 3000000

static const struct nk_ready_signal by_status = { .opcode = NK_OP_READ_STATUS, .mask = NK_STATUS_BUSY };
static const struct nk_ready_signal by_flags = { .opcode = NK_OP_READ_FLAGS, .mask = FLAG_READY, .value = FLAG_READY };
static const struct nk_ready_signal by_spansion_status = { .opcode = NK_OP_READ_STATUS,
							   .mask = NK_STATUS_BUSY,
							   .failure_mask = SPANSION_ERRORS };

static const struct nk_ready_signal *ready_signal(const struct norkit_flash *flash)
{
	if (nk_chip_has(&flash->chip, NK_ERRORS_FLAG_STATUS) && nk_nor_can_send(flash, NK_OP_READ_FLAGS, 1) &&
	    nk_nor_can_send(flash, OP_CLEAR_FLAGS, 0))
		return &by_flags;
	return nk_chip_has(&flash->chip, NK_ERRORS_SPANSION) ? &by_spansion_status : &by_status;
}

int nk_nor_check_driven(struct norkit_flash *flash, uint8_t opcode, uint8_t status)
{
	if (status != 0xff)
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_CONTACT,
		       "the chip's status (%02Xh) reads 0xff, like a line that nothing drives, so check the wiring "
		       "and the chip's power",
		       opcode);
}

/* A failed command leaves the write enable latch set, too. */
static int clear_errors(struct norkit_flash *flash, const struct nk_ready_signal *signal)
{
	nk_nor(flash)->write_enabled = true;
	return nk_bus_command(flash->programmer, signal == &by_flags ? OP_CLEAR_FLAGS : OP_CLEAR_STATUS, NULL, 0);
}

static int select_die(struct norkit_flash *flash, uint8_t die)
{
	const struct norkit_spi_op op = { .opcode = flash->chip.die_select_opcode, .out = &die, .out_length = 1 };
	return nk_bus_run(flash->programmer, &op, 1);
}

static size_t die_count(const struct norkit_chip *chip)
{
	return nk_chip_is(chip, .die_size != 0) ? chip->size / chip->die_size : 1;
}

static bool selects_dies(const struct norkit_flash *flash)
{
	const struct norkit_chip *chip = &flash->chip;
	const struct norkit_spi_op op = { .opcode = chip->die_select_opcode, .out_length = 1 };
	return op.opcode && nk_chip_has(chip, NK_STATUS_PER_DIE) && nk_bus_can_send(flash->programmer, &op);
}

static int wait_for_die(struct norkit_flash *flash, nk_us limit_us)
{
	const struct nk_ready_signal *signal = ready_signal(flash);
	uint8_t status = 0;
	int err = nk_bus_command(flash->programmer, signal->opcode, &status, 1);
	if (status == 0xff)
		limit_us = nk_min(limit_us, ALL_ONES_LIMIT_US);
	if (!err && (status & signal->mask) != signal->value)
		err = nk_wait_idle(flash->programmer, signal, limit_us, &status);
	if (!err)
		err = nk_nor_check_driven(flash, signal->opcode, status);
	if (!err && status & signal->failure_mask)
		err = clear_errors(flash, signal);
	return err;
}

int nk_nor_wait_idle(struct norkit_flash *flash, nk_us limit_us)
{
	/* Micron's dies answer 70h in turn. Winbond's are selected, last of all die 0 as at power-up. */
	bool selects = selects_dies(flash);
	int err = NORKIT_OK;
	for (size_t die = die_count(&flash->chip); !err && die-- > 0;) {
		if (selects)
			err = select_die(flash, (uint8_t)die);
		if (!err)
			err = wait_for_die(flash, limit_us);
	}
	if (!err)
		nk_nor(flash)->maybe_busy_us = 0;
	return err;
}

int nk_nor_prepare_job(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	int err = nk_nor_check_writable(flash);
	if (err || nor->flags_cleared || ready_signal(flash) != &by_flags)
		return err;
	nor->flags_cleared = true;
	return nk_bus_command(flash->programmer, OP_CLEAR_FLAGS, NULL, 0);
}

static uint8_t error_bits(const struct norkit_flash *flash, const struct nk_ready_signal *signal,
			  const struct nk_nor_job *job)
{
	if (signal == &by_flags)
		return FLAG_ERRORS;
	/* Only the next program or erase clears EPE, so it says nothing of other commands. */
	if (nk_chip_has(&flash->chip, NK_ERRORS_EPE) && job->has_address)
		return ATMEL_ERROR;
	return signal->failure_mask;
}

static const char *likely_cause(const struct nk_ready_signal *signal, bool is_protected)
{
	if (is_protected)
		return "a lock of its own protects that place";
	if (signal == &by_spansion_status)
		return "that place is worn out, or protected by a lock of the chip's own";
	return "that place is worn out, or the supply is too weak";
}

static int report_errors(struct norkit_flash *flash, const struct nk_ready_signal *signal, const struct nk_nor_job *job,
			 uint8_t status)
{
	int err = NORKIT_OK;
	if (signal != &by_status)
		err = clear_errors(flash, signal);
	if (err)
		return err;
	bool is_protected = signal == &by_flags && status & FLAG_PROTECTED;
	nk_addr address = job->address;
	if (NK_HOST && job->has_address && !is_protected && !nk_nor_settle(flash))
		address = nk_first_wrong_byte(flash, job->address, job->data, job->length);
	if (job->has_address)
		nk_set_failure_at(flash->context, address, "the chip reports a failure %s at 0x%06" PRIx64,
				  job->activity, (uint64_t)address);
	else
		nk_set_failure(flash->context, "the chip reports a failure %s", job->activity);
	nk_explain(flash->context, " (%s 0x%02x): %s", signal == &by_flags ? "flag status" : "status", status,
		   likely_cause(signal, is_protected));
	return is_protected ? NORKIT_ERR_PROTECTED : NORKIT_ERR_CHIP;
}

/* Lines that are low for a moment pass for a ready chip, and a busy one would then spoil the read-back. */
static int confirm_ready(struct norkit_flash *flash, const struct nk_wait *wait, uint8_t *status)
{
	const struct nk_ready_signal *signal = wait->signal;
	const struct norkit_spi_op look = { .opcode = signal->opcode, .in = status, .in_length = 1 };
	int err = nk_run_and_check_id(flash, &look, 1);
	if (err != NORKIT_ERR_CONTACT && (err || (*status & signal->mask) == signal->value))
		return err;
	err = nk_bus_delay(flash->programmer, wait->time.max_us);
	return err ? err : nk_wait_idle(flash->programmer, signal, wait->time.max_us, status);
}

int nk_nor_run(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count, const struct nk_nor_job *job)
{
	struct nk_nor *nor = nk_nor(flash);
	const struct nk_wait wait = {
		.signal = ready_signal(flash),
		.time = job->time,
		.activity = job->activity,
		.has_address = job->has_address,
		.address = job->address,
	};
	nk_us limit_us = nk_generous_us(job->time.max_us, 1000);
	int err = nk_nor_prepare_job(flash);
	if (err)
		return err;

	uint8_t status = 0;
	nor->write_enabled = true;
	err = nk_run_and_wait(flash, ops, count, &wait, &status);
	/* Read an error flag again: it may have been a misread, and not a worn chip. */
	if (NK_HOST && !err && status != 0xff && status & error_bits(flash, wait.signal, job))
		err = nk_wait_idle(flash->programmer, wait.signal, limit_us, &status);
	else if (!err && !job->has_address && job->time.typical_us && !nk_has_solid_contact(flash))
		err = confirm_ready(flash, &wait, &status);
	nor->maybe_busy_us = err ? limit_us : 0;
	/* After a timeout, one more look is all that is worth taking. */
	if (err == NORKIT_ERR_TIMEOUT)
		nor->maybe_busy_us = 1;
	/* The engine goes on after a failure of the link. A firmware's operation ends, and settles the chip then. */
	if (NK_HOST && err == NORKIT_ERR_IO)
		return nk_nor_settle_after(flash, err);
	if (!err)
		err = nk_nor_check_driven(flash, wait.signal->opcode, status);
	if (err)
		return err;
	nor->write_enabled = wait.signal == &by_flags || status & NK_STATUS_WRITE_ENABLED;
	if (status & error_bits(flash, wait.signal, job))
		return report_errors(flash, wait.signal, job, status);
	if (!job->has_address && die_count(&flash->chip) > 1)
		return nk_nor_wait_idle(flash, limit_us);
	return NORKIT_OK;
}

int nk_nor_change(struct norkit_flash *flash, const struct norkit_spi_op *op, const struct nk_nor_job *job)
{
	const struct norkit_spi_op ops[] = { { .opcode = NK_OP_WRITE_ENABLE }, *op };
	return nk_nor_run(flash, ops, NK_COUNT(ops), job);
}

int nk_nor_settle(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	int err = NORKIT_OK;
	if (nor->maybe_busy_us)
		err = nk_nor_wait_idle(flash, nor->maybe_busy_us);
	if (!err && nor->write_enabled && nk_nor_can_send(flash, NK_OP_WRITE_DISABLE, 0))
		err = nk_bus_command(flash->programmer, NK_OP_WRITE_DISABLE, NULL, 0);
	nor->write_enabled &= err != NORKIT_OK;
	return err;
}

int nk_nor_settle_after(struct norkit_flash *flash, int error)
{
	if (!error)
		error = nk_nor_settle(flash);
	if (!error)
		return NORKIT_OK;
	/* The end of the operation tries again, and reports it if that fails too. */
	struct nk_clean_up clean_up;
	nk_clean_up_begin(flash->context, &clean_up, error);
	(void)nk_nor_settle(flash);
	return nk_clean_up_end(flash->context, &clean_up, NORKIT_OK);
}
