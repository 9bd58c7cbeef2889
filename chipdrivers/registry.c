/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The drivers and protection schemes that chip definitions can name. */
#include <string.h>

#include "chipdrivers/spi/atmel.h"
#include "lib/core/family.h"
#include "lib/core/scheme.h"

extern const struct nk_driver nk_nor_driver;
extern const struct nk_protection_scheme nk_bp_scheme;
extern const struct nk_protection_scheme nk_sst26_scheme;

static const struct nk_driver *const drivers[] = {
	&nk_nor_driver,
	&nk_at25_driver,
	&nk_dataflash_driver,
	NULL,
};

static const struct nk_protection_scheme *const schemes[] = {
	&nk_bp_scheme, &nk_sst26_scheme, &nk_at25_sectors_scheme, &nk_dataflash_scheme, &nk_dataflash_wp_scheme, NULL,
};

const struct nk_driver *nk_driver_find(const char *name)
{
	for (size_t i = 0; drivers[i]; i++)
		if (strcmp(drivers[i]->name, name) == 0)
			return drivers[i];
	return NULL;
}

const struct nk_protection_scheme *nk_protection_scheme_find(const char *name)
{
	for (size_t i = 0; schemes[i]; i++)
		if (strcmp(schemes[i]->name, name) == 0)
			return schemes[i];
	return NULL;
}
