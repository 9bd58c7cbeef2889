/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Real time, for back ends. The core itself waits only through a programmer. */
#include <errno.h>
#include <time.h>

#include <norkit/programmer.h>

void norkit_sleep_us(uint64_t microseconds)
{
	struct timespec left = { .tv_sec = (time_t)(microseconds / 1000000), .tv_nsec = microseconds % 1000000 * 1000 };
	while (microseconds && nanosleep(&left, &left) != 0 && errno == EINTR)
		continue;
}

uint64_t norkit_now_us(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}
