/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/options.h"

#include <stdlib.h>
#include <string.h>

static const struct norkit_options defaults = {
	.values = { [NORKIT_OPTION_VERIFY] = NORKIT_VERIFY_TARGET, [NORKIT_OPTION_SACRIFICE_PERCENT] = 100 },
};

const struct norkit_options *nk_options_or_defaults(const struct norkit_options *options)
{
	return options ? options : &defaults;
}

int norkit_options_new(struct norkit_context *context, struct norkit_options **options)
{
	struct norkit_options *made = malloc(sizeof(*made));
	if (!made)
		return nk_out_of_memory(context);
	*made = defaults;
	made->context = context;
	*options = made;
	return NORKIT_OK;
}

void norkit_options_free(struct norkit_options *options)
{
	if (!options)
		return;
	nk_strings_free(&options->ignored);
	free(options->recovery_directory);
	free(options);
}

int norkit_options_set(struct norkit_options *options, enum norkit_option option, uint64_t value)
{
	static const struct {
		const char *name;
		unsigned max;
	} limits[NK_OPTION_COUNT] = {
		[NORKIT_OPTION_VERIFY] = { "the verify mode", NORKIT_VERIFY_CHIP },
		[NORKIT_OPTION_READ_PASSES] = { "the number of reads", 100 },
		[NORKIT_OPTION_SACRIFICE_PERCENT] = { "the share to sacrifice", 100 },
	};
	if ((unsigned)option >= NK_OPTION_COUNT)
		return nk_fail(options->context, NORKIT_ERR_ARGUMENT, "there is no option %d", (int)option);
	unsigned max = limits[option].name ? limits[option].max : 1;
	if (value > max)
		return nk_fail(options->context, NORKIT_ERR_ARGUMENT, "%s can be at most %u, not %" PRIu64,
			       limits[option].name ? limits[option].name : "a switch", max, value);
	options->values[option] = value;
	return NORKIT_OK;
}

void norkit_options_set_layout(struct norkit_options *options, const struct norkit_layout *layout)
{
	options->layout = layout;
}

void norkit_options_set_contents(struct norkit_options *options, const void *contents, size_t size)
{
	options->contents = contents;
	options->contents_size = size;
}

int norkit_options_enable_recovery(struct norkit_options *options, const char *directory)
{
	char *copy = directory ? strdup(directory) : NULL;
	if (directory && !copy)
		return nk_out_of_memory(options->context);
	free(options->recovery_directory);
	options->recovery_directory = copy;
	options->keeps_recovery = true;
	return NORKIT_OK;
}

int norkit_options_ignore_recovery(struct norkit_options *options, const char *path)
{
	if (!path)
		return nk_fail(options->context, NORKIT_ERR_ARGUMENT, "there is no recovery file to ignore");
	if (!nk_strings_add(&options->ignored, path))
		return nk_out_of_memory(options->context);
	return NORKIT_OK;
}
