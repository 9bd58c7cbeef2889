/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Macronix's E_FAIL and P_FAIL, which the parts with WPSEL have in their security register. They are read once for
 * each erase or run of programs: no poll shows them, and a round trip for each page would slow every write.
 */
#include "chipdrivers/nor/nor.h"
#include "chipdrivers/nor/registers.h"

#define OP_CLEAR_FAIL_FLAGS 0x30
#define SUSPENDED 0x0c
#define PROGRAM_FAILED 0x20
#define ERASE_FAILED 0x40
#define WPSEL 0x80

static bool has_flags(const struct norkit_flash *flash)
{
	return nk_chip_is(&flash->chip, .wps.reg == NK_REG_SECURITY) && nk_nor_can_send(flash, NK_OP_READ_SECURITY, 1);
}

int nk_nor_note_fail_flags(struct norkit_flash *flash)
{
	struct nk_nor *nor = nk_nor(flash);
	if (nor->flags_cleared || !has_flags(flash))
		return NORKIT_OK;
	int err = nk_read_confirmed(flash, NK_OP_READ_SECURITY, &nor->old_fail_flags, 1);
	/* Early parts keep the flags until 30h. Later ones renew them with each command, and take 30h for resume. */
	if (!err && nor->old_fail_flags & (PROGRAM_FAILED | ERASE_FAILED) && !(nor->old_fail_flags & SUSPENDED) &&
	    nk_nor_can_send(flash, OP_CLEAR_FAIL_FLAGS, 0)) {
		const struct norkit_spi_op ops[] = {
			{ .opcode = OP_CLEAR_FAIL_FLAGS },
			{ .opcode = NK_OP_READ_SECURITY, .in = &nor->old_fail_flags, .in_length = 1 },
		};
		err = nk_run_confirmed(flash, ops, NK_COUNT(ops));
		/* So a flag that is known to work, and is still set, is renewed by the next command. */
		nor->old_fail_flags &= ~nor->proved_fail_flags;
	}
	nor->flags_cleared = !err;
	return err;
}

/* Only a flag that was clear before counts: another part behind the same ID may have none, and give ones. */
int nk_nor_check_fail_flags(struct norkit_flash *flash, const struct nk_nor_job *job)
{
	struct nk_nor *nor = nk_nor(flash);
	if (!has_flags(flash) || nor->old_fail_flags == NK_REGISTER_ABSENT)
		return NORKIT_OK;
	uint8_t flag = job->data ? PROGRAM_FAILED : ERASE_FAILED;
	uint8_t value = 0;
	int err = nk_bus_command(flash->programmer, NK_OP_READ_SECURITY, &value, 1);
	if (NK_HOST && !err && value & flag & ~nor->old_fail_flags)
		err = nk_read_confirmed(flash, NK_OP_READ_SECURITY, &value, 1);
	bool has_failed = value & flag & ~nor->old_fail_flags;
	nor->old_fail_flags &= value;
	if (err || !has_failed)
		return err;

	nor->proved_fail_flags |= flag;
	nor->flags_cleared = false;
	err = nk_nor_settle(flash);
	if (!err)
		err = nk_nor_note_fail_flags(flash);
	if (err)
		return err;
	nk_addr address = nk_first_wrong_byte(flash, job->address, job->data, job->length);
	return nk_fail_at(flash->context, NORKIT_ERR_CHIP, address,
			  "the chip reports a failure %s at 0x%06" PRIx64 " (security register 0x%02x): %s",
			  job->activity, (uint64_t)address, value,
			  value & WPSEL ?
				  "with WPSEL set, a low WP pin protects everything; else that place is worn out" :
				  "that place is worn out, or the supply is too weak");
}
