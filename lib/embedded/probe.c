/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Making a flash in a firmware's storage. */
#include <string.h>

#include "chipdrivers/dataflash/at45.h"
#include "chipdrivers/nor/bp.h"
#include "chipdrivers/nor/nor.h"
#include "chipdrivers/spi/atmel.h"
#include "chipdrivers/spi/sfdp.h"
#include "lib/core/flags.h"
#include "lib/core/format.h"
#include "lib/embedded/identify.h"

struct storage {
	struct nk_device device;
	union {
#if NK_WITH_NOR
		struct nk_nor nor;
#endif
#if NK_WITH_DATAFLASH
		struct nk_at45_state dataflash;
#endif
#if NK_WITH_SFDP
		struct nk_sfdp sfdp; /* Until the driver is attached. */
#endif
		char none;
	} driver_state;
};

_Static_assert(sizeof(struct storage) <= sizeof(struct norkit_embedded), "NORKIT_EMBEDDED_BYTES is too small");

/* In the order of nk_chosen_chips. */
static const struct driving {
	const struct nk_driver *driver;
	const struct nk_protection_scheme *scheme;
} chosen_drivers[] = { NK_CHOSEN_DRIVERS };

struct norkit_context *norkit_embedded_context(struct norkit_embedded *storage)
{
	return &((struct storage *)storage)->device.context;
}

static void prepare(struct storage *storage, const struct norkit_port *port)
{
	struct nk_device *device = &storage->device;
	memset(storage, 0, sizeof(*storage));
	device->port = *port;
	device->context.format = NK_IF(NK_WITH_MESSAGES, nk_vformat);
	device->programmer.context = &device->context;
	device->programmer.limits.clock_hz = port->clock_hz;
	device->flash.context = &device->context;
	device->flash.programmer = &device->programmer;
	device->flash.driver_state = &storage->driver_state;
}

static int take_sfdp(struct norkit_flash *flash)
{
	struct nk_sfdp *tables = flash->driver_state;
	int err = nk_sfdp_identify(flash->programmer, tables, &flash->chip);
	memset(tables, 0, sizeof(*tables));
	flash->driver = &nk_nor_driver;
	if (NK_WITH_PROTECTION && !err && flash->chip.protection)
		flash->scheme = strcmp(flash->chip.protection, nk_sst26_scheme.name) ? &nk_bp_scheme : &nk_sst26_scheme;
	return err;
}

static int find_chip(struct norkit_flash *flash, const char *name)
{
	size_t index = 0;
	int err = nk_identify_chosen(flash->programmer, nk_chosen_chips, name, &index);
	if (NK_WITH_SFDP && err == NORKIT_ERR_UNKNOWN_CHIP && !name && flash->programmer->probe.id_length)
		return take_sfdp(flash);
	if (err)
		return err;
	flash->chip = nk_chosen_chips[index];
	flash->driver = chosen_drivers[index].driver;
	flash->scheme = chosen_drivers[index].scheme;
	return NORKIT_OK;
}

int norkit_embedded_probe(struct norkit_embedded *storage, const struct norkit_port *port, const char *name,
			  unsigned flags, struct norkit_flash **flash)
{
	struct nk_device *device = &((struct storage *)storage)->device;
	struct norkit_flash *made = &device->flash;
	*flash = NULL;
	prepare((struct storage *)storage, port);
	if (!port->transfer || !port->delay_us)
		return nk_fail(made->context, NORKIT_ERR_ARGUMENT, "a port needs both transfer and delay_us");
	int err = nk_check_flags(made->context, flags, 0);
	if (!err)
		err = find_chip(made, name);
	if (err)
		return err;

	nk_flash_note_id(made);
	err = made->driver->attach(made);
	if (!err)
		*flash = made;
	return err;
}
