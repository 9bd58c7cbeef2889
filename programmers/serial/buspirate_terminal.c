/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "programmers/serial/buspirate.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"
#include "programmers/text.h"

#define TO_BITBANG 0x00
#define TO_SPI 0x01
#define TO_TERMINAL 0x0f
#define PROMPT "HiZ>"

/* The terminal wants twenty zeros. An interrupted page program may swallow a page of them first. */
#define KNOCKS 24
#define KNOCKS_THROUGH_A_PAGE 600
#define KNOCK_PAUSE_US 2000

#define BAUD_GENERATOR_HZ 4000000

static int say(struct pirate_terminal *terminal, const char *text, const char *awaited)
{
	int err = nk_link_exchange(&terminal->link, text, strlen(text), NULL, 0, terminal->timeout_us);
	if (err)
		return err;
	return nk_link_skip_to(&terminal->link, awaited, terminal->timeout_us);
}

static int send_byte(struct pirate_terminal *terminal, uint8_t byte)
{
	return nk_link_exchange(&terminal->link, &byte, 1, NULL, 0, terminal->timeout_us);
}

/* In binary mode each zero draws five bytes, so zeros in a burst would overrun the UART. */
static int knock(struct pirate_terminal *terminal, unsigned knocks, uint64_t patience_us)
{
	int err = NORKIT_OK;
	for (unsigned i = 0; i < knocks && !err; i++) {
		err = send_byte(terminal, TO_BITBANG);
		norkit_sleep_us(KNOCK_PAUSE_US);
	}
	if (err)
		return err;
	return nk_link_skip_to(&terminal->link, "BBIO1", patience_us);
}

/* A run that was killed has left the device at the rate that it had chosen. */
static int find_device(struct pirate_terminal *terminal)
{
	static const uint32_t rates[] = { PIRATE_RESET_BAUD, 2000000, 250000, 230400 };
	uint64_t deadline = norkit_now_us() + terminal->timeout_us;
	int err = NORKIT_ERR_TIMEOUT;
	for (size_t i = 0; err == NORKIT_ERR_TIMEOUT && (i < NK_COUNT(rates) || norkit_now_us() < deadline); i++) {
		err = nk_link_set_baud(&terminal->link, rates[i % NK_COUNT(rates)]);
		if (!err)
			err = knock(terminal, i / NK_COUNT(rates) % 2 ? KNOCKS_THROUGH_A_PAGE : KNOCKS,
				    2 * PIRATE_SETTLE_US);
	}
	if (err == NORKIT_ERR_TIMEOUT)
		return norkit_programmer_fail(terminal->link.programmer, err,
					      "no Bus Pirate answers at %s; check the port, or replug it",
					      terminal->link.name);
	return err;
}

static int read_banner(struct pirate_terminal *terminal, char *banner, size_t size)
{
	size_t length = 0;
	while (!nk_bytes_contain(banner, length, PROMPT)) {
		if (length == size - 1)
			return norkit_programmer_fail(terminal->link.programmer, NORKIT_ERR_IO,
						      "%s shows no Bus Pirate prompt after a reset",
						      terminal->link.name);
		struct nk_traffic traffic = { .in = (uint8_t *)banner, .in_length = size - 1, .received = length };
		int err = nk_link_move(&terminal->link, &traffic, terminal->timeout_us);
		if (err)
			return err;
		length = traffic.received;
	}
	for (size_t i = 0; i < length; i++)
		if (!banner[i])
			banner[i] = ' ';
	banner[length] = '\0';
	return NORKIT_OK;
}

/* Banners have "v3b", "v3.5" and "v5.10", which is later than "v5.5". */
static unsigned version_after(const char *banner, const char *label)
{
	const char *text = strstr(banner, label);
	if (!text)
		return 0;
	char *end;
	unsigned long major = strtoul(text + strlen(label), &end, 10);
	unsigned long minor = *end == '.' ? strtoul(end + 1, NULL, 10) : 0;
	return PIRATE_VERSION((unsigned)nk_min(major, 99), (unsigned)nk_min(minor, 99));
}

int nk_pirate_reset(struct pirate_terminal *terminal)
{
	int err = find_device(terminal);
	if (!err && terminal->link.baud != PIRATE_RESET_BAUD) {
		/* The banner comes at the other rate, too soon to catch, so reset twice. */
		err = send_byte(terminal, TO_TERMINAL);
		norkit_sleep_us(PIRATE_SETTLE_US);
		if (!err)
			err = find_device(terminal);
	}
	char banner[1024];
	if (!err)
		err = nk_link_drain(&terminal->link, PIRATE_SETTLE_US / 4, terminal->timeout_us);
	if (!err)
		err = send_byte(terminal, TO_TERMINAL);
	if (!err)
		err = read_banner(terminal, banner, sizeof(banner));
	if (err)
		return err;
	terminal->hardware = version_after(banner, "irate v");
	terminal->firmware = version_after(banner, "irmware v");
	return NORKIT_OK;
}

int nk_pirate_set_baud(struct pirate_terminal *terminal, uint32_t baud)
{
	char divisor[16];
	snprintf(divisor, sizeof(divisor), "%" PRIu32 "\n", BAUD_GENERATOR_HZ / baud - 1);
	int err = say(terminal, "b\n", ">");
	if (!err)
		err = say(terminal, "10\n", ">");
	if (!err)
		err = say(terminal, divisor, "\n");
	/* It asks for a space at the new rate, in words that differ between releases. */
	if (!err)
		err = nk_link_drain(&terminal->link, PIRATE_SETTLE_US, terminal->timeout_us);
	if (!err)
		err = nk_link_set_baud(&terminal->link, baud);
	if (!err)
		err = say(terminal, " ", PROMPT);
	if (err == NORKIT_ERR_TIMEOUT)
		return norkit_programmer_fail(
			terminal->link.programmer, err,
			"it does not answer at %" PRIu32 " baud; replug it and add serialspeed=115200", baud);
	return err;
}

int nk_pirate_enter_spi(struct pirate_terminal *terminal)
{
	int err = knock(terminal, KNOCKS, terminal->timeout_us);
	if (!err)
		err = send_byte(terminal, TO_SPI);
	if (err)
		return err;
	return nk_link_skip_to(&terminal->link, "SPI1", terminal->timeout_us);
}

int nk_pirate_leave(struct pirate_terminal *terminal)
{
	int err = knock(terminal, 1, terminal->timeout_us);
	if (!err)
		err = send_byte(terminal, TO_TERMINAL);
	/* Closing the port could still drop that byte. Its answer may be cut off by the reset. */
	if (!err)
		norkit_sleep_us(10 * KNOCK_PAUSE_US);
	return err;
}
