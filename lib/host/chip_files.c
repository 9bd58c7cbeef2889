/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Chip definitions from files, and from the user's folder. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <norkit/chip.h>

#include "lib/core/names.h"
#include "lib/host/chips.h"
#include "lib/host/file.h"
#include "lib/os/folder.h"
#include "lib/os/user.h"

int norkit_chips_load(struct norkit_context *context, const char *path)
{
	struct nk_text text;
	int err = nk_text_open(&text, context, path, NK_DEFINITION_FILE_MAX, NK_DEFINITION_COMMENT_MAX);
	return err ? err : nk_chips_load_text(&text);
}

static bool is_definition_file(const char *name)
{
	const char *extension = strrchr(name, '.');
	return extension && nk_compare_names(extension, ".ini") == 0;
}

int norkit_chips_load_user(struct norkit_context *context)
{
	char folder[NK_PATH_MAX];
	if (!nk_user_path(NK_USER_CONFIGURATION, "norkit/chips", folder))
		return NORKIT_OK;
	struct nk_listing listing;
	int cause = nk_folder_list(folder, &listing);
	if (cause == ENOMEM)
		return nk_out_of_memory(context);
	/* After dropping privileges, HOME is often another user's. */
	if (cause && cause != ENOENT && cause != ENOTDIR && cause != EACCES)
		return nk_fail(context, NORKIT_ERR_FILE, "cannot list %s: %s", folder, strerror(cause));

	int err = NORKIT_OK;
	for (size_t i = 0; !err && i < listing.count; i++) {
		char path[2 * NK_PATH_MAX];
		snprintf(path, sizeof(path), "%s/%s", folder, listing.names[i]);
		if (is_definition_file(listing.names[i]))
			err = norkit_chips_load(context, path);
	}
	nk_listing_free(&listing);
	return err;
}
