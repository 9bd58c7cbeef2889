/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a firmware's struct norkit_embedded holds. */
#ifndef NK_LIB_EMBEDDED_DEVICE_H
#define NK_LIB_EMBEDDED_DEVICE_H

#ifndef NORKIT_EMBEDDED
#error "Compile all of norkit's files for a firmware with -DNORKIT_EMBEDDED."
#endif

#include <norkit/embedded.h>

#include "lib/core/protection.h"

struct nk_device {
	struct norkit_programmer programmer; /* First, so that it leads to the rest. */
	struct norkit_port port;
	struct norkit_context context;
	struct norkit_flash flash;
#if NK_WITH_PROTECTION
	/* Too large for a firmware's stack. */
	struct nk_protection_work protection;
	struct norkit_range ranges[2][NK_RANGES_MAX];
#endif
#if NK_WITH_OTP
	uint8_t otp[2][64]; /* All of an Atmel chip's register, twice. A larger one is checked piece by piece. */
#endif
};

static inline const struct norkit_port *nk_port(const struct norkit_programmer *programmer)
{
	return &((const struct nk_device *)programmer)->port;
}

#endif
