/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The PCI functions that the kernel knows, through libpci. */
#ifndef NK_PROGRAMMERS_TRANSPORT_PCI_BUS_H
#define NK_PROGRAMMERS_TRANSPORT_PCI_BUS_H

#include <norkit/programmer.h>
#include <pci/pci.h>

#define NK_PCI_NAME_MAX 24

struct nk_pci_bus {
	struct pci_access *access;
	struct pci_dev *devices; /* With their IDs and class filled in. None if the scan failed. */
	char failure[160];
};

/* List the functions without touching any. Release @bus afterwards, whatever the result. */
bool nk_pci_scan(struct nk_pci_bus *bus);
void nk_pci_release(struct nk_pci_bus *bus);

/* The function at that place on the bus of @neighbour, or NULL. */
struct pci_dev *nk_pci_beside(const struct nk_pci_bus *bus, const struct pci_dev *neighbour, unsigned device,
			      unsigned function);

/* Write the address of @device as sysfs spells it, and return @name. */
const char *nk_pci_name(const struct pci_dev *device, char name[NK_PCI_NAME_MAX]);

#endif
