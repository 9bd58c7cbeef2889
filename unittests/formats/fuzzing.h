/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the fuzz targets for layouts and records share. */
#ifndef NK_UNITTESTS_FORMATS_FUZZING_H
#define NK_UNITTESTS_FORMATS_FUZZING_H

#include <stdlib.h>

#include "lib/formats/layout.h"
#include "lib/formats/records.h"

#define FUZZ_ROOM 0x20000

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool condition)
{
	if (!condition)
		abort();
}

static inline void require_printable(const char *text)
{
	require(*text);
	for (; *text; text++)
		require((uint8_t)*text >= ' ' && *text != 0x7f);
}

/* Whatever the input, regions are sound, and their names and every message are safe to print. */
static inline int fuzz_layout(int (*parse)(struct norkit_context *, const void *, size_t, struct norkit_layout **),
			      const uint8_t *data, size_t size)
{
	struct norkit_context *context;
	require(norkit_context_new(&context) == NORKIT_OK);
	struct norkit_layout *layout = NULL;
	if (parse(context, data, size, &layout)) {
		require(!layout);
		require_printable(norkit_error_message(context));
	}
	const char *name;
	struct norkit_range range;
	bool included;
	for (size_t i = 0; layout && norkit_layout_region(layout, i, &name, &range, &included); i++) {
		require_printable(name);
		require(range.length && nk_end(&range) > range.start && !included);
	}
	norkit_layout_free(layout);
	norkit_context_free(context);
	return 0;
}

static inline void parse_records(int (*parse)(struct nk_text *, struct nk_sparse *), const void *data, size_t size)
{
	struct norkit_context *context;
	require(norkit_context_new(&context) == NORKIT_OK);
	struct nk_sparse sparse = { .size = FUZZ_ROOM };
	struct nk_text text = { 0 };
	if (nk_text_from_bytes(&text, context, "input", data, size, NK_RECORD_LINE_MAX) || parse(&text, &sparse))
		require_printable(norkit_error_message(context));
	for (size_t i = 0; i < sparse.defined.count; i++)
		require(nk_end(&sparse.defined.items[i]) <= FUZZ_ROOM);
	nk_text_close(&text);
	free(sparse.data);
	nk_ranges_free(&sparse.defined);
	norkit_context_free(context);
}

/*
 * Checksums would keep a fuzzer at the surface. So after parsing the input as it is, cut it into
 * pieces of a control byte and what follows, and let @print make a well-formed line of each.
 */
static inline int fuzz_records(int (*parse)(struct nk_text *, struct nk_sparse *),
			       char *(*print)(char *out, uint8_t control, const uint8_t *bytes, size_t length),
			       const uint8_t *data, size_t size)
{
	parse_records(parse, data, size);
	char *text = malloc(16 * size + 1);
	char *end = text;
	for (size_t i = 0, length; i < size; i += 1 + length) {
		length = data[i] >> 4;
		if (length >= size - i)
			break;
		end = print(end, data[i] & 0xf, data + i + 1, length);
	}
	parse_records(parse, text, end - text);
	free(text);
	return 0;
}

#endif
