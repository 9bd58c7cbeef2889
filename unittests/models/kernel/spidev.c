/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * /dev/spidevB.C as Linux 6.1's spidev and SPI core make it. Settings, each after NORKIT_MODEL_SPI_:
 *
 * BUFSIZ        the module's parameter
 * ALIGNMENT     what each transfer's share of a buffer is rounded up to; 128 on arm64, 8 on x86
 * LANES         the mode bits for dual and quad transfers that the controller has
 * MODE          the device's mode at first
 * TRANSFER_MAX  the longest transfer that the controller takes
 * FAIL_AT       the page program whose message stops with FAIL_ERRNO after it; with ESHUTDOWN, for good
 * REFUSE        the number, within its request code, of a setting that cannot be written
 * NO_CS_CHANGE  the controller's driver keeps the chip selected throughout a message
 * NO_DELAYS     it ignores delays
 * ERRNO         why opening fails
 *
 * The report counts messages that just read one register as `polls`, and all others as `messages`.
 * `joins` is how often a message asked for the chip to be deselected within it.
 */
#include <errno.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "unittests/models/kernel/kernel.h"

#define SETTING(name, fallback) model_setting("NORKIT_MODEL_SPI_" name, fallback)
#define LANE_BITS (SPI_TX_DUAL | SPI_TX_QUAD | SPI_RX_DUAL | SPI_RX_QUAD)
#define MIN_HZ 4000
#define MAX_HZ 125000000
#define CALL_NS 15000
#define DESELECT_NS 10000
#define PAGE_PROGRAM 0x02

static struct {
	struct model_chip *chip;
	uint32_t mode;
	uint32_t hz;
	uint8_t bits;
	uint64_t programs;
	uint64_t longest_delay_us;
	bool selected;
	bool gone;
} spi;

static void note_settings(void)
{
	model_note("mode", spi.mode);
	model_note("hz", spi.hz);
	model_note("bits", spi.bits);
}

static int open_spidev(int flags)
{
	(void)flags;
	if (!spi.chip) {
		spi.chip = model_chip(0);
		spi.mode = SETTING("MODE", SPI_MODE_3);
		spi.hz = 500000;
		spi.bits = 16;
		note_settings();
	}
	return -(int)SETTING("ERRNO", 0);
}

/* Lanes that the controller lacks are dropped; other bits that it lacks are refused. */
static int set_mode(uint32_t mode)
{
	bool has_both_ways = (mode & SPI_TX_DUAL && mode & SPI_TX_QUAD) || (mode & SPI_RX_DUAL && mode & SPI_RX_QUAD);
	if (has_both_ways || mode & ~(SPI_MODE_3 | LANE_BITS))
		return -EINVAL;
	spi.mode = mode & (SPI_MODE_3 | SETTING("LANES", 0));
	return 0;
}

static int write_setting(unsigned long request, const void *value)
{
	if (_IOC_NR(request) == SETTING("REFUSE", 0))
		return -EINVAL;
	switch (request) {
	case SPI_IOC_WR_MODE:
		return set_mode(*(const uint8_t *)value);
	case SPI_IOC_WR_MODE32:
		return set_mode(*(const uint32_t *)value);
	case SPI_IOC_WR_BITS_PER_WORD:
		spi.bits = *(const uint8_t *)value ? *(const uint8_t *)value : 8;
		return 0;
	case SPI_IOC_WR_MAX_SPEED_HZ:
		if (!*(const uint32_t *)value)
			return -EINVAL;
		spi.hz = *(const uint32_t *)value;
		return 0;
	default:
		return -ENOTTY;
	}
}

static int read_setting(unsigned long request, void *value)
{
	if (request == SPI_IOC_RD_MODE32 || request == SPI_IOC_RD_MAX_SPEED_HZ)
		*(uint32_t *)value = request == SPI_IOC_RD_MODE32 ? spi.mode : spi.hz;
	else if (request == SPI_IOC_RD_MODE || request == SPI_IOC_RD_BITS_PER_WORD)
		*(uint8_t *)value = request == SPI_IOC_RD_MODE ? (uint8_t)spi.mode : spi.bits;
	else
		return -ENOTTY;
	return 0;
}

static uint32_t hz_of(const struct spi_ioc_transfer *transfer)
{
	return MIN(transfer->speed_hz ? transfer->speed_hz : spi.hz, MAX_HZ);
}

static bool allows(uint8_t lanes, uint32_t dual, uint32_t quad)
{
	return lanes <= 1 || (lanes == 2 && spi.mode & (dual | quad)) || (lanes == 4 && spi.mode & quad);
}

