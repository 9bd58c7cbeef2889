/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The firmware's flash as an MTD device, which needs no raw access and works under lockdown. */
#include <limits.h>
#include <string.h>

#include "programmers/linux/mtd.h"
#include "programmers/pci/board.h"

#define NO_DEVICE UINT_MAX

static const struct nk_controller kernel_controller = { .close = nk_mtd_close };

/* A PC's other MTD devices belong to graphics and network cards. Elsewhere the first is the boot flash. */
static bool is_firmware(unsigned number, const struct nk_mtd_label *label)
{
#if defined(__i386__) || defined(__x86_64__)
	(void)number;
	return strcmp(label->type, "nor") == 0 && strcmp(label->name, "BIOS") == 0;
#else
	return strcmp(label->type, "nor") == 0 && number == 0;
#endif
}

static unsigned find_firmware(void)
{
	struct nk_mtd_label label;
	for (unsigned number = 0; number < NK_MTD_SEARCHED; number++)
		if (nk_mtd_label(number, &label) && is_firmware(number, &label))
			return number;
	return NO_DEVICE;
}

/* The kernel does not tell which regions the chipset keeps from it, so each is tried. */
static int survey_regions(struct nk_board *board, uint64_t device_size)
{
	uint8_t descriptor[NK_DESCRIPTOR_SIZE];
	if (nk_mtd_read(board->state, 0, descriptor, sizeof(descriptor)))
		return NORKIT_OK;
	int err = nk_descriptor_regions(board, descriptor, sizeof(descriptor), board->regions, &board->has_descriptor);
	for (unsigned i = 0; !err && i < NK_REGIONS_MAX; i++) {
		const struct norkit_range *region = &board->regions[i];
		if (region->length && region->start < device_size && !nk_mtd_is_readable(board->state, region->start))
			err = nk_declare_region(board, i, NORKIT_LOCK_READ | NORKIT_LOCK_WRITE);
	}
	return err;
}

/* A device that the user did not name gives way if the chipset offers more. */
static bool take_chipset(struct nk_board *board, unsigned number, const struct nk_mtd_facts *facts)
{
	bool is_short = facts->flash_size > facts->size;
	if (facts->writable && !is_short)
		return false;
	norkit_programmer_log(board->programmer, NORKIT_LOG_INFO, "The kernel's /dev/mtd%u %s; trying the chipset.",
			      number, is_short ? "covers only a part of the flash" : "is read-only");
	if (!nk_chipset_open(board))
		return true;
	norkit_programmer_log(board->programmer, NORKIT_LOG_WARNING, "Warning: the chipset is out of reach: %s.",
			      norkit_error_message(norkit_programmer_context(board->programmer)));
	if (!facts->writable)
		norkit_programmer_log(board->programmer, NORKIT_LOG_INFO,
				      "On Intel boards, booting with spi_intel.writeable=1 may let the kernel write.");
	nk_board_close_controller(board);
	return false;
}

int nk_kernel_flash_open(struct nk_board *board)
{
	unsigned number = NO_DEVICE;
	int err = nk_mtd_parameter(board->programmer, &number);
	bool is_named = number != NO_DEVICE;
	if (!err && !is_named && board->sequencing == NK_SEQUENCING_AUTO)
		number = find_firmware();
	if (err || number == NO_DEVICE)
		return err;

	struct nk_mtd_facts facts;
	void *device = NULL;
	err = nk_mtd_open(board->programmer, number, &facts, &device);
	/* A container, say, may show the device in sysfs and have no node for it. */
	if (err == NORKIT_ERR_NO_DEVICE && !is_named)
		return NORKIT_OK;
	if (err)
		return err;
	if (!is_named && take_chipset(board, number, &facts))
		return nk_mtd_close(device);

	board->controller = &kernel_controller;
	board->state = device;
	board->is_opaque = true;
	board->arbitrated = true;
	err = nk_mtd_offer(device, facts.flash_size);
	if (err)
		return err;
	return survey_regions(board, facts.size);
}
