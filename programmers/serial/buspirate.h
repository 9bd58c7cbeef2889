/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Getting a Bus Pirate from whatever it is doing into its binary SPI mode, and back to its terminal. */
#ifndef NK_PROGRAMMERS_SERIAL_BUSPIRATE_H
#define NK_PROGRAMMERS_SERIAL_BUSPIRATE_H

#include "programmers/transport/serial/link.h"

#define PIRATE_RESET_BAUD 115200
#define PIRATE_VERSION(major, minor) ((major)*100U + (minor))

/* Command 04h and a baud rate of one's own came with the same release. */
#define PIRATE_FAST_FIRMWARE PIRATE_VERSION(5, 5)

/* Longer than the 16 ms for which a USB serial bridge holds back a short answer. */
#define PIRATE_SETTLE_US 100000

struct pirate_terminal {
	struct nk_link link;
	uint64_t timeout_us;
	unsigned hardware, firmware; /* PIRATE_VERSION(); 0 if the banner does not tell. */
};

/* Reset the device, read its versions, and leave it at its prompt at PIRATE_RESET_BAUD. */
int nk_pirate_reset(struct pirate_terminal *terminal);

/* From the prompt, change both ends to @baud. */
int nk_pirate_set_baud(struct pirate_terminal *terminal, uint32_t baud);

/* From the prompt to binary SPI mode. */
int nk_pirate_enter_spi(struct pirate_terminal *terminal);

/* From any mode to the prompt, with pins and power off. */
int nk_pirate_leave(struct pirate_terminal *terminal);

#endif
