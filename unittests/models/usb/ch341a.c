/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A CH341A with the chip on D0, D3, D5 and D7. It buffers a single answer. With `no_microseconds` it
 * skips the delays in that unit.
 */
#include "unittests/models/usb/device.h"

#include <string.h>

struct ch341a {
	uint8_t levels;
	uint8_t outputs;
	size_t streamed; /* Since the pins last moved. */
};

static void run_pins(struct usb_device *device, const uint8_t *steps, size_t count)
{
	struct ch341a *state = device->state;
	state->streamed = 0;
	if (!memchr(steps, 0x20, count))
		model_violation("ch341a: pin steps without an end");
	for (size_t i = 0; i < count && steps[i] != 0x20; i++) {
		model_kind("pin step %02x", steps[i]);
		if (steps[i] >> 6 == 1)
			state->outputs = steps[i] & 0x3f;
		else if (steps[i] >> 6 == 2)
			state->levels = steps[i] & 0x3f;
		else
			model_violation("ch341a: pin step %02x", steps[i]);
		model_advance_ns(750);
		model_select(device->chip, state->outputs & 1 && !(state->levels & 1));
	}
	model_note("pins_driven", state->outputs);
}

static void run_i2c(struct usb_device *device, const uint8_t *steps, size_t count)
{
	if (!memchr(steps, 0, count))
		model_violation("ch341a: I2C steps without an end");
	for (size_t i = 0; i < count && steps[i]; i++) {
		model_kind("I2C step %02x", steps[i] >= 0x60 ? steps[i] : steps[i] & 0xf0);
		if (steps[i] >> 4 == 4)
			usb_delay_ns(device, usb_option(device, "no_microseconds") ? 0 : (steps[i] & 15) * 1000ULL);
		else if (steps[i] >> 4 == 5)
			usb_delay_ns(device, (steps[i] & 15) * 1000000ULL);
		else if ((steps[i] & 0xfc) != 0x60)
			model_violation("ch341a: I2C step %02x", steps[i]);
	}
}

static void receive(struct usb_device *device, const uint8_t *packet, size_t length)
{
	struct ch341a *state = device->state;
	uint8_t answer[31];
	switch (packet[0]) {
	case 0xa8:
		if ((state->outputs & 0x29) != 0x29 || state->levels & 0x08)
			model_violation("ch341a: SPI with its pins not driven or the clock high");
		state->streamed += length - 1;
		model_kind("SPI stream of %s 8 KiB", state->streamed > 8192 ? "more than" : "up to");
		device->clock_hz = 1500000;
		usb_spi_lowest_bit_first(device, packet + 1, answer, length - 1);
		usb_answer(device, answer, length - 1);
		break;
	case 0xaa:
		run_i2c(device, packet + 1, length - 1);
		break;
	case 0xab:
		run_pins(device, packet + 1, length - 1);
		break;
	default:
		model_violation("ch341a: command %02x", packet[0]);
	}
}

const struct usb_model ch341a_model = {
	.name = "ch341a",
	.shape = { 0x1a86, 0x5512, 0x0304, "USB UART-LPT", .in_endpoint = 0x82, .out_endpoint = 0x02,
		   .packet_size = 32 },
	.state_size = sizeof(struct ch341a),
	.receive = receive,
};
