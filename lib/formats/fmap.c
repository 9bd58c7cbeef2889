/* SPDX-License-Identifier: GPL-2.0-or-later */
/* FMAP, the table of regions in coreboot and ChromeOS firmware. Its numbers are little-endian. */
#include <stdlib.h>
#include <string.h>

#include "lib/core/ranges.h"
#include "lib/core/util.h"
#include "lib/formats/layout.h"

#define SIGNATURE "__FMAP__"
#define SIGNATURE_SIZE 8
#define NAME_SIZE 32

enum header_field {
	HEADER_MAJOR_VERSION = 8,
	HEADER_FIRMWARE_SIZE = 18,
	HEADER_NAME = 22,
	HEADER_AREA_COUNT = 54,
	HEADER_SIZE = 56,
};

enum area_field {
	AREA_OFFSET = 0,
	AREA_LENGTH = 4,
	AREA_NAME = 8,
	AREA_SIZE = 42,
};

#define FINEST_STRIDE (4 * NK_KIB) /* Below this, one long read beats many short ones. */
#define SCAN_SIZE (64 * NK_KIB)

struct search {
	struct norkit_context *context;
	const struct nk_fmap_source *source;
	const char *flaw; /* Of the latest map that had a plausible header. */
	uint64_t flaw_address;
	struct norkit_layout *found;
};

static int fetch(const struct search *search, uint64_t address, uint8_t *data, size_t length, bool carefully)
{
	return search->source->read(search->source->user, address, data, length, carefully);
}

/* Firmware that looks for the map holds the signature too, among its strings. */
static bool is_header(const uint8_t header[HEADER_SIZE])
{
	if (memcmp(header, SIGNATURE, SIGNATURE_SIZE) != 0 || header[HEADER_MAJOR_VERSION] != 1)
		return false;
	const uint8_t *name = header + HEADER_NAME;
	size_t length = 0;
	while (length < NAME_SIZE && name[length] >= ' ' && name[length] <= '~')
		length++;
	return length < NAME_SIZE && !name[length] && nk_get_le(header + HEADER_AREA_COUNT, 2) &&
	       nk_get_le(header + HEADER_FIRMWARE_SIZE, 4) >= HEADER_SIZE;
}

static int add_areas(struct search *search, const uint8_t *areas, size_t count)
{
	struct norkit_layout *made = NULL;
	int err = norkit_layout_new(search->context, &made);
	for (const uint8_t *area = areas; area < areas + count * AREA_SIZE && !err; area += AREA_SIZE) {
		char name[NAME_SIZE + 1] = { 0 };
		memcpy(name, area + AREA_NAME, NAME_SIZE);
		uint64_t length = nk_get_le(area + AREA_LENGTH, 4);
		if (length && name[0])
			err = norkit_layout_add(made, name, nk_get_le(area + AREA_OFFSET, 4), length);
	}
	return nk_layout_finish(made, err, &search->found);
}

/* Sets search->found if there is a sound map at @address. */
static int load(struct search *search, uint64_t address)
{
	uint8_t header[HEADER_SIZE];
	int err = fetch(search, address, header, sizeof(header), true);
	if (err || !is_header(header))
		return err;

	size_t count = nk_get_le(header + HEADER_AREA_COUNT, 2);
	if (count > NK_REGIONS_MAX || address + HEADER_SIZE + count * AREA_SIZE > nk_end(&search->source->range)) {
		search->flaw = count > NK_REGIONS_MAX ? "has too many regions" : "is cut off";
		search->flaw_address = address;
		return NORKIT_OK;
	}

	uint8_t *areas = malloc(count * AREA_SIZE);
	if (!areas)
		return nk_out_of_memory(search->context);
	err = fetch(search, address + HEADER_SIZE, areas, count * AREA_SIZE, true);
	if (!err)
		err = add_areas(search, areas, count);
	free(areas);
	if (err)
		return err;
	nk_layout_set_map(search->found, NK_MAP_FMAP,
			  (struct norkit_range){ address, HEADER_SIZE + count * AREA_SIZE });
	nk_log(search->context, NORKIT_LOG_VERBOSE, "The FMAP of %s is at 0x%06" PRIx64 " and has %zu regions.",
	       search->source->label, address, count);
	return NORKIT_OK;
}

static int glance(struct search *search, uint64_t address)
{
	const struct norkit_range *range = &search->source->range;
	if (address < range->start || address + HEADER_SIZE > nk_end(range))
		return NORKIT_OK;
	uint8_t signature[SIGNATURE_SIZE];
	int err = fetch(search, address, signature, sizeof(signature), false);
	if (err || memcmp(signature, SIGNATURE, SIGNATURE_SIZE) != 0)
		return err;
	return load(search, address);
}

/* The best-aligned map wins: firmware often carries another device's image, with a map of its own. */
static int search_aligned(struct search *search)
{
	uint64_t end = nk_end(&search->source->range);
	int err = glance(search, 0);
	for (uint64_t stride = UINT64_C(1) << 31; stride >= FINEST_STRIDE; stride /= 2)
		for (uint64_t address = stride; address < end && !err && !search->found; address += 2 * stride)
			err = glance(search, address);
	return err;
}

static int search_everywhere(struct search *search)
{
	uint8_t *window = malloc(SCAN_SIZE + HEADER_SIZE);
	if (!window)
		return nk_out_of_memory(search->context);
	uint64_t end = nk_end(&search->source->range);
	int err = NORKIT_OK;
	for (uint64_t base = search->source->range.start; base < end && !err && !search->found; base += SCAN_SIZE) {
		size_t length = nk_min(SCAN_SIZE + HEADER_SIZE - 1, end - base);
		err = fetch(search, base, window, length, false);
		for (size_t i = 0; i + HEADER_SIZE <= length && !err && !search->found; i++)
			if (window[i] == SIGNATURE[0] && is_header(window + i))
				err = load(search, base + i);
	}
	free(window);
	return err;
}

int nk_fmap_search(struct norkit_context *context, const struct nk_fmap_source *source, struct norkit_layout **layout)
{
	struct search search = { .context = context, .source = source };
	int err = search_aligned(&search);
	if (!err && !search.found)
		err = search_everywhere(&search);
	if (err || search.found)
		return nk_layout_finish(search.found, err, layout);
	if (search.flaw)
		return nk_fail(context, NORKIT_ERR_FORMAT, "the FMAP at 0x%06" PRIx64 " of %s %s", search.flaw_address,
			       source->label, search.flaw);
	return nk_fail(context, NORKIT_ERR_NOT_FOUND, "%s has no FMAP", source->label);
}

static int read_memory(const void *user, uint64_t address, uint8_t *data, size_t length, bool carefully)
{
	(void)carefully;
	memcpy(data, (const uint8_t *)user + address, length);
	return NORKIT_OK;
}

int nk_fmap_search_memory(struct norkit_context *context, const char *label, const void *data, size_t size,
			  struct norkit_layout **layout)
{
	return nk_fmap_search(context, &(struct nk_fmap_source){ label, { 0, size }, read_memory, data }, layout);
}

int norkit_layout_from_fmap(struct norkit_context *context, const void *data, size_t size,
			    struct norkit_layout **layout)
{
	return nk_fmap_search_memory(context, "the image", data, size, layout);
}
