/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware's write to the security register. The other OTP calls need no memory, and are the core's own. */
#include "lib/core/features.h"
#include "lib/embedded/device.h"

#if NK_WITH_OTP

/* All of an Atmel chip's register. A larger one is checked piece by piece. */
#define PIECE_BYTES 64

int norkit_otp_write(struct norkit_flash *flash, size_t offset, const void *data, size_t length, unsigned flags)
{
	uint8_t before[PIECE_BYTES];
	uint8_t after[PIECE_BYTES];
	return nk_otp_write(flash, &(struct nk_otp_work){ before, after, PIECE_BYTES }, offset, data, length, flags);
}

#endif
