/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "chipdrivers/spi/commands.h"

#include "lib/core/util.h"

/* Every part that also has 0Bh takes 03h at this clock. */
#define SAFE_PLAIN_READ_HZ 20000000U

/* Stands for a feature in a read that every chip has. */
#define ALWAYS NK_FEATURE_COUNT

struct read_command {
	uint8_t opcode, native_opcode;
	enum nk_feature feature, native_feature;
	uint8_t address_lanes, data_lanes, dummy_cycles;
};

/* Quickest first. The mode bits of BBh and EBh go out as ones, which keeps a chip out of continuous reading. */
static const struct read_command wide_reads[] = {
	{ 0xeb, 0xec, NK_QUAD_IO_READ, NK_FAST_READ_0C, 4, 4, 6 },
	{ 0x6b, 0x6c, NK_QUAD_READ, NK_FAST_READ_0C, 1, 4, 8 },
	{ 0xbb, 0xbc, NK_DUAL_IO_READ, NK_FAST_READ_0C, 2, 2, 4 },
	{ 0x3b, 0x3c, NK_DUAL_READ, NK_FAST_READ_0C, 1, 2, 8 },
};
static const struct read_command fast_read = { 0x0b, 0x0c, NK_FAST_READ, NK_FAST_READ_0C, 1, 1, 8 };
static const struct read_command plain_read = { NK_OP_READ, 0x13, ALWAYS, NK_READ_13, 1, 1, 0 };

int nk_nor_write_command(struct norkit_flash *flash, const struct norkit_spi_op *op, const struct nk_wait *wait,
			 uint8_t *status)
{
	const struct norkit_spi_op ops[] = { { .opcode = NK_OP_WRITE_ENABLE }, *op };
	return nk_run_and_wait(flash, ops, NK_COUNT(ops), wait, status);
}

NK_INLINE bool chip_offers(const struct norkit_chip *chip, const struct read_command *read, unsigned choices)
{
	if (read->data_lanes == 4 && !(choices & NK_READ_QUAD))
		return false;
	if (choices & NK_READ_NATIVE)
		return nk_chip_has(chip, read->native_feature) &&
		       (read->data_lanes == 1 || nk_chip_has(chip, read->feature));
	return read->feature == ALWAYS || nk_chip_has(chip, read->feature);
}

static bool make_read(const struct norkit_flash *flash, const struct read_command *read, uint8_t address_bytes,
		      unsigned choices, struct norkit_spi_op *how)
{
	*how = (struct norkit_spi_op){
		.opcode = choices & NK_READ_NATIVE ? read->native_opcode : read->opcode,
		.address_bytes = address_bytes,
		.dummy_cycles = read->dummy_cycles,
		.address_lanes = read->address_lanes,
		.data_lanes = read->data_lanes,
	};
	struct norkit_spi_op one_byte = *how;
	one_byte.in_length = 1;
	return !NK_HOST || nk_bus_can_send(flash->programmer, &one_byte);
}

NK_INLINE bool try_read(const struct norkit_flash *flash, const struct read_command *read, uint8_t address_bytes,
			unsigned choices, struct norkit_spi_op *how)
{
	return chip_offers(&flash->chip, read, choices) && make_read(flash, read, address_bytes, choices, how);
}

static bool reads_plainly(const struct norkit_flash *flash)
{
	return NK_HOST && flash->read_mode == NK_READ_MODE_PLAIN;
}

static bool needs_fast_read(const struct norkit_flash *flash, unsigned choices)
{
	uint32_t plain_hz = flash->chip.max_plain_read_hz;
	/* The reference needs 03h even at a clock that cannot be lowered. An assumed limit gives way to evidence. */
	if (reads_plainly(flash) && (flash->reads_reference || !plain_hz))
		return false;
	/* A programmer's fast path may know 0Ch and not 13h. */
	if (choices & NK_READ_NATIVE && !reads_plainly(flash) &&
	    nk_bus_has(flash->programmer, NORKIT_PREFERS_FAST_PATH))
		return true;
	return flash->programmer->limits.clock_hz > (plain_hz ? plain_hz : SAFE_PLAIN_READ_HZ);
}

bool nk_nor_choose_read(const struct norkit_flash *flash, uint8_t address_bytes, unsigned choices,
			struct norkit_spi_op *how)
{
	bool may_be_wide = NK_HOST && !(choices & NK_READ_ONE_LANE) && flash->read_mode == NK_READ_MODE_FASTEST;
	for (size_t i = 0; may_be_wide && i < NK_COUNT(wide_reads); i++)
		if (try_read(flash, &wide_reads[i], address_bytes, choices, how))
			return true;

	if (needs_fast_read(flash, choices) && try_read(flash, &fast_read, address_bytes, choices, how))
		return true;
	if (try_read(flash, &plain_read, address_bytes, choices, how))
		return true;
	/* Without 13h, the plain command is 03h in whatever address mode that takes. */
	if (reads_plainly(flash) && choices & NK_READ_NATIVE)
		return false;
	return try_read(flash, &fast_read, address_bytes, choices, how);
}

