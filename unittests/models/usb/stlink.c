/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The bridge of an STLINK-V3. `bridge=N` is its firmware version; with `spi_error` every transfer fails,
 * and with `stray_byte` it clocks once more between two reads.
 */
#include "unittests/models/usb/device.h"

#define INPUT_KHZ 48000
#define OK 0x80

struct stlink {
	bool initialised;
	bool has_read; /* Since chip select moved. */
	size_t to_write;
	uint8_t data[UINT16_MAX];
};

static void reply(struct usb_device *device, uint8_t status, uint32_t value, size_t length)
{
	uint8_t answer[12] = { status };
	nk_put_le(answer + 4, 4, value);
	usb_answer(device, answer, length);
}

static void run_spi_request(struct usb_device *device, const uint8_t *request)
{
	struct stlink *stlink = device->state;
	size_t length = nk_get_le(request + 2, 2);
	if (!stlink->initialised)
		model_violation("stlink: request %02x before INIT_SPI", request[1]);
	if (request[1] == 0x21) {
		usb_spi(device, request + 4, NULL, nk_min(length, 8));
		stlink->to_write = length - nk_min(length, 8);
	} else if (request[1] == 0x22 && length) {
		if (stlink->has_read)
			model_kind("a second read under one select");
		if (stlink->has_read && usb_option(device, "stray_byte"))
			usb_spi(device, NULL, NULL, 1);
		stlink->has_read = true;
		usb_spi(device, NULL, stlink->data, length);
		usb_answer(device, stlink->data, length);
	} else if (request[1] == 0x23) {
		stlink->has_read = false;
		model_select(device->chip, !request[2]);
		reply(device, OK, 0, 2);
	} else {
		model_violation("stlink: request %02x", request[1]);
	}
}

static void run_bridge_request(struct usb_device *device, const uint8_t *request)
{
	struct stlink *stlink = device->state;
	model_kind("bridge request %02x", request[1]);
	switch (request[1]) {
	case 0x01:
		stlink->initialised = false;
		model_select(device->chip, false);
		reply(device, OK, 0, 2);
		break;
	case 0x02:
		reply(device, usb_option(device, "spi_error") ? 0x02 : OK, 0, 8);
		break;
	case 0x03:
		reply(device, request[2] == 2 ? OK : 0x09, INPUT_KHZ, 12);
		break;
	case 0x20:
		if (nk_get_le(request + 2, 4) != 0x00010900 || request[6] > 7)
			model_violation("stlink: not an 8-bit master in mode 0 with a software select");
		stlink->initialised = true;
		device->clock_hz = INPUT_KHZ * 1000 / (2 << (request[6] & 7));
		reply(device, OK, 0, 2);
		break;
	default:
		run_spi_request(device, request);
	}
	model_note("pins_driven", stlink->initialised);
}

static void receive(struct usb_device *device, const uint8_t *packet, size_t length)
{
	struct stlink *stlink = device->state;
	if (stlink->to_write) {
		if (length != nk_min(stlink->to_write, 512))
			model_violation("stlink: %zu bytes of data where %zu are due", length, stlink->to_write);
		model_kind("data behind a request");
		usb_spi(device, packet, NULL, length);
		stlink->to_write -= nk_min(length, stlink->to_write);
	} else if (length == 16 && packet[0] == 0xfb) {
		model_kind("version request %02x", packet[1]);
		reply(device, 3, usb_number(device, "bridge", 3), 12);
	} else if (length == 16 && packet[0] == 0xfc) {
		run_bridge_request(device, packet);
	} else {
		model_violation("stlink: request %02x of %zu bytes", packet[0], length);
	}
}

const struct usb_model stlink_model = {
	.name = "stlink",
	.shape = { 0x0483, 0x374f, 0x0100, "STLINK-V3", .interface = 4, .in_endpoint = 0x86, .out_endpoint = 0x06,
		   .packet_size = 512, .lock_step = true },
	.state_size = sizeof(struct stlink),
	.receive = receive,
};
