/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which mainboard a coreboot was built for: the running one from its tables, an image from its ID. */
#include <endian.h>
#include <fcntl.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "programmers/pci/board.h"

#define TABLE_ALIGNMENT 16
#define TABLE_MAX 0x10000
#define HEADER_SIZE 24
#define HEADER_TABLE_SIZE 12
#define RECORD_HEAD 8
#define TAG_MAINBOARD 0x03
#define TAG_FORWARD 0x11

static uint32_t word_at(const uint8_t *bytes)
{
	uint32_t word;
	memcpy(&word, bytes, sizeof(word));
	return le32toh(word);
}

/* Copy the printable text at @offset up to @terminator, if there is such a text and it fits. */
static bool take_text(const uint8_t *data, size_t size, size_t offset, char terminator, char *text, size_t room)
{
	for (size_t i = 0; offset < size && i < MIN(size - offset, room); i++) {
		char letter = (char)data[offset + i];
		text[i] = letter == terminator ? '\0' : letter;
		if (letter == terminator)
			return i > 0;
		if (letter < ' ' || letter > '~')
			break;
	}
	return false;
}

static bool take_name(const uint8_t *data, size_t size, size_t vendor, size_t part, char terminator,
		      struct nk_board_name *name)
{
	struct nk_board_name found;
	if (!take_text(data, size, vendor, terminator, found.vendor, sizeof(found.vendor)) ||
	    !take_text(data, size, part, terminator, found.part, sizeof(found.part)))
		return false;
	*name = found;
	return true;
}

/* With its Internet checksum in it, a header's 16-bit words add up to FFFFh. */
static bool is_header(const uint8_t *header)
{
	uint32_t sum = 0;
	for (size_t i = 0; i < HEADER_SIZE; i += 2)
		sum += header[i] | (uint32_t)header[i + 1] << 8;
	return memcmp(header, "LBIO", 4) == 0 && word_at(header + 4) == HEADER_SIZE && sum % 0xffff == 0;
}

static uint32_t table_size(const uint8_t *header)
{
	return word_at(header + HEADER_TABLE_SIZE);
}

/* Look through the records for the mainboard, and for the address of a further table. */
static bool search_records(const uint8_t *records, size_t size, struct nk_board_name *name, uint64_t *forward)
{
	while (size >= RECORD_HEAD) {
		uint32_t length = word_at(records + 4);
		if (length < RECORD_HEAD || length > size)
			break;
		const uint8_t *body = records + RECORD_HEAD;
		size_t body_size = length - RECORD_HEAD;
		if (word_at(records) == TAG_MAINBOARD && body_size > 2)
			return take_name(body + 2, body_size - 2, body[0], body[1], '\0', name);
		if (word_at(records) == TAG_FORWARD && body_size >= 8)
			*forward = (uint64_t)word_at(body + 4) << 32 | word_at(body);
		records += length;
		size -= length;
	}
	return false;
}

static bool search_table(int memory, uint64_t address, size_t size, struct nk_board_name *name, uint64_t *forward)
{
	struct nk_mapping table;
	if (size > TABLE_MAX || !nk_physical_view(memory, address, HEADER_SIZE + size, &table))
		return false;
	bool found = search_records((const uint8_t *)table.bytes + HEADER_SIZE, size, name, forward);
	nk_physical_unmap(&table);
	return found;
}

static bool search_area(int memory, struct norkit_range area, struct nk_board_name *name, uint64_t *forward)
{
	struct nk_mapping mapping;
	if (!nk_physical_view(memory, area.start, (size_t)area.length, &mapping))
		return false;
	const uint8_t *bytes = (const uint8_t *)mapping.bytes;
	size_t at = 0;
	while (at + HEADER_SIZE <= area.length && !is_header(bytes + at))
		at += TABLE_ALIGNMENT;
	bool found = at + HEADER_SIZE <= area.length &&
		     search_table(memory, area.start + at, table_size(bytes + at), name, forward);
	nk_physical_unmap(&mapping);
	return found;
}

static bool search_memory(int memory, struct nk_board_name *name)
{
	uint64_t forward = 0;
	if (search_area(memory, (struct norkit_range){ 0, 0x1000 }, name, &forward) ||
	    search_area(memory, (struct norkit_range){ 0xf0000, 0x10000 }, name, &forward))
		return true;
	return forward && search_area(memory, (struct norkit_range){ forward, HEADER_SIZE }, name, &forward);
}

/* Without O_SYNC: the kernel refuses an uncached mapping of RAM that its cbmem driver has mapped cached. */
bool nk_coreboot_running(struct nk_board_name *name)
{
	int memory = open("/dev/mem", O_RDONLY | O_CLOEXEC);
	if (memory < 0)
		return false;
	bool found = search_memory(memory, name);
	close(memory);
	return found;
}

/* Three words end @below_top bytes under the top: how far down vendor and part are, and the ROM's size. */
static bool read_id(const uint8_t *image, size_t size, size_t below_top, struct nk_board_name *name)
{
	if (size < below_top + 12)
		return false;
	const uint8_t *id = image + size - below_top - 12;
	uint32_t vendor = word_at(id);
	uint32_t part = word_at(id + 4);
	uint32_t rom_size = word_at(id + 8);
	return rom_size && rom_size % 1024 == 0 && rom_size <= size && vendor <= size && part <= size &&
	       take_name(image, size, size - vendor, size - part, '\0', name);
}

static size_t value_of(const uint8_t *image, size_t size, const char *key)
{
	const uint8_t *line = memmem(image, size, key, strlen(key));
	return line ? (size_t)(line - image) + strlen(key) : size;
}

/* Where the boot block is not at the top, as on AMD's Zen, the stored configuration may still tell. */
bool nk_coreboot_image(const uint8_t *image, size_t size, struct nk_board_name *name)
{
	return read_id(image, size, 0x80, name) || read_id(image, size, 0x10, name) ||
	       take_name(image, size, value_of(image, size, "\nCONFIG_MAINBOARD_VENDOR=\""),
			 value_of(image, size, "\nCONFIG_MAINBOARD_PART_NUMBER=\""), '"', name);
}