/* The kernel checks the whole message before any of it runs. Returns its length. */
static int check_message(const struct spi_ioc_transfer *transfers, size_t count)
{
	uint64_t total = 0, sent = 0, received = 0;
	for (const struct spi_ioc_transfer *transfer = transfers; transfer < transfers + count; transfer++) {
		uint64_t share = roundup((uint64_t)transfer->len, SETTING("ALIGNMENT", 128));
		total += transfer->len;
		sent += transfer->tx_buf ? share : 0;
		received += transfer->rx_buf ? share : 0;
		if (MAX(sent, received) > SETTING("BUFSIZ", 4096) || transfer->len > SETTING("TRANSFER_MAX", 0xffff))
			return -EMSGSIZE;
		if (hz_of(transfer) < MIN_HZ ||
		    (transfer->tx_buf && !allows(transfer->tx_nbits, SPI_TX_DUAL, SPI_TX_QUAD)) ||
		    (transfer->rx_buf && !allows(transfer->rx_nbits, SPI_RX_DUAL, SPI_RX_QUAD)))
			return -EINVAL;
		if ((transfer->bits_per_word ? transfer->bits_per_word : spi.bits) != 8)
			model_violation("a transfer's words are not bytes");
	}
	if ((spi.mode & SPI_MODE_3) != SPI_MODE_0 && (spi.mode & SPI_MODE_3) != SPI_MODE_3)
		model_violation("flash chips do not take mode %u", (unsigned)(spi.mode & SPI_MODE_3));
	return (int)total;
}

static void select_chip(bool selected)
{
	spi.selected = selected;
	model_select(spi.chip, selected);
}

/* Returns whether it began a page program. */
static bool run_transfer(const struct spi_ioc_transfer *transfer)
{
	const uint8_t *out = (const uint8_t *)(uintptr_t)transfer->tx_buf;
	uint8_t *in = (uint8_t *)(uintptr_t)transfer->rx_buf;
	bool programs = !spi.selected && out && transfer->len && out[0] == PAGE_PROGRAM;
	unsigned lanes = MAX(out ? transfer->tx_nbits : transfer->rx_nbits, 1);
	select_chip(true);
	norkit_simulator_set_lanes(model_simulator(spi.chip), lanes);
	model_exchange(spi.chip, out, in, transfer->len, hz_of(transfer) * lanes);
	if (lanes > 1)
		model_count(out ? (lanes == 2 ? "dual_out" : "quad_out") : (lanes == 2 ? "dual_in" : "quad_in"),
			    transfer->len);

	if (!SETTING("NO_DELAYS", 0))
		model_advance_ns(transfer->delay_usecs * 1000ULL);
	model_count("delays", transfer->delay_usecs > 0);
	spi.longest_delay_us = MAX(spi.longest_delay_us, transfer->delay_usecs);
	model_note("longest_delay_us", spi.longest_delay_us);
	model_note("last_hz", hz_of(transfer));
	return programs;
}

static int run_message(const struct spi_ioc_transfer *transfers, size_t count)
{
	int length = check_message(transfers, count);
	if (length < 0)
		return length;
	bool is_poll = count == 2 && transfers[0].len == 1 && transfers[1].len == 1;
	model_count(is_poll ? "polls" : "messages", 1);
	model_advance_ns(CALL_NS);
	for (size_t i = 0; i < count; i++) {
		if (run_transfer(&transfers[i]) && ++spi.programs == SETTING("FAIL_AT", 0)) {
			int cause = (int)SETTING("FAIL_ERRNO", EIO);
			spi.gone = cause == ESHUTDOWN;
			select_chip(false);
			return -cause;
		}
		/* The flag deselects the chip between transfers, and after the last keeps it selected. */
		bool is_last = i == count - 1;
		model_count("joins", transfers[i].cs_change && !is_last);
		if (transfers[i].cs_change && !SETTING("NO_CS_CHANGE", 0) ? !is_last : is_last)
			select_chip(false);
		if (transfers[i].cs_change && !is_last)
			model_advance_ns(DESELECT_NS);
	}
	if (spi.selected)
		model_violation("a message left the chip selected");
	return length;
}

static int control_spidev(unsigned long request, void *argument)
{
	if (_IOC_TYPE(request) != SPI_IOC_MAGIC)
		return -ENOTTY;
	if (spi.gone)
		return -ESHUTDOWN;
	if (_IOC_DIR(request) != _IOC_WRITE)
		return read_setting(request, argument);
	if (_IOC_NR(request)) {
		int result = write_setting(request, argument);
		note_settings();
		return result;
	}
	size_t size = _IOC_SIZE(request);
	return size % sizeof(struct spi_ioc_transfer) ? -EINVAL :
							run_message(argument, size / sizeof(struct spi_ioc_transfer));
}

const struct model_node model_spidev = { .prefix = "/dev/spidev", .open = open_spidev, .control = control_spidev };
