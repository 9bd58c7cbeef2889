/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The security register, the unique ID and power modes: the checks and the consent that hold for every driver. */
#ifndef NK_LIB_CORE_FEATURES_H
#define NK_LIB_CORE_FEATURES_H

#include "lib/core/flash.h"

/* For a driver, inside an operation. The range is not checked. */
int nk_otp_read_confirmed(struct norkit_flash *flash, size_t offset, uint8_t *data, size_t length);

/* Room for two readings of @size bytes each. */
struct nk_otp_work {
	uint8_t *before, *after;
	size_t size;
};

/* norkit_otp_write(). If @work can hold the whole register, the bytes that are not to change are checked too. */
int nk_otp_write(struct norkit_flash *flash, const struct nk_otp_work *work, size_t offset, const uint8_t *data,
		 size_t length, unsigned flags);

#define nk_fail_lacking(flash, feature)                                                                            \
	nk_fail((flash)->context, NORKIT_ERR_UNSUPPORTED, "%s has no %s that norkit knows of", (flash)->chip.name, \
		feature)

#endif
