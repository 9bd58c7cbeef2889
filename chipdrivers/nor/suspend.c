/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An erase or program that an earlier host suspended. Until it is resumed, the chip drops erases and status writes. */
#include "chipdrivers/nor/bp.h"
#include "chipdrivers/nor/nor.h"
#include "chipdrivers/nor/registers.h"
#include "chipdrivers/spi/id.h"

#define OP_RESUME 0x7a
#define OP_RESUME_30 0x30
#define OP_SPANSION_RESUME_PROGRAM 0x8a
#define OP_SPANSION_STATUS2 0x07
#define SPANSION_PROGRAM_SUSPENDED 0x01
#define RESUME_US 100

/* A program can be suspended within a suspended erase. */
#define NESTING_MAX 2

struct suspend_flags {
	uint8_t opcode; /* 0 where none are known. */
	uint8_t mask;
	uint8_t resume_opcode;
};

/* A firmware may be without the scheme. Of SST's chips, only that series has sectors in its definitions. */
static bool is_sst26(const struct norkit_flash *flash)
{
	if (NK_HOST)
		return flash->scheme == &nk_sst26_scheme;
	return nk_made_by(&flash->chip, NK_MAKER_SST) && nk_chip_is(&flash->chip, .sectors.run_count != 0);
}

static struct suspend_flags flags_of(const struct norkit_flash *flash)
{
	const struct norkit_chip *chip = &flash->chip;
	if (is_sst26(flash))
		return (struct suspend_flags){ NK_OP_READ_STATUS, 0x0c, OP_RESUME_30 };
	if (nk_chip_has(chip, NK_ERRORS_FLAG_STATUS))
		return (struct suspend_flags){ NK_OP_READ_FLAGS, 0x44, OP_RESUME };
	/* The MX25L25635E shows its address mode in bit 2. */
	if (nk_made_by(chip, NK_MAKER_MACRONIX) && nk_nor_has_register(chip, NK_REG_SECURITY))
		return (struct suspend_flags){ NK_OP_READ_SECURITY, nk_nor_has_modes(chip) ? 0x08 : 0x0c,
					       OP_RESUME_30 };
	/* The sixth byte of the ID names the S25FL-S and S25FS-S families. */
	if (nk_made_by(chip, NK_MAKER_SPANSION) && chip->id_length == 6 && chip->id[5] >> 1 == 0x40)
		return (struct suspend_flags){ OP_SPANSION_STATUS2, 0x03, OP_RESUME };
	/* Bit 2 is a suspended program on some of these, but a lock on others. */
	bool has_winbond_sr2 = nk_made_by(chip, NK_MAKER_WINBOND) || nk_made_by(chip, NK_MAKER_GIGADEVICE) ||
			       nk_made_by(chip, NK_MAKER_XMC);
	/* Where the chip may also be a GD25Q256C, whose bit 7 is a latency, neither QE nor the ranges are known. */
	bool is_certain = chip->quad_enable.access == NK_BIT_RW || chip->formula != NK_BP_UNKNOWN;
	if (has_winbond_sr2 && chip->quad_enable.reg == NK_REG_SR2 && is_certain)
		return (struct suspend_flags){ NK_OP_READ_SR2, 0x80, OP_RESUME };
	return (struct suspend_flags){ 0 };
}

/* Sets @bits to the flags that are set. A part that lacks the register leaves the line floating. */
static int look(struct norkit_flash *flash, uint8_t *bits)
{
	struct suspend_flags flags = flags_of(flash);
	uint8_t value = 0;
	int err = NORKIT_OK;
	if (flags.opcode && nk_nor_can_send(flash, flags.opcode, 1))
		err = nk_bus_command(flash->programmer, flags.opcode, &value, 1);
	if (NK_HOST && !err && (value & flags.mask || flash->is_suspended))
		err = nk_read_confirmed(flash, flags.opcode, &value, 1);
	*bits = value == NK_REGISTER_ABSENT ? 0 : value & flags.mask;
	if (!err)
		flash->is_suspended = *bits;
	return err;
}

int nk_nor_find_suspension(struct norkit_flash *flash)
{
	/* There the running system may suspend and resume at any time. */
	if (nk_bus_has(flash->programmer, NORKIT_SHARED_CHIP))
		return NORKIT_OK;
	uint8_t bits;
	int err = look(flash, &bits);
	if (!err && bits)
		nk_probe_warn(flash->programmer,
			      "the chip holds a suspended erase or program. Until that is resumed, its block reads as "
			      "undefined data and the chip cannot be written.");
	return err == NORKIT_ERR_CONTACT ? NORKIT_OK : err;
}

int nk_nor_check_writable(struct norkit_flash *flash)
{
	uint8_t bits = 0;
	int err = NORKIT_OK;
	if (flash->is_suspended)
		err = look(flash, &bits);
	if (err || !bits)
		return err;
	return nk_fail(flash->context, NORKIT_ERR_REFUSED,
		       "the chip takes no changes while it holds a suspended erase or program; the power command "
		       "\"resume\" lets that finish");
}

int nk_nor_resume(struct norkit_flash *flash)
{
	struct suspend_flags flags = flags_of(flash);
	for (int round = 0;; round++) {
		uint8_t bits;
		int err = look(flash, &bits);
		if (err || !bits)
			return err;
		if (round == NESTING_MAX)
			return nk_fail(flash->context, NORKIT_ERR_CHIP,
				       "the chip stays suspended after command %02Xh; switch its power off and on",
				       flags.resume_opcode);
		struct norkit_spi_op ops[] = { { .opcode = flags.resume_opcode }, nk_delay(RESUME_US) };
		if (flags.opcode == OP_SPANSION_STATUS2 && bits & SPANSION_PROGRAM_SUSPENDED)
			ops[0].opcode = OP_SPANSION_RESUME_PROGRAM;
		nk_log(flash->context, NORKIT_LOG_INFO, "Letting the suspended erase or program finish.");
		err = nk_bus_run(flash->programmer, ops, NK_COUNT(ops));
		if (!err)
			err = nk_nor_wait_idle(flash, nk_longest_busy_us(&flash->chip));
		if (err)
			return err;
	}
}
