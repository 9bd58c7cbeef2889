/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Real time. */
#ifndef NK_LIB_OS_CLOCK_H
#define NK_LIB_OS_CLOCK_H

#include "lib/os/os.h"

#define NK_NS_PER_SECOND 1000000000U

/* Never steps back, and so suits time limits. */
uint64_t nk_clock_monotonic_us(void);

void nk_clock_sleep_us(uint64_t microseconds);

/* Since 1970. */
uint64_t nk_clock_calendar_ns(void);

/* Print @seconds since 1970 as YYYYMMDD-HHMMSS in UTC, or as nothing if that fails. */
void nk_clock_print_utc(uint64_t seconds, char *text, size_t size);

#endif
