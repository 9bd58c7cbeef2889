/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Security registers and unique IDs, the Winbond way (also GigaDevice's) and the Macronix way. */
#include "chipdrivers/nor/nor.h"
#include "chipdrivers/nor/registers.h"

#define OP_READ_SECURITY_REGISTER 0x48
#define OP_PROGRAM_SECURITY_REGISTER 0x42
#define OP_READ_UNIQUE_ID 0x4b
#define OP_ENTER_OTP 0xb1
#define OP_LEAVE_OTP 0xc1

#define REGISTER_SPACING 0x1000
#define OTP_PAGE 256
#define LB1_POSITION 3
#define FACTORY_LOCK 0x01
#define LDSO_POSITION 1

static bool is_macronix(const struct norkit_chip *chip)
{
	return nk_chip_has(chip, NK_OTP_MACRONIX);
}

static size_t register_size(const struct norkit_chip *chip)
{
	return chip->otp_size / nk_max(chip->otp_registers, 1);
}

struct nk_bit nk_nor_otp_lock_bit(const struct norkit_chip *chip, size_t index)
{
	if (is_macronix(chip) && index == 0)
		return (struct nk_bit){ NK_REG_SECURITY, LDSO_POSITION, NK_BIT_OTP };
	if (nk_chip_has(chip, NK_OTP_WINBOND) && chip->otp_registers == 3 && index < 3 &&
	    nk_nor_has_register(chip, NK_REG_SR2))
		return (struct nk_bit){ NK_REG_SR2, LB1_POSITION + index, NK_BIT_OTP };
	return (struct nk_bit){ NK_REG_NONE, 0, NK_BIT_RO };
}

/* Three registers are numbered from 1, any other count from 0. */
static uint32_t otp_address(const struct norkit_chip *chip, size_t offset)
{
	if (is_macronix(chip))
		return offset;
	size_t size = register_size(chip);
	return (offset / size + (chip->otp_registers == 3)) * REGISTER_SPACING + offset % size;
}

/* No register shows which area is selected, so the command is sent twice. */
static int switch_area(struct norkit_flash *flash, uint8_t opcode)
{
	return nk_run_confirmed(flash, &(struct norkit_spi_op){ .opcode = opcode }, 1);
}

int nk_nor_leave_otp_mode(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	int err = NORKIT_OK;
	if (nor->in_otp_mode && nk_nor_can_send(flash, OP_LEAVE_OTP, 0))
		err = switch_area(flash, OP_LEAVE_OTP);
	nor->in_otp_mode &= err != NORKIT_OK;
	return err;
}

/* Address @op at @offset. A Macronix chip then shows its OTP area in place of the array, until finish(). */
static int start(struct norkit_flash *flash, size_t offset, struct norkit_spi_op *op)
{
	int err = nk_nor_address(flash, otp_address(&flash->chip, offset), op);
	if (err || !is_macronix(&flash->chip))
		return err;
	if (!nk_nor_can_send(flash, OP_LEAVE_OTP, 0))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
			       "the programmer cannot send command %02Xh, which leaves the OTP area again",
			       OP_LEAVE_OTP);
	nk_nor(flash)->in_otp_mode = true;
	return switch_area(flash, OP_ENTER_OTP);
}

/* After a failure the chip may be busy, so leaving is left to the end of the operation. */
static int finish(struct norkit_flash *flash, int error)
{
	return error ? error : nk_nor_leave_otp_mode(flash);
}

/* Not through nk_bus_read(): a programmer's fast path is for the array. */
static int read_piece(struct norkit_flash *flash, size_t offset, uint8_t *data, size_t length, size_t *done)
{
	struct norkit_spi_op op = { .opcode = OP_READ_SECURITY_REGISTER, .dummy_cycles = 8, .in_length = 1 };
	if (is_macronix(&flash->chip) && !nk_nor_choose_read(flash, 3, NK_READ_ONE_LANE, &op))
		op = (struct norkit_spi_op){ .opcode = NK_OP_READ };
	int err = start(flash, offset, &op);
	op.in = data;
	op.in_length = *done =
		nk_min(nk_min(length, OTP_PAGE - offset % OTP_PAGE), nk_max(nk_bus_max_in(flash->programmer, &op), 1));
	return finish(flash, err ? err : nk_bus_run(flash->programmer, &op, 1));
}

static int read_area(struct norkit_flash *flash, size_t offset, uint8_t *data, size_t length)
{
	int err = NORKIT_OK;
	for (size_t done = 0, step = 0; !err && done < length; done += step)
		err = read_piece(flash, offset + done, data + done, length - done, &step);
	return err;
}

