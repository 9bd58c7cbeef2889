/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The integrated microcontroller of AMD's chipsets from the SB700 until Zen, and its mailbox. */
#include <errno.h>

#include "programmers/pci/amd.h"
#include "programmers/transport/pci/ports.h"

/* In the LPC bridge. */
#define PCI_CONTROL 0x40
#define IMC_PRESENT NK_BIT(7)
#define IMC_PORT 0xa4
#define IMC_PORT_ACTIVE 1U

/* That port is configured like a Super I/O chip, with the mailbox as one of its devices. */
#define ENTER_CONFIGURATION 0x5a
#define LEAVE_CONFIGURATION 0xa5
#define DEVICE_SELECT 0x07
#define DEVICE_MAILBOX 9
#define DEVICE_ACTIVE 0x30
#define DEVICE_BASE 0x60

#define MESSAGE_FUNCTION 0x80
#define MESSAGE_REPLY 0x82
#define MESSAGE_ARGUMENTS 0x83
#define FUNCTION_POWER 0x96
#define POWER_SLEEP 0xb4
#define POWER_WAKE 0xb5
#define REPLY_DONE 0xfa
#define REPLY_LIMIT_US 1000000

/* Each is an index port with its data port behind it. */
#define PORT_PAIR 2

static uint8_t get(uint16_t port, uint8_t index)
{
	nk_port_write(port, 1, index);
	return (uint8_t)nk_port_read(port + 1, 1);
}

static void put(uint16_t port, uint8_t index, uint8_t value)
{
	nk_port_write(port, 1, index);
	nk_port_write(port + 1, 1, value);
}

static int take_ports(const struct nk_amd *amd, uint16_t port)
{
	if (nk_ports_take(port, PORT_PAIR))
		return NORKIT_OK;
	return nk_physical_denied(amd->programmer, "the I/O ports of the chipset's microcontroller", errno);
}

int nk_amd_imc_find(struct nk_amd *amd)
{
	amd->imc.running = amd->generation != NK_SB600 && amd->generation < NK_ZEN &&
			   nk_register_read(&amd->lpc, PCI_CONTROL, 1) & IMC_PRESENT;
	if (amd->imc.running && !amd->imc_forced)
		norkit_programmer_add_caution(
			amd->programmer, "protection",
			"writes are refused: the chipset's microcontroller (IMC) runs from this chip");
	uint32_t setting = amd->imc.running ? nk_register_read(&amd->lpc, IMC_PORT, 2) : 0;
	if (!(setting & IMC_PORT_ACTIVE))
		return NORKIT_OK;

	uint16_t port = (uint16_t)(setting & ~IMC_PORT_ACTIVE);
	int err = take_ports(amd, port);
	if (err)
		return err;
	nk_port_write(port, 1, ENTER_CONFIGURATION);
	uint8_t selected = get(port, DEVICE_SELECT);
	put(port, DEVICE_SELECT, DEVICE_MAILBOX);
	if (get(port, DEVICE_ACTIVE) & 1) {
		uint8_t high = get(port, DEVICE_BASE);
		amd->imc.mailbox = (uint16_t)(high << 8 | get(port, DEVICE_BASE + 1));
	}
	put(port, DEVICE_SELECT, selected);
	nk_port_write(port, 1, LEAVE_CONFIGURATION);
	nk_ports_give_back(port, PORT_PAIR);
	return NORKIT_OK;
}

int nk_amd_imc_set_asleep(const struct nk_amd *amd, bool asleep)
{
	uint16_t mailbox = amd->imc.mailbox;
	int err = NORKIT_OK;
	if (mailbox)
		err = take_ports(amd, mailbox);
	if (err || !mailbox)
		return err;

	put(mailbox, MESSAGE_REPLY, 0);
	put(mailbox, MESSAGE_ARGUMENTS, asleep ? POWER_SLEEP : POWER_WAKE);
	put(mailbox, MESSAGE_ARGUMENTS + 1, 0);
	put(mailbox, MESSAGE_FUNCTION, FUNCTION_POWER);
	struct nk_patience patience = { .limit_us = REPLY_LIMIT_US };
	bool done;
	do
		done = get(mailbox, MESSAGE_REPLY) == REPLY_DONE;
	while (!done && nk_patience_left(&patience));
	nk_ports_give_back(mailbox, PORT_PAIR);
	if (done)
		return NORKIT_OK;
	return norkit_programmer_fail(amd->programmer, NORKIT_ERR_TIMEOUT,
				      "the chipset's microcontroller (IMC) does not answer; the fans may be "
				      "unregulated until the next start");
}
