/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The named register fields that a driver gives a flash. */
#include "lib/core/flash.h"

void nk_flash_add_field(struct norkit_flash *flash, const struct nk_field *field)
{
	if (flash->field_count == NK_FIELDS_MAX)
		return;
	struct nk_field *added = &flash->fields[flash->field_count++];
	*added = *field;
	if (!added->values[1])
		added->values[1] = 1;
}
