/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The security register and the unique ID. */
#include <string.h>

#include "lib/core/features.h"
#include "lib/core/flags.h"
#include "lib/core/util.h"

static int read_otp_once(struct norkit_flash *flash, const void *offset, void *data, size_t length)
{
	return flash->driver->otp_read(flash, *(const size_t *)offset, data, length);
}

int nk_otp_read_confirmed(struct norkit_flash *flash, size_t offset, uint8_t *data, size_t length)
{
	return nk_confirm(flash, read_otp_once, &offset, data, length, NK_TEXT("security register"));
}

#if NK_WITH_OTP

struct unique_id {
	size_t length;
	uint8_t bytes[NORKIT_UNIQUE_ID_MAX];
};

static int read_unique_id(struct norkit_flash *flash, const void *subject, void *data, size_t length)
{
	(void)subject;
	struct unique_id *id = memset(data, 0, length);
	return flash->driver->unique_id(flash, id->bytes, &id->length);
}

int norkit_unique_id(struct norkit_flash *flash, uint8_t *id, size_t *length)
{
	if (!flash->driver->unique_id)
		return nk_fail_lacking(flash, "unique ID");
	int err = nk_flash_begin(flash);
	if (err)
		return err;
	if (!NK_HOST)
		return nk_flash_end(flash, flash->driver->unique_id(flash, id, length));
	struct unique_id found = { 0 };
	err = nk_flash_end(flash, nk_confirm(flash, read_unique_id, NULL, &found, sizeof(found), NK_TEXT("unique ID")));
	if (err)
		return err;
	memcpy(id, found.bytes, found.length);
	*length = found.length;
	return NORKIT_OK;
}

size_t norkit_otp_size(const struct norkit_flash *flash)
{
	return flash->driver->otp_read ? flash->chip.otp_size : 0;
}

static int check_otp_range(const struct norkit_flash *flash, size_t offset, size_t length)
{
	size_t size = norkit_otp_size(flash);
	if (!size)
		return nk_fail_lacking(flash, "security register");
	if (offset > size || length > size - offset)
		return nk_fail(flash->context, NORKIT_ERR_RANGE,
			       "%zu bytes at offset %zu do not fit the %zu bytes of the security register", length,
			       offset, size);
	return NORKIT_OK;
}

int norkit_otp_read(struct norkit_flash *flash, size_t offset, void *data, size_t length)
{
	int err = check_otp_range(flash, offset, length);
	if (err || !length)
		return err;
	err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, nk_otp_read_confirmed(flash, offset, data, length));
}

struct otp_change {
	size_t offset;
	const uint8_t *data;
	size_t length;
};

static bool is_inside(const struct otp_change *change, size_t position)
{
	return position - change->offset < change->length;
}

/* Fail if a byte that must change is programmed already. */
static int check_blank(struct norkit_flash *flash, const struct nk_otp_work *work, const struct otp_change *change,
		       bool *differs)
{
	size_t size = norkit_otp_size(flash);
	*differs = false;
	for (size_t i = 0; i < size; i++) {
		size_t at = i % work->size;
		int err = at ? NORKIT_OK : nk_otp_read_confirmed(flash, i, work->before, nk_min(work->size, size - i));
		if (err)
			return err;
		if (!is_inside(change, i) || work->before[at] == change->data[i - change->offset])
			continue;
		if (work->before[at] != 0xff)
			return nk_fail(
				flash->context, NORKIT_ERR_PROTECTED,
				"byte %zu of the security register is already programmed, to 0x%02x; nothing was written",
				i, work->before[at]);
		*differs = true;
	}
	return NORKIT_OK;
}

/* A garbled address would use up other bytes. @work holds the whole register, before and after. */
static int check_others(struct norkit_flash *flash, const struct nk_otp_work *work, const struct otp_change *change,
			size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (work->after[i] != work->before[i] && !is_inside(change, i))
			return nk_fail(
				flash->context, NORKIT_ERR_VERIFY,
				"byte %zu of the security register, which was not to be written, has changed from "
				"0x%02x to 0x%02x; check the clip, the wires and the supply",
				i, work->before[i], work->after[i]);
	return NORKIT_OK;
}

static int check_written(struct norkit_flash *flash, const struct nk_otp_work *work, const struct otp_change *change)
{
	size_t size = norkit_otp_size(flash);
	int err = NORKIT_OK;
	for (size_t i = 0; !err && i < size; i++) {
		size_t at = i % work->size;
		if (!at)
			err = nk_otp_read_confirmed(flash, i, work->after, nk_min(work->size, size - i));
		if (!err && !at && size <= work->size)
			err = check_others(flash, work, change, size);
		if (!err && is_inside(change, i) && work->after[at] != change->data[i - change->offset])
			err = nk_fail(
				flash->context, NORKIT_ERR_VERIFY,
				"byte %zu of the security register reads 0x%02x, not 0x%02x; the register may be locked "
				"or used up, or the contact bad",
				i, work->after[at], change->data[i - change->offset]);
	}
	return err;
}

static int write_otp(struct norkit_flash *flash, const struct nk_otp_work *work, const struct otp_change *change)
{
	bool differs = false;
	int err = nk_check_contact(flash);
	if (!err)
		err = check_blank(flash, work, change, &differs);
	if (err || !differs)
		return err;
	err = flash->driver->otp_write(flash, change->offset, change->data, change->length);
	if (!err)
		err = check_written(flash, work, change);
	return nk_explain_doubt(flash, err, NK_TEXT("the security register"));
}

int nk_otp_write(struct norkit_flash *flash, const struct nk_otp_work *work, size_t offset, const uint8_t *data,
		 size_t length, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (!err)
		err = check_otp_range(flash, offset, length);
	if (err || !length)
		return err;
	if (!flash->driver->otp_write)
		return nk_fail_lacking(flash, "way to write its security register");
	if (!(flags & NORKIT_PERMANENT))
		return nk_fail(flash->context, NORKIT_ERR_PERMANENT,
			       "this would program bytes %zu to %zu of the security register for good%s", offset,
			       offset + length - 1,
			       nk_chip_has(&flash->chip, NK_OTP_ATMEL) ? ", and no part of it could be written again" :
									 "");

	const struct otp_change change = { offset, data, length };
	err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, write_otp(flash, work, &change));
}

#endif
