/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Taking the tables of a device's buses. */
#ifndef NK_LIB_HOST_BUSES_H
#define NK_LIB_HOST_BUSES_H

#include "lib/core/bus.h"

/* Once the device is open: make tables of a version 1 back end's functions, and fail if there is no bus. */
int nk_settle_buses(struct norkit_programmer *programmer);

#endif
