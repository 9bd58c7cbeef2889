/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The calls that write and erase: they aim a write, and give it recovery files for a journal. */
#include "lib/engine/recovery/journal.h"
#include "lib/host/spool.h"

static int write_if_aimed(struct norkit_flash *flash, struct nk_target *target, const struct norkit_options *options,
			  int aiming_error)
{
	if (aiming_error) {
		nk_ranges_free(&target->ranges);
		return aiming_error;
	}
	return options->keeps_recovery ? nk_recovery_write(flash, target, options) :
					 nk_write_spooled(flash, target, options, NULL);
}

int norkit_flash_write(struct norkit_flash *flash, uint64_t offset, const void *data, size_t length,
		       const struct norkit_options *options)
{
	if (!data && length)
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "there is no data to write");
	options = nk_options_or_defaults(options);
	struct nk_target target;
	return write_if_aimed(flash, &target, options, nk_target_range(&target, flash, offset, data, length, options));
}

int norkit_flash_erase(struct norkit_flash *flash, uint64_t offset, uint64_t length,
		       const struct norkit_options *options)
{
	options = nk_options_or_defaults(options);
	struct nk_target target;
	return write_if_aimed(flash, &target, options, nk_target_range(&target, flash, offset, NULL, length, options));
}

int norkit_flash_write_image(struct norkit_flash *flash, const struct norkit_image *image,
			     const struct norkit_options *options)
{
	options = nk_options_or_defaults(options);
	struct nk_target target;
	return write_if_aimed(flash, &target, options, nk_target_image(&target, flash, image, options));
}
