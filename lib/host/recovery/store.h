/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The recovery folders, as the store of one write. */
#ifndef NK_LIB_HOST_RECOVERY_STORE_H
#define NK_LIB_HOST_RECOVERY_STORE_H

#include "lib/engine/options.h"
#include "lib/engine/recovery/store.h"
#include "lib/host/recovery/folder.h"

struct nk_folder_store {
	struct nk_store store;
	struct norkit_context *context;
	const struct norkit_options *options; /* They name the folder, and the files to ignore. */
	nk_handle lock;			      /* On the name of this write's file. */
};

void nk_folder_store_open(struct nk_folder_store *folders, struct norkit_context *context,
			  const struct norkit_options *options);

/* From here on, other writes may take this one's file over. */
void nk_folder_store_close(struct nk_folder_store *folders);

#endif
