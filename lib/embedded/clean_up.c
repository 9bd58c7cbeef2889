/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware has no stack for a copy of a failure, so it holds the first one in place. */
#include "lib/embedded/device.h"

void nk_clean_up_begin(struct norkit_context *context, struct nk_clean_up *clean_up, int error)
{
	clean_up->error = error;
	if (error)
		context->holds++;
}

int nk_clean_up_end(struct norkit_context *context, const struct nk_clean_up *clean_up, int error)
{
	if (!clean_up->error)
		return error;
	context->holds--;
	return clean_up->error;
}
