/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Slices of real firmware, with its padding, tables and repeats, which random bytes lack. */
#include <stdio.h>
#include <string.h>

#include "unittests/campaign/campaign.h"

#define FILE_MAX (4 * NK_MIB)

static struct {
	const char *path;
	uint8_t *bytes;
	size_t size;
} files[] = {
	{ .path = "/usr/share/seabios/bios-256k.bin" },	       { .path = "/usr/share/seabios/bios.bin" },
	{ .path = "/usr/share/seabios/bios-microvm.bin" },     { .path = "/usr/share/OVMF/OVMF_CODE_4M.fd" },
	{ .path = "/usr/share/OVMF/OVMF_CODE_4M.secboot.fd" }, { .path = "/usr/share/OVMF/OVMF_VARS_4M.ms.fd" },
};

bool firmware_load(void)
{
	for (size_t i = 0; i < NK_COUNT(files); i++) {
		FILE *file = fopen(files[i].path, "rb");
		if (file) {
			files[i].bytes = allocate(FILE_MAX);
			files[i].size = fread(files[i].bytes, 1, FILE_MAX, file);
			fclose(file);
		}
		if (!files[i].size) {
			fprintf(stderr, "Cannot read %s. Install Debian's seabios and ovmf.\n", files[i].path);
			return false;
		}
	}
	return true;
}

void firmware_fill(struct history *history, uint8_t *bytes, size_t length)
{
	size_t index = below(history, NK_COUNT(files));
	size_t size = files[index].size;
	/* The second halves of the OVMF files are nearly all padding. */
	size_t position = one_in(history, 4) ? 0 : nk_round_down(below(history, size / 2), 256);
	for (size_t done = 0; done < length; position = 0) {
		size_t part = nk_min(length - done, size - position);
		memcpy(bytes + done, files[index].bytes + position, part);
		done += part;
	}
}