struct nk_timing nk_nor_program_time(const struct norkit_chip *chip, size_t length)
{
	struct nk_timing time = chip->page_program;
	uint32_t first_byte_us = chip->byte_program.typical_us;
	if (!time.typical_us)
		return chip->byte_program;
	/* In a firmware this can overflow only for a page that takes a second, and then gives too early a look. */
	if (first_byte_us && first_byte_us < time.typical_us && length && length < chip->page_size)
		time.typical_us = first_byte_us +
				  (nk_addr)(time.typical_us - first_byte_us) * (length - 1) / (chip->page_size - 1);
	return time;
}

bool nk_nor_is_erased(const struct norkit_chip *chip, const uint8_t *data, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (data[i] != chip->erased_value)
			return false;
	return true;
}

int nk_nor_program_pages(struct norkit_flash *flash, const struct norkit_spi_op *how, nk_addr position,
			 const uint8_t *data, size_t length, nk_page_writer write)
{
	const struct norkit_chip *chip = &flash->chip;
	size_t unit = nk_chip_is(chip, .write_unit > 1) ? chip->write_unit : 1;
	size_t limit = nk_round_down(nk_bus_max_out(flash->programmer, how), unit);

	/* An EEPROM stores erased bytes like any others. */
	bool trims = !nk_chip_is(chip, .write_method == NK_WRITE_EEPROM);
	for (size_t done = 0; done < length;) {
		if (trims && nk_nor_is_erased(chip, data + done, nk_min(unit, length - done))) {
			done += unit;
			continue;
		}
		if (!limit)
			return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
				       "the programmer's transfers are too short to program this chip");
		size_t to_page_end = chip->page_size - (position + done) % chip->page_size;
		size_t step = nk_min(nk_min(length - done, limit), to_page_end);
		struct norkit_spi_op op = *how;
		op.address += done;
		op.out = data + done;
		op.out_length = step;
		while (trims && op.out_length > unit && nk_nor_is_erased(chip, op.out + op.out_length - unit, unit))
			op.out_length -= unit;
		int err = write(flash, &op, position + done);
		if (err)
			return err;
		done += step;
	}
	return NORKIT_OK;
}

size_t nk_nor_fast_length(const struct norkit_flash *flash, nk_addr position, const uint8_t *data, size_t length)
{
	const struct norkit_chip *chip = &flash->chip;
	if (position % NK_FAST_PATH_PAGE)
		return 0;
	size_t fast = 0;
	while (length - fast >= NK_FAST_PATH_PAGE && !nk_nor_is_erased(chip, data + fast, NK_FAST_PATH_PAGE))
		fast += NK_FAST_PATH_PAGE;
	return fast;
}

/* Filler bytes would be a second program of their neighbours' ECC units, unless a page is the unit. */
static bool has_fast_path(const struct norkit_flash *flash)
{
	const struct norkit_chip *chip = &flash->chip;
	return nk_bus_can_program(flash->programmer) && chip->write_method == NK_WRITE_PAGE &&
	       chip->page_size % NK_FAST_PATH_PAGE == 0 &&
	       (chip->write_unit == 1 || chip->write_unit == NK_FAST_PATH_PAGE);
}

int nk_nor_program_mixed(struct norkit_flash *flash, struct norkit_spi_op how, nk_addr position, const uint8_t *data,
			 size_t length, nk_page_writer write, nk_fast_writer write_fast)
{
	bool may_be_fast = has_fast_path(flash);
	while (length) {
		size_t step = may_be_fast ? nk_nor_fast_length(flash, position, data, length) : 0;
		int err;
		if (step) {
			err = write_fast(flash, &how, position, data, step);
			may_be_fast = err != NORKIT_ERR_UNSUPPORTED;
			if (!may_be_fast)
				continue;
		} else {
			step = length;
			if (may_be_fast)
				step = nk_min(length, NK_FAST_PATH_PAGE - position % NK_FAST_PATH_PAGE);
			err = nk_nor_program_pages(flash, &how, position, data, step, write);
		}
		if (err)
			return err;
		how.address += step;
		position += step;
		data += step;
		length -= step;
	}
	return NORKIT_OK;
}

static bool is_wrong(const struct norkit_chip *chip, const uint8_t *data, size_t index, uint8_t found)
{
	if (!data)
		return found != chip->erased_value;
	return data[index] != chip->erased_value && found != data[index];
}

nk_addr nk_find_wrong_byte(struct norkit_flash *flash, nk_addr address, const uint8_t *data, size_t length)
{
	uint8_t found[NK_PAGE_MAX];
	for (size_t done = 0; length > 1 && done < length; done += sizeof(found)) {
		size_t step = nk_min(sizeof(found), length - done);
		if (flash->driver->read(flash, address + done, found, step))
			break;
		for (size_t i = 0; i < step; i++) {
			/* A byte that looks wrong is read again. */
			if (is_wrong(&flash->chip, data, done + i, found[i]) &&
			    (flash->driver->read(flash, address + done + i, &found[i], 1) ||
			     is_wrong(&flash->chip, data, done + i, found[i])))
				return address + done + i;
		}
	}
	return address;
}
