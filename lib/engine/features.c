/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Security registers, unique ID, named fields and power: the checks that hold for every driver. */
#include <norkit/features.h>

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/core/flags.h"
#include "lib/core/flash.h"

static int lacks(const struct norkit_flash *flash, const char *feature)
{
	return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no %s that norkit knows of", flash->chip.name,
		       feature);
}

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
		return lacks(flash, "unique ID");
	struct unique_id found = { 0 };
	int err = nk_flash_begin(flash);
	if (!err)
		err = nk_flash_end(flash, nk_confirm(flash, read_unique_id, NULL, &found, sizeof(found), "unique ID"));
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
		return lacks(flash, "security register");
	if (offset > size || length > size - offset)
		return nk_fail(flash->context, NORKIT_ERR_RANGE,
			       "%zu bytes at offset %zu do not fit the %zu bytes of the security register", length,
			       offset, size);
	return NORKIT_OK;
}

static int read_otp_once(struct norkit_flash *flash, const void *offset, void *data, size_t length)
{
	return flash->driver->otp_read(flash, *(const size_t *)offset, data, length);
}

static int read_otp(struct norkit_flash *flash, size_t offset, uint8_t *data, size_t length)
{
	return nk_confirm(flash, read_otp_once, &offset, data, length, "security register");
}

int norkit_otp_read(struct norkit_flash *flash, size_t offset, void *data, size_t length)
{
	int err = check_otp_range(flash, offset, length);
	if (err || !length)
		return err;
	err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, read_otp(flash, offset, data, length));
}

/* All of the register is compared, since a garbled address would use up other bytes. */
static int check_otp(struct norkit_flash *flash, const uint8_t *expected, uint8_t *found, size_t offset, size_t length)
{
	size_t size = norkit_otp_size(flash);
	int err = read_otp(flash, 0, found, size);
	for (size_t i = 0; !err && i < size; i++)
		if (found[i] != expected[i] && (i < offset || i >= offset + length))
			err = nk_fail(
				flash->context, NORKIT_ERR_VERIFY,
				"byte %zu of the security register, which was not to be written, has changed from "
				"0x%02x to 0x%02x; check the clip, the wires and the supply",
				i, expected[i], found[i]);
	for (size_t i = offset; !err && i < offset + length; i++)
		if (found[i] != expected[i])
			err = nk_fail(
				flash->context, NORKIT_ERR_VERIFY,
				"byte %zu of the security register reads 0x%02x, not 0x%02x; the register may be locked "
				"or used up, or the contact bad",
				i, found[i], expected[i]);
	return err;
}

/* @held has room for the whole register, twice. */
static int write_otp(struct norkit_flash *flash, size_t offset, const uint8_t *data, uint8_t *held, size_t length)
{
	size_t size = norkit_otp_size(flash);
	int err = nk_check_contact(flash);
	if (!err)
		err = read_otp(flash, 0, held, size);
	if (err || memcmp(held + offset, data, length) == 0)
		return err;
	for (size_t i = offset; i < offset + length; i++)
		if (held[i] != 0xff && held[i] != data[i - offset])
			return nk_fail(
				flash->context, NORKIT_ERR_PROTECTED,
				"byte %zu of the security register is already programmed, to 0x%02x; nothing was written",
				i, held[i]);

	memcpy(held + offset, data, length);
	err = flash->driver->otp_write(flash, offset, data, length);
	if (!err)
		err = check_otp(flash, held, held + size, offset, length);
	return nk_explain_doubt(flash, err, "the security register");
}

int norkit_otp_write(struct norkit_flash *flash, size_t offset, const void *data, size_t length, unsigned flags)
{
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (!err)
		err = check_otp_range(flash, offset, length);
	if (err || !length)
		return err;
	if (!flash->driver->otp_write)
		return lacks(flash, "way to write its security register");
	if (!(flags & NORKIT_PERMANENT))
		return nk_fail(flash->context, NORKIT_ERR_PERMANENT,
			       "this would program bytes %zu to %zu of the security register for good%s", offset,
			       offset + length - 1,
			       nk_chip_has(&flash->chip, NK_OTP_ATMEL) ? ", and no part of it could be written again" :
									 "");

	uint8_t *held = calloc(2, norkit_otp_size(flash));
	err = held ? nk_flash_begin(flash) : nk_out_of_memory(flash->context);
	if (!err)
		err = nk_flash_end(flash, write_otp(flash, offset, data, held, length));
	free(held);
	return err;
}

bool norkit_field_at(const struct norkit_flash *flash, size_t index, const char **name, const char **description,
		     unsigned *traits)
{
	if (index >= flash->field_count)
		return false;
	*name = flash->fields[index].name;
	*description = flash->fields[index].description;
	*traits = flash->fields[index].traits;
	return true;
}

