/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Layouts. */
#include <string.h>

#include "lib/compat/adapter.h"

enum {
	IFD_UNREADABLE = 2,
	IFD_NOT_ON_CHIP = 3,
	IFD_NOT_IN_DUMP = 4,
	IFD_DUMP_DIFFERS = 5,
};

static int hand_over(int error, struct norkit_layout *made, face_layout **layout)
{
	if (nk_compat_check(error))
		return NK_COMPAT_FAILED;
	*layout = (face_layout *)made;
	return 0;
}

int FACE(layout_new)(face_layout **layout)
{
	struct norkit_context *context = nk_compat_context();
	if (!context)
		return NK_COMPAT_FAILED;
	struct norkit_layout *made = NULL;
	int err = norkit_layout_new(context, &made);
	return hand_over(err, made, layout);
}

void FACE(layout_release)(face_layout *layout)
{
	norkit_layout_free(nk_compat_layout(layout));
}

void FACE(layout_set)(face_flash *flash, const face_layout *layout)
{
	flash->layout = layout;
}

int FACE(layout_add_region)(face_layout *layout, size_t start, size_t end, const char *name)
{
	uint64_t length = end < start ? 0 : (uint64_t)end - start + 1;
	return nk_compat_result(norkit_layout_add(nk_compat_layout(layout), name, start, length));
}

int FACE(layout_include_region)(face_layout *layout, const char *name)
{
	return nk_compat_result(norkit_layout_include(nk_compat_layout(layout), name));
}

int nk_compat_region(const face_layout *layout, const char *name, uint64_t limit, struct norkit_range *range)
{
	if (nk_compat_check(norkit_layout_find(nk_compat_layout(layout), name, range)))
		return NK_COMPAT_FAILED;
	if (range->start <= limit && range->length <= limit)
		return 0;
	nk_compat_log(FACE_ENUM(MSG_ERROR), "Error: the range of the region \"%s\" is too large for this call.\n",
		      name);
	return NK_COMPAT_FAILED;
}

bool nk_compat_layouts_match(const struct norkit_layout *a, const struct norkit_layout *b)
{
	for (size_t i = 0;; i++) {
		const char *names[2];
		struct norkit_range ranges[2];
		bool included;
		bool in_a = norkit_layout_region(a, i, &names[0], &ranges[0], &included);
		bool in_b = norkit_layout_region(b, i, &names[1], &ranges[1], &included);
		if (!in_a && !in_b)
			return true;
		if (!in_a || !in_b || strcmp(names[0], names[1]) != 0 || ranges[0].start != ranges[1].start ||
		    ranges[0].length != ranges[1].length) {
			nk_compat_log(FACE_ENUM(MSG_ERROR), "Error: the layouts differ at the region \"%s\".\n",
				      names[in_a ? 0 : 1]);
			return false;
		}
	}
}

int FACE(layout_read_fmap_from_rom)(face_layout **layout, face_flash *flash, size_t offset, size_t length)
{
	if (!nk_compat_has_chip(flash))
		return NK_COMPAT_FAILED;
	struct norkit_layout *made = NULL;
	int err = norkit_layout_from_chip_fmap(flash->chip, offset, length, &made);
	return hand_over(err, made, layout);
}

int FACE(layout_read_fmap_from_buffer)(face_layout **layout, face_flash *flash, const uint8_t *buffer, size_t length)
{
	(void)flash;
	/* futility tries an empty buffer before it asks the chip, so that is nothing to log. */
	if (!buffer || !length)
		return NK_COMPAT_FAILED;
	struct norkit_context *context = nk_compat_context();
	if (!context)
		return NK_COMPAT_FAILED;
	struct norkit_layout *made = NULL;
	int err = norkit_layout_from_fmap(context, buffer, length, &made);
	return hand_over(err, made, layout);
}

static int compare_with_dump(struct norkit_context *context, const struct norkit_layout *on_chip, const void *dump,
			     size_t length)
{
	struct norkit_layout *in_dump;
	int err = nk_compat_check(norkit_layout_from_descriptor(context, dump, length, &in_dump));
	if (err)
		return err == NORKIT_ERR_MEMORY ? NK_COMPAT_FAILED : IFD_NOT_IN_DUMP;
	bool match = nk_compat_layouts_match(on_chip, in_dump);
	norkit_layout_free(in_dump);
	return match ? 0 : IFD_DUMP_DIFFERS;
}

int FACE(layout_read_from_ifd)(face_layout **layout, face_flash *flash, const void *dump, size_t length)
{
	if (!nk_compat_has_chip(flash))
		return NK_COMPAT_FAILED;
	struct norkit_layout *made;
	int err = nk_compat_check(norkit_layout_from_chip_descriptor(flash->chip, &made));
	if (err == NORKIT_ERR_NOT_FOUND || err == NORKIT_ERR_FORMAT)
		return IFD_NOT_ON_CHIP;
	if (err)
		return err == NORKIT_ERR_MEMORY ? NK_COMPAT_FAILED : IFD_UNREADABLE;

	int result = 0;
	if (dump)
		result = compare_with_dump(norkit_flash_context(flash->chip), made, dump, length);
	if (result)
		norkit_layout_free(made);
	else
		*layout = (face_layout *)made;
	return result;
}
