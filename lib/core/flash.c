/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/flash.h"

#include <string.h>

#include "lib/core/protection.h"

/* The longest reading that can be confirmed: the largest OTP area. */
#define CONFIRMED_MAX 16384

const struct norkit_chip *norkit_flash_chip(const struct norkit_flash *flash)
{
	return &flash->chip;
}

uint64_t norkit_flash_size(const struct norkit_flash *flash)
{
	return flash->chip.size;
}

struct norkit_context *norkit_flash_context(const struct norkit_flash *flash)
{
	return flash->context;
}

void nk_flash_note_id(struct norkit_flash *flash)
{
	const struct nk_probe_result *probe = &flash->programmer->probe;
	flash->id_method = probe->method;
	flash->id_length = probe->id_length;
	flash->latch_follows = probe->latch_follows;
	memcpy(flash->id, probe->id, sizeof(flash->id));
}

static int leave_bus(struct norkit_flash *flash, int error)
{
	if (NK_HOST)
		flash->explain_supply(flash->programmer, &flash->chip, error);
	return nk_bus_end(flash->programmer, error);
}

int nk_flash_begin(struct norkit_flash *flash)
{
	if (flash->depth) {
		flash->depth++;
		return NORKIT_OK;
	}
	int err = nk_bus_begin(flash->programmer);
	if (err)
		return err;
	if (NK_WITH_POWER && flash->asleep) {
		err = flash->driver->power(flash, NORKIT_POWER_UP);
		flash->asleep = err != NORKIT_OK;
	}
	if (!err && flash->driver->begin)
		err = flash->driver->begin(flash);
	if (err)
		return leave_bus(flash, err);
	flash->depth = 1;
	return NORKIT_OK;
}

int nk_flash_end(struct norkit_flash *flash, int error)
{
	if (flash->depth > 1) {
		flash->depth--;
		return error;
	}
	flash->has_lifted = false;
	if (flash->driver->end) {
		struct nk_clean_up clean_up;
		nk_clean_up_begin(flash->context, &clean_up, error);
		error = nk_clean_up_end(flash->context, &clean_up, flash->driver->end(flash));
	}
	flash->depth = 0;
	return leave_bus(flash, error);
}

int nk_flash_check_range(const struct norkit_flash *flash, uint64_t start, uint64_t length)
{
	nk_addr size = flash->chip.size;
	if (start <= size && length <= size - start)
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_RANGE,
		       "%" PRIu64 " bytes at 0x%06" PRIx64 " run past the end of the chip, which has %" PRIu64
		       " bytes (" NK_RANGE_FORMAT ")",
		       length, start, (uint64_t)size, NK_RANGE_ARGS(0, size));
}

static int check_id_and_modes(struct norkit_flash *flash)
{
	if (flash->driver->check_contact)
		return flash->driver->check_contact(flash);
	return NORKIT_OK;
}

int nk_check_contact(struct norkit_flash *flash)
{
	int err = check_id_and_modes(flash);
	if (err || !NK_HOST)
		return err;
	return nk_check_lifted(flash);
}

int nk_read_until_same(struct norkit_flash *flash, nk_register_reader read, const void *subject, void *data,
		       size_t length, const char *name)
{
	uint8_t earlier[CONFIRMED_MAX];
	if (length > sizeof(earlier))
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "a driver asked to confirm %zu bytes", length);
	int err = NORKIT_OK;
	bool same = false;
	for (int readings = 1; !err && !same && readings < NK_READINGS_MAX; readings++) {
		memcpy(earlier, data, length);
		err = check_id_and_modes(flash);
		if (!err)
			err = read(flash, subject, data, length);
		same = memcmp(earlier, data, length) == 0;
	}
	if (err || same)
		return err;
	return nk_fail(flash->context, NORKIT_ERR_CONTACT,
		       "bad contact: the chip's %s reads differently each time; check the clip and the wires", name);
}

int nk_fail_reset(struct norkit_flash *flash, const char *state)
{
	return nk_fail(flash->context, NORKIT_ERR_CONTACT,
		       "the chip was reset or lost power: its %s changed; check its supply and its reset pin, and "
		       "that nothing else on the board uses it",
		       state);
}
