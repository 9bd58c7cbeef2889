/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An opaque back end as written for 0.1.0; see old_spi.c. Its chip is the file chip.bin, with blocks of two sizes. The
 * last block starts protected, and must end so.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <norkit/programmer.h>

#define SIZE 0x40000
#define SMALL_BLOCK 0x4000
#define BLOCK 0x10000
#define LAST_BLOCK (SIZE - BLOCK)

struct device {
	struct norkit_programmer *programmer;
	bool is_protected;
	uint8_t bytes[SIZE];
};

static int refuse(const struct device *device, const char *what)
{
	return norkit_programmer_fail(device->programmer, NORKIT_ERR_CHIP, "it was given a wrong %s", what);
}

static bool is_writable(const struct device *device, uint64_t address, uint64_t length)
{
	return address + length <= (device->is_protected ? LAST_BLOCK : SIZE);
}

static int read_range(void *state, const struct norkit_spi_op *how, uint64_t address, uint8_t *data, size_t length)
{
	const struct device *device = state;
	if (how || address + length > SIZE)
		return refuse(device, "read");
	memcpy(data, device->bytes + address, length);
	return NORKIT_OK;
}

static int program(void *state, const struct norkit_spi_op *how, uint64_t address, const uint8_t *data, size_t length)
{
	struct device *device = state;
	if (how || !is_writable(device, address, length))
		return refuse(device, "program");
	for (size_t i = 0; i < length; i++)
		device->bytes[address + i] &= data[i];
	return NORKIT_OK;
}

static int erase(void *state, uint64_t address, uint64_t length)
{
	struct device *device = state;
	uint64_t block = address < BLOCK ? SMALL_BLOCK : BLOCK;
	if (length != block || address % block || !is_writable(device, address, length))
		return refuse(device, "erase");
	memset(device->bytes + address, 0xff, length);
	return NORKIT_OK;
}

static int is_protected(void *state, uint64_t address, uint64_t length, bool *result)
{
	*result = !is_writable(state, address, length);
	return NORKIT_OK;
}

static int set_protected(void *state, uint64_t address, uint64_t length, bool protect)
{
	struct device *device = state;
	if (address != LAST_BLOCK || length != BLOCK)
		return refuse(device, "range to protect");
	device->is_protected = protect;
	return NORKIT_OK;
}

static int move_file(struct device *device, bool saves)
{
	FILE *file = fopen("chip.bin", saves ? "wb" : "rb");
	if (!file)
		return norkit_programmer_fail(device->programmer, NORKIT_ERR_FILE, "cannot open chip.bin");
	size_t moved = saves ? fwrite(device->bytes, 1, SIZE, file) : fread(device->bytes, 1, SIZE, file);
	if (fclose(file) != 0 || moved != SIZE)
		return norkit_programmer_fail(device->programmer, NORKIT_ERR_FILE, "chip.bin is incomplete");
	return NORKIT_OK;
}

static int open_device(struct norkit_programmer *programmer, void **state)
{
	/* Before there is any state, as 0.1.0 allowed. */
	const struct norkit_hidden_chip chip = {
		.name = "Old opaque chip",
		.size = SIZE,
		.page_size = 256,
		.blocks = { { SMALL_BLOCK, BLOCK / SMALL_BLOCK }, { BLOCK, SIZE / BLOCK - 1 } },
	};
	int err = norkit_programmer_hide_chip(programmer, &chip);
	if (!err && norkit_programmer_parameter(programmer, "lock"))
		err = norkit_programmer_add_lock(programmer, 0, SMALL_BLOCK, NORKIT_LOCK_WRITE, "a jumper");
	if (err)
		return err;

	struct device *device = calloc(1, sizeof(*device));
	if (!device)
		return norkit_programmer_fail(programmer, NORKIT_ERR_MEMORY, "out of memory");
	device->programmer = programmer;
	device->is_protected = true;
	err = move_file(device, false);
	if (err)
		free(device);
	else
		*state = device;
	return err;
}

static int close_device(void *state)
{
	struct device *device = state;
	int err = move_file(device, true);
	if (!err && !device->is_protected)
		err = norkit_programmer_fail(device->programmer, NORKIT_ERR_CHIP, "it was left unprotected");
	free(device);
	return err;
}

static const struct norkit_parameter parameters[] = {
	{ "lock", "any value locks the first block" },
	{ NULL, NULL },
};

NORKIT_BACKEND(old_opaque) = {
	.version = NORKIT_BACKEND_VERSION,
	.name = "old_opaque",
	.description = "An opaque back end for 0.1.0",
	.parameters = parameters,
	.open = open_device,
	.close = close_device,
	.read = read_range,
	.program = program,
	.erase = erase,
	.is_protected = is_protected,
	.set_protected = set_protected,
};
