/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finding out whether DataFlash would take a write. It ignores one to a protected sector without a sign. */
#include "chipdrivers/dataflash/at45.h"
#include "chipdrivers/spi/atmel.h"
#include "chipdrivers/spi/atmel_sectors.h"
#include "lib/core/util.h"

/* Table 13-3 */
#define ENABLE_PROTECTION 0x3d2a7fa9
#define DISABLE_PROTECTION 0x3d2a7f9a

int nk_at45_switch_protection(struct norkit_flash *flash, bool enable)
{
	const struct norkit_spi_op op = nk_at45_sequence(enable ? ENABLE_PROTECTION : DISABLE_PROTECTION, NULL, 0);
	return nk_at45_change_register(flash, &op, (struct nk_timing){ 0 }, NK_TEXT("switching its protection"));
}

int nk_at45_read_sectors(struct norkit_flash *flash, uint8_t opcode, uint8_t flags[NK_SECTORS_MAX], size_t count)
{
	size_t got = 0;
	int err = nk_at45_read_register(flash, opcode, flags, nk_at45_register_byte(count - 1) + 1, &got);
	/* From the top down, since each sector's byte lies below its flag. */
	for (size_t i = count; !err && i-- > 0;) {
		size_t byte = nk_at45_register_byte(i);
		/* Bytes beyond the reach of very short transfers count as marked, but not as locked down. */
		if (NK_HOST && byte >= got)
			flags[i] = opcode == NK_AT45_OP_READ_PROTECTION;
		else
			flags[i] = flags[byte] & nk_at45_register_mask(i);
	}
	return err;
}

/* Lower *@end to the first address from @start on whose sector is set in the register of @opcode. */
static int cut_at_first(struct norkit_flash *flash, uint8_t opcode, nk_addr start, nk_addr *end)
{
	uint8_t flags[NK_SECTORS_MAX];
	size_t count = 1;
	while (count < nk_block_count(&flash->chip.sectors) &&
	       (nk_addr)nk_sector_range(&flash->chip, count).start < *end)
		count++;
	int err = nk_at45_read_sectors(flash, opcode, flags, count);
	for (size_t i = count; !err && i-- > 0;) {
		nk_addr first = nk_sector_range(&flash->chip, i).start;
		if (flags[i])
			*end = nk_max(start, first);
		if (first <= start)
			break;
	}
	return err;
}

int nk_at45_find_guard(struct norkit_flash *flash, uint32_t *page, uint32_t count, enum nk_at45_guard *guard)
{
	*guard = NK_AT45_OPEN;
	if (flash->scheme != &nk_dataflash_scheme || !count)
		return NORKIT_OK;
	nk_addr start = nk_at45_page_start(flash, *page);
	nk_addr end = nk_at45_page_start(flash, *page + count);
	nk_addr marked = end;
	nk_addr locked = end;
	int err = nk_sectors_check(flash);
	if (!err && nk_at45_state(flash)->status & NK_AT45_PROTECT)
		err = cut_at_first(flash, NK_AT45_OP_READ_PROTECTION, start, &marked);
	if (!err && nk_chip_has(&flash->chip, NK_LOCKDOWN))
		err = cut_at_first(flash, NK_AT45_OP_READ_LOCKDOWN, start, &locked);
	nk_addr first = nk_min(marked, locked);
	if (!err && first < end) {
		*guard = first == locked ? NK_AT45_LOCKED_DOWN : NK_AT45_PROTECTED;
		*page = (uint32_t)(first / flash->chip.page_size);
	}
	return err;
}

int nk_at45_check_writable(struct norkit_flash *flash, uint32_t page, uint32_t count)
{
	enum nk_at45_guard guard;
	int err = nk_at45_find_guard(flash, &page, count, &guard);
	if (err || guard == NK_AT45_OPEN)
		return err;
	return nk_fail_at(flash->context, NORKIT_ERR_PROTECTED, nk_at45_page_start(flash, page),
			  "page %" PRIu32 " is in a sector that is %s", page,
			  guard == NK_AT45_LOCKED_DOWN ?
				  "locked down for good" :
				  "protected; unprotect it or disable protection, with the WP pin high");
}
