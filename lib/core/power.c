/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Power modes and reset. */
#include "lib/core/features.h"

#if NK_WITH_POWER

int norkit_power(struct norkit_flash *flash, enum norkit_power_action action)
{
	if ((unsigned)action > NORKIT_POWER_RESUME)
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "there is no power action %d", (int)action);
	if (action == NORKIT_POWER_RESUME && !flash->is_suspended)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the chip shows no suspended erase or program");
	if (!flash->driver->power)
		return nk_fail_lacking(flash, "power modes");
	if (action != NORKIT_POWER_UP && nk_bus_has(flash->programmer, NORKIT_SHARED_CHIP))
		return nk_fail(flash->context, NORKIT_ERR_REFUSED,
			       "the running system uses this chip too, and would hang if it slept or was reset");

	int err = nk_bus_begin(flash->programmer);
	if (err)
		return err;
	if (flash->asleep || action == NORKIT_POWER_UP)
		err = flash->driver->power(flash, NORKIT_POWER_UP);
	if (!err)
		flash->asleep = false;
	if (!err && action != NORKIT_POWER_UP) {
		err = flash->driver->power(flash, action);
		flash->asleep = !err && (action == NORKIT_POWER_DOWN || action == NORKIT_POWER_ULTRA_DOWN);
	}
	return nk_bus_end(flash->programmer, err);
}

#endif
