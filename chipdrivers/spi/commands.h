/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What every 25-series command set does alike: write enable, reads and page programs. */
#ifndef NK_CHIPDRIVERS_SPI_COMMANDS_H
#define NK_CHIPDRIVERS_SPI_COMMANDS_H

#include "lib/core/flash.h"
#include "lib/core/wait.h"

#define NK_OP_WRITE_STATUS 0x01
#define NK_OP_PAGE_PROGRAM 0x02
#define NK_OP_READ 0x03
#define NK_OP_WRITE_DISABLE 0x04
#define NK_OP_READ_STATUS 0x05
#define NK_OP_WRITE_ENABLE 0x06

#define NK_STATUS_BUSY 0x01
#define NK_STATUS_WRITE_ENABLED 0x02

/* Send write enable and @op, and wait, all in one batch. @status is as for nk_run_and_wait(). */
int nk_nor_write_command(struct norkit_flash *flash, const struct norkit_spi_op *op, const struct nk_wait *wait,
			 uint8_t *status);

enum nk_read_choice {
	NK_READ_QUAD = 1 << 0,	 /* The chip's quad lanes are enabled. */
	NK_READ_NATIVE = 1 << 1, /* Only opcodes that take four address bytes in any mode. */
	NK_READ_ONE_LANE = 1 << 2,
};

/*
 * Make @how the quickest read that chip, clock and programmer allow, ready for nk_bus_read() but for
 * its address. @choices holds enum nk_read_choice bits. False if the programmer can send none.
 */
bool nk_nor_choose_read(const struct norkit_flash *flash, uint8_t address_bytes, unsigned choices,
			struct norkit_spi_op *how);

/* How long @length bytes of one page take to program. */
struct nk_timing nk_nor_program_time(const struct norkit_chip *chip, size_t length);

/* Runs one program command, whose data belongs at @position of the chip, and waits for it. */
typedef int (*nk_page_writer)(struct norkit_flash *flash, const struct norkit_spi_op *op, nk_addr position);

/*
 * Hand a run to @write as copies of @how with rising addresses from @how->address, which is @position
 * on the chip. Each stays inside a page and the programmer's limit, and lacks erased bytes at its ends.
 */
int nk_nor_program_pages(struct norkit_flash *flash, const struct norkit_spi_op *how, nk_addr position,
			 const uint8_t *data, size_t length, nk_page_writer write);

#define NK_FAST_PATH_PAGE 256

/* How much at the start of a run suits a programmer's fast path: whole pages that are not blank. */
size_t nk_nor_fast_length(const struct norkit_flash *flash, nk_addr position, const uint8_t *data, size_t length);

/* Hands whole pages to norkit_backend::program, and then looks at the chip's status. */
typedef int (*nk_fast_writer)(struct norkit_flash *flash, const struct norkit_spi_op *how, nk_addr position,
			      const uint8_t *data, size_t length);

/* For the two macros below. */
int nk_nor_program_mixed(struct norkit_flash *flash, struct norkit_spi_op how, nk_addr position, const uint8_t *data,
			 size_t length, nk_page_writer write, nk_fast_writer write_fast);
nk_addr nk_find_wrong_byte(struct norkit_flash *flash, nk_addr address, const uint8_t *data, size_t length);

/* Like nk_nor_program_pages(), but @write_fast gets the pages that the programmer's fast path takes. */
#define nk_nor_program_run(flash, how, position, data, length, write, write_fast)                \
	(NK_HOST ? nk_nor_program_mixed(flash, how, position, data, length, write, write_fast) : \
		   nk_nor_program_pages(flash, &(how), position, data, length, write))

/*
 * After the chip has flagged a failure to program @data, or with NULL to erase: the first byte that shows it, or else
 * @address. A firmware has no stack left there to look for it.
 */
#define nk_first_wrong_byte(flash, address, data, length) \
	(NK_HOST ? nk_find_wrong_byte(flash, address, data, length) : (address))

/* Whether @data holds nothing but the chip's erased value. */
bool nk_nor_is_erased(const struct norkit_chip *chip, const uint8_t *data, size_t length);

#endif
