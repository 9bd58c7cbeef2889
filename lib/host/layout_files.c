/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Layouts that are loaded from files, and regions that are saved as files. */
#include <stdio.h>
#include <stdlib.h>

#include "lib/core/ranges.h"
#include "lib/core/util.h"
#include "lib/formats/layout.h"
#include "lib/host/file.h"
#include "lib/os/os.h"

#define LAYOUT_SIZE_MAX (4 * NK_MIB)
#define LINE_LENGTH_MAX 4096
#define FIRMWARE_SIZE_MAX (512 * NK_MIB)
#define REGION_MODE 0666

int norkit_layout_from_file(struct norkit_context *context, const char *path, struct norkit_layout **layout)
{
	struct nk_text text;
	int err = nk_text_open(&text, context, path, LAYOUT_SIZE_MAX, LINE_LENGTH_MAX);
	if (err)
		return err;
	err = nk_layout_parse(&text, layout);
	nk_text_close(&text);
	return err;
}

int norkit_layout_from_fmap_file(struct norkit_context *context, const char *path, struct norkit_layout **layout)
{
	struct nk_file file;
	int err = nk_file_read(context, path, FIRMWARE_SIZE_MAX, &file);
	if (err)
		return err;
	err = nk_fmap_search_memory(context, nk_file_label(path), file.data, file.size, layout);
	if (!err)
		nk_layout_bind_to_chip(*layout);
	free(file.data);
	return err;
}

int norkit_layout_extract(const struct norkit_layout *layout, const void *data, size_t size, const char *directory)
{
	struct norkit_context *context = nk_layout_context(layout);
	if (!*directory)
		return nk_fail(context, NORKIT_ERR_ARGUMENT, "the name of the folder is empty");
	const char *name;
	struct norkit_range range;
	bool included;
	for (size_t i = 0; norkit_layout_region(layout, i, &name, &range, &included); i++)
		if (nk_end(&range) > size)
			return nk_fail(context, NORKIT_ERR_RANGE,
				       "the region \"%s\" at " NK_RANGE_FORMAT " runs past the end of the %zu bytes",
				       name, NK_RANGE_ARGS(range.start, range.length), size);

	for (size_t i = 0; norkit_layout_region(layout, i, &name, &range, &included); i++) {
		char path[NK_PATH_MAX];
		if (snprintf(path, sizeof(path), "%s/%s", directory, norkit_layout_file_name(layout, i)) >= NK_PATH_MAX)
			return nk_fail(context, NORKIT_ERR_FILE, "the path for the region \"%s\" is too long", name);
		int err = nk_file_replace_entry(context, path, REGION_MODE, (const uint8_t *)data + range.start,
						range.length);
		if (err)
			return err;
		nk_log(context, NORKIT_LOG_INFO, "Saved the region \"%s\" as %s.", name, path);
	}
	return NORKIT_OK;
}