static int check_has_otp(struct norkit_flash *flash)
{
	if (is_macronix(&flash->chip) || nk_chip_has(&flash->chip, NK_OTP_WINBOND))
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the security registers of %s are not known",
		       flash->chip.name);
}

int nk_nor_otp_read(struct norkit_flash *flash, size_t offset, uint8_t *data, size_t length)
{
	int err = check_has_otp(flash);
	return err ? err : read_area(flash, offset, data, length);
}

static int check_unlocked(struct norkit_flash *flash, size_t offset, size_t length)
{
	const struct norkit_chip *chip = &flash->chip;
	struct nk_registers registers;
	int err = nk_nor_read_registers(flash, NK_REGISTER(nk_nor_otp_lock_bit(chip, 0).reg), &registers);
	size_t size = register_size(chip);
	for (size_t index = offset / size; !err && index * size < offset + length; index++)
		if (nk_bit_get(&registers, nk_nor_otp_lock_bit(chip, index)))
			return nk_fail(flash->context, NORKIT_ERR_PROTECTED,
				       "bytes %zu to %zu of the OTP memory are locked for good; nothing was written",
				       index * size, (index + 1) * size - 1);
	return err;
}

static int write_otp_page(struct norkit_flash *flash, const struct norkit_spi_op *op, nk_addr position)
{
	(void)position;
	const struct nk_nor_job job = { .time = nk_nor_program_time(&flash->chip, op->out_length),
					.activity = NK_TEXT("programming its OTP memory") };
	return nk_nor_change(flash, op, &job);
}

static int write_piece(struct norkit_flash *flash, size_t offset, const uint8_t *data, size_t length)
{
	struct norkit_spi_op how = { .opcode = is_macronix(&flash->chip) ? NK_OP_PAGE_PROGRAM :
									   OP_PROGRAM_SECURITY_REGISTER };
	int err = start(flash, offset, &how);
	if (!err)
		err = nk_nor_program_pages(flash, &how, offset, data, length, write_otp_page);
	return finish(flash, err);
}

/* 42h is one bit from 02h, and Macronix uses 02h itself, which means the array again after a reset. */
static int write_piece_and_watch_array(struct norkit_flash *flash, size_t offset, const uint8_t *data, size_t length)
{
	struct nk_page_at_risk page;
	int err = nk_nor_note_page(flash, otp_address(&flash->chip, offset), &page);
	if (!err)
		err = write_piece(flash, offset, data, length);
	return err ? err : nk_nor_check_page(flash, &page, "OTP memory");
}

int nk_nor_otp_write(struct norkit_flash *flash, size_t offset, const uint8_t *data, size_t length)
{
	int err = check_has_otp(flash);
	if (!err)
		err = check_unlocked(flash, offset, length);
	for (size_t done = 0, step; !err && done < length; done += step) {
		step = nk_min(length - done, OTP_PAGE - (offset + done) % OTP_PAGE);
		if (NK_HOST)
			err = write_piece_and_watch_array(flash, offset + done, data + done, step);
		else
			err = write_piece(flash, offset + done, data + done, step);
	}
	return err;
}

/* Macronix writes a serial number only to order, and then sets the factory lock. */
static int read_serial_number(struct norkit_flash *flash, uint8_t *id, size_t length)
{
	const struct norkit_chip *chip = &flash->chip;
	struct nk_registers registers;
	int err = nk_nor_read_registers(flash, NK_REGISTER(NK_REG_SECURITY), &registers);
	if (err)
		return err;
	if (!(registers.value[NK_REG_SECURITY] & FACTORY_LOCK))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the factory gave this %s no serial number",
			       chip->name);
	/* Of two OTP halves, the second is the factory's. */
	return read_area(flash, chip->otp_size > 512 ? chip->otp_size / 2 : 0, id, length);
}

int nk_nor_unique_id(struct norkit_flash *flash, uint8_t *id, size_t *length)
{
	const struct norkit_chip *chip = &flash->chip;
	*length = nk_min(chip->unique_id_size, NORKIT_UNIQUE_ID_MAX);
	if (*length && is_macronix(chip) && !nk_chip_has(chip, NK_UNIQUE_ID_4B))
		return read_serial_number(flash, id, *length);
	if (!*length || !nk_chip_has(chip, NK_UNIQUE_ID_4B))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no known unique ID", chip->name);

	/* Where Winbond counts dummy bytes, one more in 4-byte mode, GigaDevice wants address 0. */
	struct norkit_spi_op op = { .opcode = OP_READ_UNIQUE_ID, .dummy_cycles = 8, .in = id, .in_length = *length };
	int err = nk_nor_address(flash, 0, &op);
	return err ? err : nk_bus_run(flash->programmer, &op, 1);
}
