/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/formats/contents.h"

#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"

int nk_file_from_bytes(struct norkit_context *context, const void *data, size_t size, size_t limit,
		       struct nk_file *file)
{
	size_t kept = nk_min(size, limit);
	uint8_t *copy = kept < SIZE_MAX ? malloc(kept + 1) : NULL;
	if (!copy)
		return nk_out_of_memory(context);
	if (kept)
		memcpy(copy, data, kept);
	copy[kept] = '\0';
	*file = (struct nk_file){ copy, kept, size };
	return NORKIT_OK;
}
