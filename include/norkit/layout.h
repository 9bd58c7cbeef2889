/* SPDX-License-Identifier: GPL-2.0-or-later */
/**
 * @file
 * Named regions of a chip, from layout files, FMAPs and Intel flash descriptors.
 */
#ifndef NORKIT_LAYOUT_H
#define NORKIT_LAYOUT_H

#include <norkit/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Create an empty layout. */
NORKIT_API int norkit_layout_new(struct norkit_context *context, struct norkit_layout **layout);

/** Release @p layout. */
NORKIT_API void norkit_layout_free(struct norkit_layout *layout);

/** Read a layout file of `start:end name` lines. Errors give file and line. */
NORKIT_API int norkit_layout_from_file(struct norkit_context *context, const char *path, struct norkit_layout **layout);

/** Search @p data for an FMAP. Without one the result is NORKIT_ERR_NOT_FOUND. */
NORKIT_API int norkit_layout_from_fmap(struct norkit_context *context, const void *data, size_t size,
				       struct norkit_layout **layout);

/** Like norkit_layout_from_fmap(), for a file. */
NORKIT_API int norkit_layout_from_fmap_file(struct norkit_context *context, const char *path,
					    struct norkit_layout **layout);

/** Like norkit_layout_from_fmap(), for a range of the chip, or with @p length 0 all from @p offset on. */
NORKIT_API int norkit_layout_from_chip_fmap(struct norkit_flash *flash, uint64_t offset, uint64_t length,
					    struct norkit_layout **layout);

/** Read the Intel flash descriptor at the start of @p data. Without one the result is NORKIT_ERR_NOT_FOUND. */
NORKIT_API int norkit_layout_from_descriptor(struct norkit_context *context, const void *data, size_t size,
					     struct norkit_layout **layout);

/** Like norkit_layout_from_descriptor(), for the chip. */
NORKIT_API int norkit_layout_from_chip_descriptor(struct norkit_flash *flash, struct norkit_layout **layout);

/** Add a region. Regions may overlap and nest. */
NORKIT_API int norkit_layout_add(struct norkit_layout *layout, const char *name, uint64_t start, uint64_t length);

/** Make operations cover the region called @p name. */
NORKIT_API int norkit_layout_include(struct norkit_layout *layout, const char *name);

/** Undo norkit_layout_include(). */
NORKIT_API int norkit_layout_exclude(struct norkit_layout *layout, const char *name);

/** Get the range of the region called @p name. */
NORKIT_API int norkit_layout_find(const struct norkit_layout *layout, const char *name, struct norkit_range *range);

/** Get the region at @p index. Its name is safe to print. Returns false past the last. */
NORKIT_API bool norkit_layout_region(const struct norkit_layout *layout, size_t index, const char **name,
				     struct norkit_range *range, bool *included);

/**
 * Check that @p other, an image's own map, has each included region of @p layout in the same place.
 * @retval NORKIT_ERR_REFUSED  It moves or lacks one.
 */
NORKIT_API int norkit_layout_check_unmoved(const struct norkit_layout *layout, const struct norkit_layout *other);

/** The name of the file that norkit_layout_extract() gives the region at @p index, or NULL past the last. */
NORKIT_API const char *norkit_layout_file_name(const struct norkit_layout *layout, size_t index);

/** Save each region of the chip-sized @p data to a file named after it in @p directory, and nowhere else. */
NORKIT_API int norkit_layout_extract(const struct norkit_layout *layout, const void *data, size_t size,
				     const char *directory);

#ifdef __cplusplus
}
#endif

#endif
