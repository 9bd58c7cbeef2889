/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/spi/atmel_common.h"

#include <string.h>

#include "chipdrivers/spi/commands.h"
#include "lib/core/features.h"
#include "lib/core/util.h"

/* AT25XE041B table 6-1; AT45DB321D table 13-4 has the last two. */
#define OP_ULTRA_DEEP_POWER_DOWN 0x79
#define OP_RESUME 0xab
#define OP_DEEP_POWER_DOWN 0xb9

/*
 * tEDPD is 3 us, and tRDPD and tXUDPD at most 70 us (AT25XE041B section 13.5, AT45DB321D table 16-3). These leave room
 * for the slowest parts, the DataFlash E-series.
 */
#define FALL_ASLEEP_US 10
#define WAKE_US 300

#define PIECE_MAX 2048

void nk_atmel_add_fields(struct norkit_flash *flash, const struct nk_atmel_field *fields, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (fields[i].feature == NK_FEATURE_COUNT || nk_chip_has(&flash->chip, fields[i].feature))
			nk_flash_add_field(flash, &fields[i].field);
}

int nk_atmel_read_field(struct norkit_flash *flash, uint8_t status_opcode, const struct nk_field *field,
			uint32_t *value)
{
	uint8_t status[2];
	int err = nk_bus_command(flash->programmer, status_opcode, status, field->reg + 1U);
	if (!err)
		*value = status[field->reg] >> field->shift & ((1U << field->width) - 1);
	return err;
}

static int send_and_pause(struct norkit_flash *flash, uint8_t opcode, uint32_t pause_us)
{
	const struct norkit_spi_op ops[] = { { .opcode = opcode }, nk_delay(pause_us) };
	return nk_bus_run(flash->programmer, ops, NK_COUNT(ops));
}

int nk_atmel_power(struct norkit_flash *flash, const struct nk_ready_signal *signal, enum norkit_power_action action)
{
	bool ultra = action == NORKIT_POWER_ULTRA_DOWN;
	if (ultra && !nk_chip_has(&flash->chip, NK_ULTRA_DEEP))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no ultra-deep power-down mode",
			       flash->chip.name);

	/* The opcode ends deep power-down, and the pulse on chip select ends ultra-deep power-down. */
	if (action == NORKIT_POWER_UP)
		return send_and_pause(flash, OP_RESUME, WAKE_US);

	/* A busy chip would ignore the command. */
	int err = nk_wait_idle(flash->programmer, signal, nk_longest_busy_us(&flash->chip), NULL);
	if (err)
		return err;
	return send_and_pause(flash, ultra ? OP_ULTRA_DEEP_POWER_DOWN : OP_DEEP_POWER_DOWN, FALL_ASLEEP_US);
}

static int read_in_pieces(struct norkit_flash *flash, const struct norkit_spi_op *how, uint8_t *data, size_t length)
{
	/* Dummy bytes that do not fit the way out can pass as the first of the way in. */
	struct norkit_spi_op op = *how;
	size_t skipped = nk_bus_max_in(flash->programmer, how) ? 0 : how->dummy_cycles / 8;
	op.dummy_cycles -= 8 * skipped;
	uint8_t piece[PIECE_MAX];
	op.in = piece;

	/* Where nothing fits, the bus refuses the first byte and says why. */
	size_t limit = nk_max(nk_min(nk_bus_max_in(flash->programmer, &op), sizeof(piece)), skipped + 1) - skipped;
	for (size_t done = 0; done < length; done += limit) {
		op.address = how->address + (uint32_t)done;
		op.in_length = skipped + nk_min(limit, length - done);
		int err = nk_bus_run(flash->programmer, &op, 1);
		if (err)
			return err;
		memcpy(data + done, piece + skipped, op.in_length - skipped);
	}
	return NORKIT_OK;
}

int nk_atmel_read_pieces(struct norkit_flash *flash, const struct norkit_spi_op *how, uint8_t *data, size_t length)
{
	if (NK_HOST)
		return read_in_pieces(flash, how, data, length);
	return nk_bus_read(flash->programmer, how, 0, data, length);
}

int nk_atmel_check_otp_write(struct norkit_flash *flash, const struct norkit_spi_op *program,
			     uint8_t room[NK_ATMEL_OTP_SIZE])
{
	int err = nk_atmel_check_sendable(flash, program, "program the security register");
	if (!err)
		err = nk_otp_read_confirmed(flash, 0, room, NK_ATMEL_OTP_SIZE);
	if (!err && !nk_nor_is_erased(&flash->chip, room, NK_ATMEL_OTP_SIZE))
		return nk_fail(flash->context, NORKIT_ERR_PROTECTED,
			       "the security register is already programmed, and %s takes only one write to it",
			       flash->chip.name);
	return err;
}

int nk_atmel_unique_id(struct norkit_flash *flash, uint8_t *id, size_t *length)
{
	if (!nk_chip_has(&flash->chip, NK_OTP_ATMEL))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no unique ID", flash->chip.name);
	int err = flash->driver->otp_read(flash, NK_ATMEL_OTP_SIZE, id, NK_ATMEL_OTP_SIZE);
	if (!err)
		*length = NK_ATMEL_OTP_SIZE;
	return err;
}

int nk_atmel_fail_epe(struct norkit_flash *flash, const char *activity, nk_addr start, const uint8_t *data,
		      size_t length)
{
	nk_addr address = nk_first_wrong_byte(flash, start, data, length);
	return nk_fail_at(flash->context, NORKIT_ERR_CHIP, address,
			  "the chip reports a failure (EPE) while %s at 0x%06" PRIx64
			  "; it may be worn out there, or its supply too weak",
			  activity, (uint64_t)address);
}