static int find_field(const struct norkit_flash *flash, const char *name, const struct nk_field **field)
{
	for (size_t i = 0; i < flash->field_count; i++) {
		*field = &flash->fields[i];
		if (strcasecmp((*field)->name, name) == 0)
			return NORKIT_OK;
	}
	nk_set_failure(flash->context, "%s has no field \"%s\"; it has%s", flash->chip.name, name,
		       flash->field_count ? "" : " none");
	for (size_t i = 0; i < flash->field_count; i++)
		nk_explain(flash->context, "%s %s", i ? "," : "", flash->fields[i].name);
	return NORKIT_ERR_NOT_FOUND;
}

static int read_field_once(struct norkit_flash *flash, const void *field, void *value, size_t length)
{
	(void)length;
	return flash->driver->field_get(flash, field, value);
}

static int read_field(struct norkit_flash *flash, const struct nk_field *field, uint32_t *value)
{
	return nk_confirm(flash, read_field_once, field, value, sizeof(*value), field->name);
}

int norkit_field_get(struct norkit_flash *flash, const char *name, uint32_t *value)
{
	const struct nk_field *field;
	int err = find_field(flash, name, &field);
	if (!err)
		err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, read_field(flash, field, value));
}

static int set_field(struct norkit_flash *flash, const struct nk_field *field, uint32_t value, unsigned flags)
{
	uint32_t found = 0;
	int err = nk_check_contact(flash);
	if (err)
		return err;
	err = flash->driver->field_set(flash, field, value, flags);
	if (!err)
		err = read_field(flash, field, &found);
	if (!err && found != value && field->waits_for_power_cycle) {
		nk_log(flash->context, NORKIT_LOG_WARNING,
		       "Warning: %s reads %" PRIu32 " until the chip is switched off and on. Do that before using the "
		       "chip, and check that it then reads %" PRIu32 ".",
		       field->name, found, value);
		return NORKIT_OK;
	}
	if (!err && found != value)
		return nk_fail(flash->context, NORKIT_ERR_PROTECTED,
			       "%s still reads %" PRIu32 ", not %" PRIu32
			       "; the WP pin or a lock bit may guard its register",
			       field->name, found, value);
	return nk_explain_doubt(flash, err, field->name);
}

int norkit_field_set(struct norkit_flash *flash, const char *name, uint32_t value, unsigned flags)
{
	const struct nk_field *field;
	int err = nk_check_flags(flash->context, flags, NK_COMMON_FLAGS);
	if (!err)
		err = find_field(flash, name, &field);
	if (err)
		return err;
	if (!(field->traits & NORKIT_FIELD_WRITABLE))
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the field %s is read-only", field->name);
	if (value != field->values[0] && value != field->values[1])
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "%s is %" PRIu32 " or %" PRIu32 ", not %" PRIu32,
			       field->name, field->values[0], field->values[1], value);
	if (field->traits & NORKIT_FIELD_PERMANENT && flags & NORKIT_TEMPORARY)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s can only be changed for good", field->name);
	if (field->traits & NORKIT_FIELD_PERMANENT && !(flags & NORKIT_PERMANENT))
		return nk_fail(flash->context, NORKIT_ERR_PERMANENT, "this would %s",
			       field->consequence ? field->consequence : "change the field for good");
	err = nk_flash_begin(flash);
	return err ? err : nk_flash_end(flash, set_field(flash, field, value, flags));
}

int norkit_power(struct norkit_flash *flash, enum norkit_power_action action)
{
	if ((unsigned)action > NORKIT_POWER_RESUME)
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "there is no power action %d", (int)action);
	if (action == NORKIT_POWER_RESUME && !flash->is_suspended)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "the chip shows no suspended erase or program");
	if (!flash->driver->power)
		return lacks(flash, "power modes");
	if (action != NORKIT_POWER_UP && flash->programmer->limits.abilities & NORKIT_SHARED_CHIP)
		return nk_fail(flash->context, NORKIT_ERR_REFUSED,
			       "the running system uses this chip too, and would hang if it slept or was reset");

	int err = nk_bus_begin(flash->programmer);
	if (err)
		return err;
	if (flash->asleep || action == NORKIT_POWER_UP)
		err = flash->driver->power(flash, NORKIT_POWER_UP);
	if (!err)
		flash->asleep = false;
	if (!err && action != NORKIT_POWER_UP) {
		err = flash->driver->power(flash, action);
		flash->asleep = !err && (action == NORKIT_POWER_DOWN || action == NORKIT_POWER_ULTRA_DOWN);
	}
	return nk_bus_end(flash->programmer, err);
}
