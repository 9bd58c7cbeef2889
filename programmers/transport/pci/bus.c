/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * libpci reports a failure to a handler that gets no context and must not return; its own exits.
 * So every call that can fail runs in a thread of its own, which our handler ends instead. Only the
 * few hundred bytes that pci_alloc() asks for come before any handler can be set.
 */
#include "programmers/transport/pci/bus.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

NORKIT_PRINTF(1, 2) __attribute__((noreturn)) static void end_scan(char *format, ...)
{
	char *message;
	va_list args;
	va_start(args, format);
	if (vasprintf(&message, format, args) < 0)
		message = NULL;
	va_end(args);
	pthread_exit(message);
}

static void stay_quiet(char *format, ...)
{
	(void)format;
}

static void *scan(void *argument)
{
	struct nk_pci_bus *bus = argument;
	bus->access = pci_alloc();
	if (!bus->access)
		return NULL;
	bus->access->error = end_scan;
	bus->access->warning = stay_quiet;
	bus->access->debug = stay_quiet;
	/* Left to choose, libpci may take the I/O ports, to which only this thread would have rights. */
	bus->access->method = PCI_ACCESS_SYS_BUS_PCI;
	pci_init(bus->access);
	pci_scan_bus(bus->access);
	for (struct pci_dev *device = bus->access->devices; device; device = device->next)
		pci_fill_info(device, PCI_FILL_IDENT | PCI_FILL_CLASS);
	return bus;
}

bool nk_pci_scan(struct nk_pci_bus *bus)
{
	*bus = (struct nk_pci_bus){ 0 };
	pthread_t thread;
	void *result = NULL;
	int cause = pthread_create(&thread, NULL, scan, bus);
	if (!cause)
		pthread_join(thread, &result);
	if (result == bus) {
		bus->devices = bus->access->devices;
		return true;
	}
	const char *reason = cause ? strerror(cause) : "out of memory";
	snprintf(bus->failure, sizeof(bus->failure), "cannot list the PCI devices: %s",
		 result ? (const char *)result : reason);
	free(result);
	return false;
}

void nk_pci_release(struct nk_pci_bus *bus)
{
	if (bus->access)
		pci_cleanup(bus->access);
	*bus = (struct nk_pci_bus){ 0 };
}

struct pci_dev *nk_pci_beside(const struct nk_pci_bus *bus, const struct pci_dev *neighbour, unsigned device,
			      unsigned function)
{
	for (struct pci_dev *other = bus->devices; other; other = other->next)
		if (other->domain == neighbour->domain && other->bus == neighbour->bus && other->dev == device &&
		    other->func == function)
			return other;
	return NULL;
}

const char *nk_pci_name(const struct pci_dev *device, char name[NK_PCI_NAME_MAX])
{
	snprintf(name, NK_PCI_NAME_MAX, "%04x:%02x:%02x.%u", (unsigned)device->domain, device->bus, device->dev,
		 device->func);
	return name;
}
