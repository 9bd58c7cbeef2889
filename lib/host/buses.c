/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/buses.h"

#include <stdio.h>
#include <string.h>

#include "lib/core/util.h"

/* An older table lacks the functions at our end. A newer one has optional ones that we do not know. */
static void copy_table(void *ours, size_t our_size, const void *theirs, size_t their_size)
{
	memset(ours, 0, our_size);
	memcpy(ours, theirs, nk_round_down(nk_min(our_size, their_size), sizeof(void *)));
}

int norkit_programmer_offer_spi(struct norkit_programmer *programmer, const struct norkit_spi_bus *bus, void *state)
{
	struct norkit_spi_bus table;
	copy_table(&table, sizeof(table), bus, bus->size);
	if (!table.transfer && !table.batch)
		return norkit_programmer_fail(programmer, NORKIT_ERR_ARGUMENT,
					      "its SPI bus needs a size, and transfer or batch");
	programmer->spi = table;
	programmer->spi_state = state;
	return NORKIT_OK;
}

int norkit_programmer_offer_opaque(struct norkit_programmer *programmer, const struct norkit_opaque_bus *bus,
				   void *state, const struct norkit_hidden_chip *chip)
{
	struct norkit_opaque_bus table;
	copy_table(&table, sizeof(table), bus, bus->size);
	if (!table.read || !chip->size || chip->size > NK_CHIP_SIZE_MAX || chip->id_length > NK_ID_MAX)
		return norkit_programmer_fail(programmer, NORKIT_ERR_UNSUPPORTED,
					      "cannot drive a hidden chip of %" PRIu64 " bytes", chip->size);
	programmer->opaque = table;
	programmer->opaque_state = state;
	programmer->hidden_chip = *chip;
	snprintf(programmer->hidden_name, sizeof(programmer->hidden_name), "%s",
		 chip->name ? chip->name : NK_HIDDEN_CHIP_NAME);
	programmer->hidden_chip.name = programmer->hidden_name;
	return NORKIT_OK;
}

/* A version 1 back end has no state yet when it hides its chip, so these five find it through the programmer. */
static int old_read(void *state, uint64_t address, uint8_t *data, size_t length)
{
	const struct norkit_programmer *programmer = state;
	return programmer->backend->read(programmer->state, NULL, address, data, length);
}

static int old_program(void *state, uint64_t address, const uint8_t *data, size_t length)
{
	const struct norkit_programmer *programmer = state;
	return programmer->backend->program(programmer->state, NULL, address, data, length);
}

static int old_erase(void *state, uint64_t address, uint64_t length)
{
	const struct norkit_programmer *programmer = state;
	return programmer->backend->erase(programmer->state, address, length);
}

static int old_is_protected(void *state, uint64_t address, uint64_t length, bool *is_protected)
{
	const struct norkit_programmer *programmer = state;
	return programmer->backend->is_protected(programmer->state, address, length, is_protected);
}

static int old_set_protected(void *state, uint64_t address, uint64_t length, bool protect)
{
	const struct norkit_programmer *programmer = state;
	return programmer->backend->set_protected(programmer->state, address, length, protect);
}

int norkit_programmer_hide_chip(struct norkit_programmer *programmer, const struct norkit_hidden_chip *chip)
{
	const struct norkit_backend *backend = programmer->backend;
	const struct norkit_opaque_bus bus = {
		.size = sizeof(bus),
		.read = backend->read ? old_read : NULL,
		.program = backend->program ? old_program : NULL,
		.erase = backend->erase ? old_erase : NULL,
		.is_protected = backend->is_protected ? old_is_protected : NULL,
		.set_protected = backend->set_protected ? old_set_protected : NULL,
	};
	return norkit_programmer_offer_opaque(programmer, &bus, programmer, chip);
}

int nk_settle_buses(struct norkit_programmer *programmer)
{
	const struct norkit_backend *backend = programmer->backend;
	bool is_opaque = programmer->opaque.size;
	if (is_opaque && !programmer->hidden_chip.takes_commands) {
		programmer->spi = (struct norkit_spi_bus){ 0 };
	} else if (!programmer->spi.size && (backend->transfer || backend->batch)) {
		programmer->spi = (struct norkit_spi_bus){
			.size = sizeof(programmer->spi),
			.transfer = backend->transfer,
			.batch = backend->batch,
			.can_send = backend->can_send,
			.set_clock = backend->set_clock,
			.read = is_opaque ? NULL : backend->read,
			.program = is_opaque ? NULL : backend->program,
		};
		programmer->spi_state = programmer->state;
	}
	if (programmer->spi.size || is_opaque)
		return NORKIT_OK;
	return norkit_programmer_fail(programmer, NORKIT_ERR_UNSUPPORTED, "the back end offers no bus");
}
