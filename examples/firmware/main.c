/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Count this board's starts in the last erase block of its flash chip. */
#include "board.h"

#define MAGIC 0x746f6f62 /* "boot" */

struct record {
	uint32_t magic;
	uint32_t starts;
};

static struct norkit_embedded storage;

static int count_start(struct norkit_flash *flash, struct record *record)
{
	uint32_t start, length;
	if (!norkit_embedded_erase_block(flash, (uint32_t)norkit_flash_size(flash) - 1, &start, &length))
		return NORKIT_ERR_UNSUPPORTED;
	int err = norkit_embedded_read(flash, start, record, sizeof(*record));
	if (err)
		return err;
	if (record->magic != MAGIC)
		*record = (struct record){ .magic = MAGIC };
	record->starts++;

	err = norkit_embedded_erase(flash, start, length, 0);
	return err ? err : norkit_embedded_program(flash, start, record, sizeof(*record), 0);
}

int main(void)
{
	struct norkit_flash *flash;
	struct record record;
	int err = norkit_embedded_probe(&storage, &board_flash_port, NULL, 0, &flash);
	if (!err)
		err = count_start(flash, &record);
	if (err) {
		board_print(norkit_error_name(err));
		board_print(": ");
		board_print(norkit_error_message(norkit_embedded_context(&storage)));
		board_print("\n");
		return 1;
	}
	board_print(norkit_chip_name(norkit_flash_chip(flash)));
	board_print(": start ");
	board_print_number(record.starts);
	board_print(".\n");
	return 0;
}
