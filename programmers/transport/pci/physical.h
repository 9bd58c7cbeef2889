/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Physical memory through /dev/mem, and why the kernel may deny it. */
#ifndef NK_PROGRAMMERS_TRANSPORT_PCI_PHYSICAL_H
#define NK_PROGRAMMERS_TRANSPORT_PCI_PHYSICAL_H

#include <norkit/programmer.h>

struct nk_mapping {
	volatile uint8_t *bytes; /* At the address that was asked for; NULL if nothing is mapped. */
	void *pages;
	size_t pages_length;
};

/*
 * Open /dev/mem for uncached access. Do this before reading configuration space, which the kernel
 * cuts short without a word when rights are missing.
 */
int nk_physical_open(struct norkit_programmer *programmer, int *memory);

/* Map a device's registers, or fail with the reason. */
int nk_physical_map(struct norkit_programmer *programmer, int memory, uint64_t address, size_t length,
		    struct nk_mapping *mapping);

/* Map for reading something that we can do without. */
bool nk_physical_view(int memory, uint64_t address, size_t length, struct nk_mapping *mapping);

void nk_physical_unmap(struct nk_mapping *mapping);

/* Copy from an uncached mapping, in the aligned words that a chipset expects. */
void nk_physical_copy(uint8_t *to, const volatile uint8_t *from, size_t length);

/* Fail because the kernel answered @cause when asked for @what. */
int nk_physical_denied(struct norkit_programmer *programmer, const char *what, int cause);

#endif
