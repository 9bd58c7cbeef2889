/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/posix/posix.h"

#include <time.h>

#include "lib/os/clock.h"

static uint64_t read_ns(clockid_t clock)
{
	struct timespec now;
	clock_gettime(clock, &now);
	return (uint64_t)now.tv_sec * NK_NS_PER_SECOND + (uint64_t)now.tv_nsec;
}

uint64_t nk_clock_monotonic_us(void)
{
	return read_ns(CLOCK_MONOTONIC) / 1000;
}

void nk_clock_sleep_us(uint64_t microseconds)
{
	struct timespec left = { .tv_sec = (time_t)(microseconds / 1000000), .tv_nsec = microseconds % 1000000 * 1000 };
	while (microseconds && nanosleep(&left, &left) != 0 && errno == EINTR)
		continue;
}

uint64_t nk_clock_calendar_ns(void)
{
	return read_ns(CLOCK_REALTIME);
}

void nk_clock_print_utc(uint64_t seconds, char *text, size_t size)
{
	time_t moment = (time_t)seconds;
	struct tm parts;
	if (!gmtime_r(&moment, &parts) || !strftime(text, size, "%Y%m%d-%H%M%S", &parts))
		*text = '\0';
}
