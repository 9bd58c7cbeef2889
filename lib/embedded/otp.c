/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware's write to the security register. The other OTP calls need no memory, and are the core's own. */
#include "lib/core/features.h"
#include "lib/embedded/device.h"

#if NK_WITH_OTP

int norkit_otp_write(struct norkit_flash *flash, size_t offset, const void *data, size_t length, unsigned flags)
{
	struct nk_device *device = (struct nk_device *)flash->programmer;
	const struct nk_otp_work work = { device->otp[0], device->otp[1], sizeof(device->otp[0]) };
	return nk_otp_write(flash, &work, offset, data, length, flags);
}

#endif
