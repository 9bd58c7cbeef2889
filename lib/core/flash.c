/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/flash.h"

#include <stdlib.h>
#include <string.h>

#include "lib/core/pacing.h"
#include "lib/core/protection.h"
#include "lib/core/util.h"
#include "lib/engine/probe/supply.h"
#include "lib/engine/report.h"

/* Returns the size of the state. A scheme that is borrowed from another family keeps notes in that driver's. */
static size_t choose_driver(struct norkit_flash *flash, const struct nk_family *const *families)
{
	const struct norkit_chip *chip = &flash->chip;
	const struct nk_family *owner = chip->family;
	if (!nk_find_scheme(owner, chip->protection))
		owner = nk_find_scheme_owner(families, chip->protection);
	flash->driver = chip->family->driver;
	if (!owner)
		return flash->driver->state_size;
	flash->scheme = nk_find_scheme(owner, chip->protection);
	return nk_max(flash->driver->state_size, owner->driver->state_size);
}

static int attach(struct norkit_flash *flash)
{
	struct norkit_programmer *programmer = flash->programmer;
	int err = nk_bus_begin(programmer);
	if (err)
		return err;
	if (flash->driver->attach)
		err = flash->driver->attach(flash);
	if (!err && programmer->backend->chip_found)
		err = programmer->backend->chip_found(programmer->state, flash->chip.size);
	return nk_bus_end(programmer, err);
}

int nk_flash_new(struct norkit_programmer *programmer, const struct nk_family *const *families,
		 const struct norkit_chip *chip, struct norkit_flash **flash)
{
	struct norkit_flash *made = calloc(1, sizeof(*made));
	if (!made)
		return nk_out_of_memory(programmer->context);
	made->context = programmer->context;
	made->programmer = programmer;
	made->chip = *chip;
	if (!made->chip.write_unit)
		made->chip.write_unit = 1;
	size_t state_size = choose_driver(made, families);
	if (made->driver->check_contact) {
		made->id_method = programmer->probe.method;
		made->id_length = programmer->probe.id_length;
		made->latch_follows = programmer->probe.latch_follows;
		memcpy(made->id, programmer->probe.id, sizeof(made->id));
	}

	made->chip.name = made->name = strdup(chip->name);
	made->driver_state = calloc(1, state_size + 1);
	made->pacing = calloc(1, sizeof(*made->pacing));
	made->report = calloc(1, sizeof(*made->report));
	bool whole = made->name && made->driver_state && made->pacing && made->report;
	int err = whole ? attach(made) : nk_out_of_memory(made->context);
	if (err) {
		norkit_flash_free(made);
		return err;
	}
	nk_warn_of_supply(programmer, &made->chip);
	*flash = made;
	return NORKIT_OK;
}

void norkit_flash_free(struct norkit_flash *flash)
{
	if (!flash)
		return;
	if (flash->report)
		nk_report_reset(flash->report);
	free(flash->report);
	free(flash->pacing);
	free(flash->driver_state);
	free(flash->name);
	free(flash);
}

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

void nk_flash_add_field(struct norkit_flash *flash, const struct nk_field *field)
{
	if (flash->field_count == NK_FIELDS_MAX)
		return;
	struct nk_field *added = &flash->fields[flash->field_count++];
	*added = *field;
	if (!added->values[1])
		added->values[1] = 1;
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
	if (flash->asleep)
		err = flash->driver->power(flash, NORKIT_POWER_UP);
	flash->asleep &= err != NORKIT_OK;
	if (!err && flash->driver->begin)
		err = flash->driver->begin(flash);
	if (err)
		return nk_bus_end(flash->programmer, nk_explain_supply(flash->programmer, &flash->chip, err));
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
		struct nk_failure first = flash->context->failure;
		error = nk_after_clean_up(flash->context, error, &first, flash->driver->end(flash));
	}
	flash->depth = 0;
	return nk_bus_end(flash->programmer, nk_explain_supply(flash->programmer, &flash->chip, error));
}

void nk_flash_note_read(struct norkit_flash *flash, const struct norkit_spi_op *how, bool is_plain)
{
	if (flash->reads_reference)
		return;
	flash->read_was_plain = is_plain;
	flash->read_lanes = how->data_lanes;
}

int nk_flash_check_range(const struct norkit_flash *flash, uint64_t start, uint64_t length)
{
	uint64_t size = flash->chip.size;
	if (start <= size && length <= size - start)
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_RANGE,
		       "%" PRIu64 " bytes at 0x%06" PRIx64 " run past the end of the chip, which has %" PRIu64
		       " bytes (" NK_RANGE_FORMAT ")",
		       length, start, size, NK_RANGE_ARGS(0, size));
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
	return err ? err : nk_check_lifted(flash);
}

int nk_confirm(struct norkit_flash *flash, nk_register_reader read, const void *subject, void *data, size_t length,
	       const char *name)
{
	int err = read(flash, subject, data, length);
	if (err || nk_has_solid_contact(flash))
		return err;
	void *earlier = malloc(length);
	if (!earlier)
		return nk_out_of_memory(flash->context);
	bool same = false;
	for (int readings = 1; !err && !same && readings < NK_READINGS_MAX; readings++) {
		memcpy(earlier, data, length);
		err = check_id_and_modes(flash);
		if (!err)
			err = read(flash, subject, data, length);
		same = memcmp(earlier, data, length) == 0;
	}
	free(earlier);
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

void nk_warn_of_second_try(struct norkit_flash *flash, const char *registers)
{
	nk_log(flash->context, NORKIT_LOG_WARNING,
	       "Warning: poor contact: the chip's %s came out wrong and had to be written again.", registers);
}

int nk_explain_doubt(struct norkit_flash *flash, int error, const char *what)
{
	if (error == NORKIT_ERR_CONTACT || error == NORKIT_ERR_IO || error == NORKIT_ERR_TIMEOUT)
		nk_explain(flash->context, "; %s may have changed", what);
	return error;
}
