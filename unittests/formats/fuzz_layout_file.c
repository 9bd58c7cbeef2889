/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unittests/formats/fuzzing.h"

static int parse(struct norkit_context *context, const void *data, size_t size, struct norkit_layout **layout)
{
	struct nk_text text = { 0 };
	int err = nk_text_from_bytes(&text, context, "input", data, size, 2 * NK_REGION_NAME_MAX);
	if (!err)
		err = nk_layout_parse(&text, layout);
	nk_text_close(&text);
	return err;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_layout(parse, data, size);
}
