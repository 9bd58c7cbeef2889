/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The ChromiumOS USB SPI bridge. `protocol=1` gives the first protocol; with `ccd` it wants a named
 * target, as a Chromebook's security chip does; with `disabled` it answers every command so.
 * With `port=N` it has no other SPI port; with `short_reads` it refuses the last bytes up to its limit.
 * `limit=N` is its longest command in the second protocol.
 */
#include "unittests/models/usb/device.h"

#include <string.h>

#define FULL_DUPLEX 0xffff
#define WRITE_COUNT_INVALID 3
#define READ_COUNT_INVALID 4
#define DISABLED 5

struct raiden {
	bool enabled;
	uint16_t limit;
	size_t to_write;
	size_t written;
	size_t to_read;
	uint8_t out[UINT16_MAX];
	uint8_t in[UINT16_MAX];
};

static void plug(struct usb_device *device)
{
	device->shape.protocol = usb_number(device, "protocol", 2);
	((struct raiden *)device->state)->limit = usb_number(device, "limit", 2048);
}

static uint8_t check_counts(struct usb_device *device, size_t limit)
{
	const struct raiden *raiden = device->state;
	if (!raiden->enabled || usb_option(device, "disabled"))
		return DISABLED;
	if (raiden->to_read > limit - 5) {
		model_kind("read within 5 bytes of the limit");
		if (usb_option(device, "short_reads"))
			return READ_COUNT_INVALID;
	}
	if (raiden->to_write <= limit && raiden->to_read <= limit && raiden->to_read != FULL_DUPLEX)
		return 0;
	model_violation("raiden: a command of %zu and %zu bytes", raiden->to_write, raiden->to_read);
	return raiden->to_write > limit ? WRITE_COUNT_INVALID : READ_COUNT_INVALID;
}

static void receive_v1(struct usb_device *device, const uint8_t *packet, size_t length)
{
	struct raiden *raiden = device->state;
	raiden->to_write = packet[0];
	raiden->to_read = packet[1];
	uint8_t answer[64] = { check_counts(device, 62) };
	if (raiden->to_write != length - 2)
		model_violation("raiden: %zu bytes announced and %zu sent", raiden->to_write, length - 2);
	else if (!answer[0])
		usb_spi_command(device, packet + 2, raiden->to_write, answer + 2, raiden->to_read);
	usb_answer(device, answer, nk_min(2 + raiden->to_read, sizeof(answer)));
}

static void take_payload(struct usb_device *device, const uint8_t *payload, size_t length)
{
	struct raiden *raiden = device->state;
	if (length > raiden->to_write - raiden->written) {
		model_violation("raiden: more data than announced");
		return;
	}
	memcpy(raiden->out + raiden->written, payload, length);
	raiden->written += length;
	if (raiden->written < raiden->to_write)
		return;
	usb_spi_command(device, raiden->out, raiden->to_write, raiden->in, raiden->to_read);
	for (size_t sent = 0; !sent || sent < raiden->to_read; sent += 60) {
		uint8_t answer[64] = { sent ? 6 : 5, 0, sent & 0xff, sent >> 8 };
		size_t count = nk_min(raiden->to_read - sent, 60);
		memcpy(answer + 4, raiden->in + sent, count);
		usb_answer(device, answer, 4 + count);
	}
}

static void start_v2(struct usb_device *device, const uint8_t *packet, size_t length)
{
	struct raiden *raiden = device->state;
	raiden->to_write = nk_get_le(packet + 2, 2);
	raiden->to_read = nk_get_le(packet + 4, 2);
	raiden->written = 0;
	uint8_t status = check_counts(device, raiden->limit);
	if (status) {
		raiden->to_write = 0;
		usb_answer(device, (const uint8_t[]){ 5, 0, status, 0 }, 4);
	} else {
		take_payload(device, packet + 6, length - 6);
	}
}

static void receive(struct usb_device *device, const uint8_t *packet, size_t length)
{
	const struct raiden *raiden = device->state;
	uint8_t limits[8] = { 1 };
	nk_put_le(limits + 2, 2, raiden->limit);
	nk_put_le(limits + 4, 2, raiden->limit);
	uint64_t kind = length < 2 ? UINT64_MAX : nk_get_le(packet, 2);
	model_kind("packet %d", device->shape.protocol == 1 ? -1 : packet[0]);
	if (length >= 2 && device->shape.protocol == 1)
		receive_v1(device, packet, length);
	else if (kind == 0)
		usb_answer(device, limits, sizeof(limits));
	else if (kind == 2 && length >= 6)
		start_v2(device, packet, length);
	else if (kind == 3 && length > 4 && nk_get_le(packet + 2, 2) == raiden->written)
		take_payload(device, packet + 4, length - 4);
	else
		model_violation("raiden: packet %02x of %zu bytes", packet[0], length);
}

static int control(struct usb_device *device, const struct usb_setup *setup, uint8_t *data)
{
	(void)data;
	struct raiden *raiden = device->state;
	model_kind("control %02x %02x", setup->type, setup->request);
	if (setup->type != 0x41 || setup->index != device->shape.interface || setup->length ||
	    setup->value != usb_number(device, "port", setup->value) ||
	    (setup->request == 0 && usb_option(device, "ccd")))
		return USB_STALL;
	raiden->enabled = setup->request != 1;
	model_note("pins_driven", raiden->enabled);
	if (raiden->enabled)
		model_note("target", setup->request << 8 | setup->value);
	return 0;
}

const struct usb_model raiden_model = {
	.name = "raiden",
	.shape = { 0x18d1, 0x501a, 0x0100, "Servo Micro", .interface = 2, .subclass = 0x51, .in_endpoint = 0x83,
		   .out_endpoint = 0x03, .packet_size = 64, .lock_step = true, .packet_is_request = true },
	.state_size = sizeof(struct raiden),
	.plug = plug,
	.receive = receive,
	.control = control,
};
