/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the AT25 and AT45 families do alike: power modes, the security register and status fields. */
#ifndef NK_CHIPDRIVERS_SPI_ATMEL_COMMON_H
#define NK_CHIPDRIVERS_SPI_ATMEL_COMMON_H

#include "lib/core/flash.h"
#include "lib/core/wait.h"

/*
 * The security register has the user's bytes first, and then as many from the factory (AT25XE041B table 10-1,
 * AT45DB321D table 8-5). The opcodes are in AT25XE041B table 6-1 and AT45DB321D table 13-3.
 */
#define NK_ATMEL_OTP_SIZE 64
#define NK_ATMEL_OP_READ_OTP 0x77
#define NK_ATMEL_OP_PROGRAM_OTP 0x9b

/* A field of the status, whose bytes are numbered from 0 in @reg. */
struct nk_atmel_field {
	struct nk_field field;
	enum nk_feature feature; /* What the chip needs to have it, or NK_FEATURE_COUNT. */
};

void nk_atmel_add_fields(struct norkit_flash *flash, const struct nk_atmel_field *fields, size_t count);
int nk_atmel_read_field(struct norkit_flash *flash, uint8_t status_opcode, const struct nk_field *field,
			uint32_t *value);

/* Take every action but a reset. */
int nk_atmel_power(struct norkit_flash *flash, const struct nk_ready_signal *signal, enum norkit_power_action action);

/* Fail unless the user's part of the security register is still blank and @program can be sent. It is read into @room.
 */
int nk_atmel_check_otp_write(struct norkit_flash *flash, const struct norkit_spi_op *program,
			     uint8_t room[NK_ATMEL_OTP_SIZE]);

/* Read the factory's part of the security register through the driver's otp_read. */
int nk_atmel_unique_id(struct norkit_flash *flash, uint8_t *id, size_t *length);

/* Read a register, a buffer or a page by repeating @how with rising addresses, however short transfers are. */
int nk_atmel_read_pieces(struct norkit_flash *flash, const struct norkit_spi_op *how, uint8_t *data, size_t length);

/* NORKIT_ERR_UNSUPPORTED unless the programmer can send @op, which is needed to do @purpose. */
NK_INLINE int nk_atmel_check_sendable(struct norkit_flash *flash, const struct norkit_spi_op *op, const char *purpose)
{
	if (!NK_HOST || nk_bus_can_send(flash->programmer, op))
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
		       "the programmer cannot send command %02Xh with %zu data bytes, which it takes to %s", op->opcode,
		       op->out_length + op->in_length, purpose);
}

/* Report the chip's EPE flag, which it raised while @activity. The rest is as for nk_first_wrong_byte(). */
int nk_atmel_fail_epe(struct norkit_flash *flash, const char *activity, nk_addr start, const uint8_t *data,
		      size_t length);

#endif
