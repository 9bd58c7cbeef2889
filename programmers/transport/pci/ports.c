/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "programmers/transport/pci/ports.h"

#if defined(__i386__) || defined(__x86_64__)
#include <sys/io.h>

bool nk_ports_take(uint16_t first, unsigned count)
{
	return ioperm(first, count, 1) == 0;
}

void nk_ports_give_back(uint16_t first, unsigned count)
{
	ioperm(first, count, 0);
}

uint32_t nk_port_read(uint16_t port, unsigned width)
{
	if (width == 1)
		return inb(port);
	if (width == 2)
		return inw(port);
	return inl(port);
}

void nk_port_write(uint16_t port, unsigned width, uint32_t value)
{
	if (width == 1)
		outb((uint8_t)value, port);
	else if (width == 2)
		outw((uint16_t)value, port);
	else
		outl(value, port);
}

#else
#include <errno.h>

#define UNUSED __attribute__((unused))

bool nk_ports_take(UNUSED uint16_t first, UNUSED unsigned count)
{
	errno = ENOSYS;
	return false;
}

void nk_ports_give_back(UNUSED uint16_t first, UNUSED unsigned count)
{
}

uint32_t nk_port_read(UNUSED uint16_t port, UNUSED unsigned width)
{
	return UINT32_MAX;
}

void nk_port_write(UNUSED uint16_t port, UNUSED unsigned width, UNUSED uint32_t value)
{
}
#endif
