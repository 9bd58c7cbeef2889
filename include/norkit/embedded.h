/* SPDX-License-Identifier: GPL-2.0-or-later */
/**
 * @file
 * The chip drivers in a firmware: no heap, operating system, stdio or floating point. Since 0.2.
 *
 * These functions are not in `libnorkit`. A firmware compiles them along with a `norkit_config.h`, which
 * `scripts/embed` makes from the names of its chips. Define `NORKIT_CONFIG_FILE` to give that file another name.
 *
 * Each call returns NORKIT_OK or a ::norkit_error, waits for the chip within a time limit, and leaves it in the
 * address mode that it had. Calls for one chip must not overlap. Different chips share nothing.
 *
 * A firmware also has these functions of the other headers: norkit_flash_size(), norkit_flash_chip(),
 * norkit_flash_context(), norkit_chip_name(), norkit_chip_id(), norkit_chip_page_size(), norkit_chip_erased_value(),
 * norkit_chip_erase_blocks(), norkit_error_name(), norkit_error_address() and norkit_error_message(). The message
 * is empty unless the configuration has `messages`.
 */
#ifndef NORKIT_EMBEDDED_H
#define NORKIT_EMBEDDED_H

#include <norkit/chip.h>
#include <norkit/context.h>
#include <norkit/dataflash.h>
#include <norkit/features.h>
#include <norkit/flash.h>
#include <norkit/protection.h>

#ifdef NORKIT_CONFIG_FILE
#include NORKIT_CONFIG_FILE
#else
#include "norkit_config.h"
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** One chip select: send `command`, send `out`, and then receive `in`. Later releases may add members. */
struct norkit_transfer {
	const uint8_t *command; /**< Opcode, address and dummy bytes. */
	size_t command_length;	/**< At least 1. */
	const uint8_t *out;	/**< Data to the chip. It may be the caller's own, and so lie in read-only memory. */
	size_t out_length;	/**< 0, or up to a page. */
	uint8_t *in;		/**< Room for data from the chip, which ignores what is sent meanwhile. */
	size_t in_length;	/**< 0, or up to the length of a read. */
};

/** How a firmware reaches a chip. Initialise it by the members' names: later releases may add optional ones. */
struct norkit_port {
	/**
	 * Select the chip, run @p transfer on one lane in SPI mode 0 or 3, and deselect it. Return 0, or anything else
	 * to fail the call with NORKIT_ERR_IO.
	 */
	int (*transfer)(void *user, const struct norkit_transfer *transfer);
	/** Wait at least this long. It may let other tasks run, and use the bus for other devices. */
	void (*delay_us)(void *user, uint32_t microseconds);
	void *user;	   /**< Passed to both. */
	uint32_t clock_hz; /**< The SPI clock, which decides between read commands. 0 stands for 20 MHz or less. */
};

/** All that is kept for one chip. It needs no initialising or releasing, and must not move while it is in use. */
struct norkit_embedded {
	/** Private. Its size follows the configuration. */
	uint64_t opaque[(NORKIT_EMBEDDED_BYTES + 7) / 8];
};

/** Bits for the `flags` arguments in this file. */
enum norkit_embedded_flag {
	/** Do not read the range back. A protected chip ignores changes without a sign, so the call then succeeds. */
	NORKIT_EMBEDDED_NO_VERIFY = 1 << 16,
};

/**
 * Wake the chip, wait for it, and find it among the configured chips by its ID, or else by SFDP if that is configured.
 * @p port is copied. @p flash lives in @p storage, and is set to NULL on failure.
 *
 * @p name is NULL, or one of the names that `scripts/embed` was given. A chip without an ID, such as an EEPROM, needs
 * it. Without it, configured chips that share an ID are driven by what they have in common. No flag is defined yet.
 *
 * @retval NORKIT_ERR_NO_CHIP       Nothing answers.
 * @retval NORKIT_ERR_UNKNOWN_CHIP  The chip is none of those, or not the named one.
 * @retval NORKIT_ERR_AMBIGUOUS     It has no ID, or shares it with a configured chip of another size, and so needs a
 * name.
 * @retval NORKIT_ERR_NOT_FOUND     No configured chip has that name.
 */
int norkit_embedded_probe(struct norkit_embedded *storage, const struct norkit_port *port, const char *name,
			  unsigned flags, struct norkit_flash **flash);

/** The context in @p storage, which holds the cause of a failure. Valid after any probe, even one that failed. */
struct norkit_context *norkit_embedded_context(struct norkit_embedded *storage);

