/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Any tables must be refused or give a valid chip, and never make the probe send a command that changes something. */
#include <stdlib.h>

#include "chipdrivers/spi/sfdp.h"
#include "lib/core/flash.h"
#include "lib/core/rules.h"
#include "lib/core/util.h"
#include "unittests/chipdrivers/spi/table_chip.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A basic table, a 4-byte table and a sector map, one after the other. */
static const uint8_t headers[] = {
	'S',  'F', 'D', 'P', 6,	   1, 2, 0xff, 0x00, 6, 1, 16, 0x20, 0, 0, 0xff,
	0x84, 0,   1,	2,   0x60, 0, 0, 0xff, 0x81, 0, 1, 24, 0x68, 0, 0, 0xff,
};

static void check_commands(void)
{
	/* C1h only brings a Macronix chip back from its OTP area, and FFh any chip from continuous reading. */
	static const uint8_t reads[] = { 0x05, 0x07, 0x15, 0x16, 0x2b, 0x35, 0x3f, 0x5a,
					 0x65, 0x70, 0x85, 0x9f, 0xb5, 0xc1, 0xff };
	for (int opcode = 0; opcode < 256; opcode++)
		if (table_chip.opcode_counts[opcode] && !memchr(reads, opcode, sizeof(reads)))
			abort();
}

/* The first byte picks the ID and how much of the headers is given; the second is the chip's configuration. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint8_t ids[][3] = {
		{ 0x68, 0x77, 0x55 }, { 0x68, 0x77, 0x19 }, { 0xc2, 0x20, 0x17 }, { 0xc2, 0x20, 0x19 }
	};
	static struct norkit_context *context;
	static struct norkit_programmer *programmer;
	if (!context && (norkit_context_new(&context) || norkit_backend_register(context, &table_backend) ||
			 norkit_programmer_open(context, "tables", &programmer)))
		abort();
	if (size < 2)
		return 0;

	uint8_t bytes[2048];
	size_t given = data[0] & 0x04 ? 4 : sizeof(headers);
	size_t length = nk_min(size - 2, sizeof(bytes) - given);
	memcpy(bytes, headers, given);
	memcpy(bytes + given, data + 2, length);
	if (given == sizeof(headers))
		bytes[6] = (data[0] >> 3) % 3;
	table_chip = (struct table_chip){ .sfdp = bytes, .sfdp_size = given + length };
	memcpy(table_chip.id, ids[data[0] % NK_COUNT(ids)], sizeof(table_chip.id));
	memset(table_chip.registers, data[1], sizeof(table_chip.registers));

	struct norkit_flash *flash = NULL;
	int err = norkit_flash_probe(programmer, NULL, 0, &flash);
	if (!err && nk_chip_fault(&flash->chip))
		abort();
	/* A firmware does without nk_chip_fault(), and must still refuse the same tables. */
	struct nk_sfdp sfdp;
	struct norkit_chip chip;
	if (err == NORKIT_ERR_UNKNOWN_CHIP && !nk_sfdp_identify(programmer, &sfdp, &chip))
		abort();
	check_commands();
	norkit_flash_free(flash);
	table_chip.sfdp = NULL;
	return 0;
}
