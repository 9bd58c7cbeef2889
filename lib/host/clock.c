/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Real time, as back ends get it. */
#include "lib/os/clock.h"

#include <norkit/programmer.h>

void norkit_sleep_us(uint64_t microseconds)
{
	nk_clock_sleep_us(microseconds);
}

uint64_t norkit_now_us(void)
{
	return nk_clock_monotonic_us();
}