/** Read @p length bytes at @p address. */
int norkit_embedded_read(struct norkit_flash *flash, uint32_t address, void *data, size_t length);

/**
 * Program @p length bytes at @p address, across pages if need be, and read them back. They must be erased, except on
 * an EEPROM. Protection is not lifted. Takes NORKIT_EMBEDDED_NO_VERIFY.
 * @retval NORKIT_ERR_RANGE   The range leaves the chip, or is not whole write units; nothing was sent.
 * @retval NORKIT_ERR_VERIFY  The byte at norkit_error_address() is protected, worn out or was not erased.
 */
int norkit_embedded_program(struct norkit_flash *flash, uint32_t address, const void *data, size_t length,
			    unsigned flags);

/**
 * Erase @p length bytes at @p address in the quickest blocks that fit, and read them back. Protection is not lifted.
 * Takes NORKIT_EMBEDDED_NO_VERIFY.
 * @retval NORKIT_ERR_RANGE        The range leaves the chip, or is not whole blocks; nothing was sent.
 * @retval NORKIT_ERR_UNSUPPORTED  The chip has no erase command.
 * @retval NORKIT_ERR_VERIFY       The byte at norkit_error_address() is protected or worn out.
 */
int norkit_embedded_erase(struct norkit_flash *flash, uint32_t address, uint32_t length, unsigned flags);

/** The aligned bytes that can only be programmed together: 1, or more with ECC, or a page of DataFlash. */
uint32_t norkit_embedded_write_unit(const struct norkit_flash *flash);

/** Get the smallest erase block that holds @p address. Returns false past the end, or if the chip has none. */
bool norkit_embedded_erase_block(const struct norkit_flash *flash, uint32_t address, uint32_t *start, uint32_t *length);

/**
 * @name Protection, OTP, power modes and DataFlash
 *
 * A firmware calls the functions that the host has, which take the same flags and ask for the same consent. Each needs
 * an option of `scripts/embed`, and does not link without it.
 *
 * - `protection`: norkit_protect(), norkit_unprotect(), norkit_protection_set_ranges(), norkit_protection_set_mode(),
 *   norkit_lockdown() and norkit_embedded_protection_at(). A change that would leave more separate ranges than the
 *   configuration has room for gives NORKIT_ERR_MEMORY, and is not made.
 * - `otp`: norkit_otp_size(), norkit_otp_read(), norkit_otp_write() and norkit_unique_id().
 * - `power`: norkit_power().
 * - `refresh`: norkit_dataflash_refresh_start(), norkit_dataflash_refresh() and norkit_dataflash_refresh_save().
 *
 * The rest of `dataflash.h` needs no option, but norkit_embedded_stream_open() replaces norkit_dataflash_stream_open().
 * @{
 */

/** A chip's protection at one address. Later releases may add members. */
struct norkit_embedded_protection {
	uint32_t length;	   /**< For how many bytes from there the next three members hold. */
	bool is_protected;	   /**< The chip ignores erases and programs there. */
	bool is_unreadable;	   /**< It has a read lock there too. */
	enum norkit_holder holder; /**< If it is protected: of all that hold it, the one that is hardest to lift. */
	enum norkit_wp_mode mode;  /**< What guards the settings of the whole chip. */
	enum norkit_pin pin;	   /**< The level of the WP pin. */
	bool is_volatile;	   /**< The chip forgets its settings at power-off. */
};

/**
 * Read the protection at @p address. Nothing is written to the chip. To walk the whole chip, start at 0 and add each
 * `length`.
 * @retval NORKIT_ERR_UNSUPPORTED  No write protection is known for the chip.
 */
int norkit_embedded_protection_at(struct norkit_flash *flash, uint32_t address,
				  struct norkit_embedded_protection *protection);

/** Room for a DataFlash stream, which keeps two pages. It needs no initialising, and must stay until it is closed. */
struct norkit_embedded_stream {
	/** Private. Its size follows the configuration. */
	uint64_t opaque[(2 * NK_PAGE_MAX + 2 * sizeof(void *) + 32 + 7) / 8];
};

/** As norkit_dataflash_stream_open(), but @p stream lives in @p storage. A failure leaves that untouched. */
int norkit_embedded_stream_open(struct norkit_embedded_stream *storage, struct norkit_flash *flash, uint32_t page,
				uint32_t count, unsigned flags, struct norkit_dataflash_stream **stream);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
