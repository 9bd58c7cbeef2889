/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A flash chip that a kernel driver offers as /dev/mtdN. */
#ifndef NK_PROGRAMMERS_LINUX_MTD_H
#define NK_PROGRAMMERS_LINUX_MTD_H

#include <norkit/programmer.h>

/* How many device numbers are searched. Any other can still be named. */
#define NK_MTD_SEARCHED 64

struct nk_mtd_label {
	char type[16]; /* Such as "nor". */
	char name[64];
};

/* Look a device up without opening it. Returns false if there is none of that number. */
bool nk_mtd_label(unsigned number, struct nk_mtd_label *label);

/* Parse the parameter `dev`, a number or /dev/mtdN. If it was not given, @number stays. */
int nk_mtd_parameter(struct norkit_programmer *programmer, unsigned *number);

struct nk_mtd_facts {
	bool writable;
	uint64_t size;
	uint64_t flash_size; /* Larger if the device starts with an Intel descriptor whose regions go on beyond it. */
};

/* Open and claim a device, without offering it yet. */
int nk_mtd_open(struct norkit_programmer *programmer, unsigned number, struct nk_mtd_facts *facts, void **state);

/* Offer it as an opaque chip of @size bytes, of which those beyond the device are locked. */
int nk_mtd_offer(void *state, uint64_t size);

/* Whether the driver gives out the byte at @address. */
bool nk_mtd_is_readable(void *state, uint64_t address);

/* Find what the driver refuses to read. From then on that reads as FFh, and cannot be written. */
int nk_mtd_ignore_read_errors(void *state);

int nk_mtd_close(void *state);
int nk_mtd_read(void *state, uint64_t address, uint8_t *data, size_t length);

#endif
