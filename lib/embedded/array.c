/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A firmware's reads, programs and erases. Unlike the host's, they do just what is asked, and plan nothing. */
#include "lib/core/flags.h"
#include "lib/core/util.h"
#include "lib/embedded/device.h"

/* What a read-back takes at a time, on the stack. */
#define VERIFY_BYTES 64

/* Compare the chip with @data, or with NULL with erased bytes. */
static int verify(struct norkit_flash *flash, uint32_t address, const uint8_t *data, uint32_t length)
{
	uint8_t found[VERIFY_BYTES];
	for (uint32_t done = 0; done < length; done++) {
		size_t index = done % sizeof(found);
		if (!index) {
			int err =
				flash->driver->read(flash, address + done, found, nk_min(sizeof(found), length - done));
			if (err)
				return err;
		}
		uint8_t wanted = data ? data[done] : flash->chip.erased_value;
		if (found[index] != wanted)
			return nk_fail_at(flash->context, NORKIT_ERR_VERIFY, address + done,
					  "the chip holds 0x%02x, not 0x%02x, at 0x%06" PRIx32
					  "; that place is protected%s",
					  found[index], wanted, address + done,
					  data ? ", worn out or was not erased" : " or worn out");
	}
	return NORKIT_OK;
}

static int check_change(struct norkit_flash *flash, uint32_t address, size_t length, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NORKIT_EMBEDDED_NO_VERIFY);
	if (err)
		return err;
	if (nk_chip_is(&flash->chip, .write_method == NK_WRITE_NONE))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s can only be read", flash->chip.name);
	return nk_flash_check_range(flash, address, length);
}

static int end_change(struct norkit_flash *flash, int error, uint32_t address, const uint8_t *data, uint32_t length,
		      unsigned flags)
{
	if (!error && !(flags & NORKIT_EMBEDDED_NO_VERIFY))
		error = verify(flash, address, data, length);
	return nk_flash_end(flash, error);
}

int norkit_embedded_read(struct norkit_flash *flash, uint32_t address, void *data, size_t length)
{
	int err = nk_flash_check_range(flash, address, length);
	if (err || !length)
		return err;
	err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, flash->driver->read(flash, address, data, length));
}

uint32_t norkit_embedded_write_unit(const struct norkit_flash *flash)
{
	return flash->chip.write_unit;
}

int norkit_embedded_program(struct norkit_flash *flash, uint32_t address, const void *data, size_t length,
			    unsigned flags)
{
	int err = check_change(flash, address, length, flags);
	if (err || !length)
		return err;
	uint32_t unit = flash->chip.write_unit;
	if (address % unit || length % unit)
		return nk_fail_at(flash->context, NORKIT_ERR_RANGE, address,
				  "%s is programmed in aligned units of %" PRIu32 " bytes", flash->chip.name, unit);
	err = nk_flash_begin(flash);
	if (err)
		return err;
	err = flash->driver->program(flash, address, data, length);
	return end_change(flash, err, address, data, (uint32_t)length, flags);
}

bool norkit_embedded_erase_block(const struct norkit_flash *flash, uint32_t address, uint32_t *start, uint32_t *length)
{
	struct norkit_range smallest = { 0 };
	for (size_t i = 0; i < flash->chip.eraser_count; i++) {
		struct norkit_range block = nk_block_at(&flash->chip.erasers[i].blocks, address);
		if (!i || block.length < smallest.length)
			smallest = block;
	}
	*start = (uint32_t)smallest.start;
	*length = (uint32_t)smallest.length;
	return smallest.length;
}

/* Without @sends, this only finds out whether blocks make up the range. */
static int erase_blocks(struct norkit_flash *flash, uint32_t address, uint32_t end, bool sends)
{
	int err = NORKIT_OK;
	for (uint32_t length = 0; !err && address < end; address += length) {
		const struct nk_eraser *eraser = nk_quickest_eraser(&flash->chip, address, end - address, &length);
		if (!eraser)
			return nk_fail_at(flash->context, NORKIT_ERR_RANGE, address,
					  "%s has no erase block that starts at 0x%06" PRIx32
					  " and ends by 0x%06" PRIx32,
					  flash->chip.name, address, end - 1);
		if (sends)
			err = flash->driver->erase(flash, eraser, (struct norkit_range){ address, length });
	}
	return err;
}

int norkit_embedded_erase(struct norkit_flash *flash, uint32_t address, uint32_t length, unsigned flags)
{
	int err = check_change(flash, address, length, flags);
	if (err || !length)
		return err;
	if (!flash->chip.eraser_count)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no erase command", flash->chip.name);
	err = erase_blocks(flash, address, address + length, false);
	if (!err)
		err = nk_flash_begin(flash);
	if (err)
		return err;
	err = erase_blocks(flash, address, address + length, true);
	return end_change(flash, err, address, NULL, length, flags);
}
