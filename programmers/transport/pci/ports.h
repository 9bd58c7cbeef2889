/* SPDX-License-Identifier: GPL-2.0-or-later */
/* x86 I/O ports. Rights belong to one thread, so take them for each exchange and give them back. */
#ifndef NK_PROGRAMMERS_TRANSPORT_PCI_PORTS_H
#define NK_PROGRAMMERS_TRANSPORT_PCI_PORTS_H

#include <stdbool.h>
#include <stdint.h>

/* Sets errno on failure, which is certain on other processors. */
bool nk_ports_take(uint16_t first, unsigned count);
void nk_ports_give_back(uint16_t first, unsigned count);

/* @width is 1, 2 or 4 bytes. */
uint32_t nk_port_read(uint16_t port, unsigned width);
void nk_port_write(uint16_t port, unsigned width, uint32_t value);

#endif
