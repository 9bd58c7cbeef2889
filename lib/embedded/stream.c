/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A DataFlash stream in a firmware's storage. The other DataFlash calls are the driver's own. */
#include "chipdrivers/dataflash/at45.h"
#include "lib/embedded/device.h"

_Static_assert(sizeof(struct norkit_dataflash_stream) <= sizeof(struct norkit_embedded_stream), "too small");

int norkit_embedded_stream_open(struct norkit_embedded_stream *storage, struct norkit_flash *flash, uint32_t page,
				uint32_t count, unsigned flags, struct norkit_dataflash_stream **stream)
{
	return nk_at45_stream_open(flash, page, count, flags, (struct norkit_dataflash_stream *)storage, stream);
}
