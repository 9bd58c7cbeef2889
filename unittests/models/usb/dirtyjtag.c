/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * DirtyJTAG on an STM32, with TMS as chip select. `version=2` gives the later firmware, and `early`
 * with it that of 2021, which drops the rest of a packet after a transfer.
 */
#include "unittests/models/usb/device.h"

#include <string.h>

#define TMS 0x10

struct dirtyjtag {
	bool later;
	bool stops_after_transfer;
	uint8_t answer[128];
	size_t answer_length;
};

static void plug(struct usb_device *device)
{
	struct dirtyjtag *probe = device->state;
	probe->later = usb_number(device, "version", 1) == 2;
	probe->stops_after_transfer = usb_option(device, "early");
	device->shape.lock_step = probe->later;
}

/* Returns the instruction's size. */
static size_t transfer(struct usb_device *device, const uint8_t *instruction, size_t room)
{
	struct dirtyjtag *probe = device->state;
	size_t bits = instruction[1] + (instruction[0] & 0x40 ? 256 : 0);
	if (bits % 8 || bits > (probe->later ? 496U : 240U) || 2 + bits / 8 > room) {
		model_violation("dirtyjtag: a transfer of %zu bits", bits);
		return room;
	}
	model_kind("transfer of %s 240 bits", bits > 240 ? "more than" : "up to");
	model_select(device->chip, true);
	usb_spi(device, instruction + 2, probe->answer + probe->answer_length, bits / 8);
	if (!(instruction[0] & 0x80))
		probe->answer_length += probe->later ? bits / 8 : 32;
	return probe->stops_after_transfer ? room : 2 + bits / 8;
}

static size_t execute(struct usb_device *device, const uint8_t *instruction, size_t room)
{
	struct dirtyjtag *probe = device->state;
	uint8_t code = probe->later ? instruction[0] & 0x0f : instruction[0];
	model_kind("instruction %02x", instruction[0]);
	if (code == 1) {
		memcpy(probe->answer + probe->answer_length, probe->later ? "DJTAG2\n" : "DJTAG1\n", 8);
		probe->answer_length += probe->later ? 10 : 64;
		/* The first firmware now has two receivers on the buffer that holds its answers. */
		device->shape.lock_step = true;
		return 1;
	}
	if (code == 5) {
		probe->answer_length++;
		return 1;
	}
	if (code == 3 && room >= 2)
		return transfer(device, instruction, room);
	if (code == 2 && room >= 3)
		device->clock_hz = nk_min(nk_max(instruction[1] << 8 | instruction[2], 1), 1500) * 1000;
	else if (code == 4 && room >= 3 && instruction[1] & TMS)
		model_select(device->chip, !(instruction[2] & TMS));
	else if (code == 6 && room >= 3 && instruction[1] & TMS)
		usb_idle_clocks(device, instruction[2]);
	else
		model_violation("dirtyjtag: instruction %02x with %zu bytes left", instruction[0], room);
	return 3;
}

static void receive(struct usb_device *device, const uint8_t *packet, size_t length)
{
	struct dirtyjtag *probe = device->state;
	memset(probe->answer, 0, sizeof(probe->answer));
	probe->answer_length = 0;
	size_t position = 0;
	bool follows_transfer = false;
	/* The first firmware stops at the first instruction that answers. */
	while (position < length && packet[position] && probe->answer_length < (probe->later ? 65U : 1U)) {
		bool is_transfer = (packet[position] & 0x0f) == 3;
		if (position && is_transfer)
			model_kind("a transfer behind another instruction");
		if (follows_transfer)
			model_kind("an instruction behind a transfer");
		follows_transfer = is_transfer;
		position += execute(device, packet + position, length - position);
	}
	if (!probe->later && !probe->answer_length && position >= length)
		model_violation("dirtyjtag: no STOP, so the firmware runs on into an old packet");
	if (probe->answer_length > 64)
		model_violation("dirtyjtag: an answer of %zu bytes", probe->answer_length);
	if (probe->answer_length)
		usb_answer(device, probe->answer, probe->answer_length);
}

const struct usb_model dirtyjtag_model = {
	.name = "dirtyjtag",
	.shape = { 0x1209, 0xc0ca, 0x0110, "DirtyJTAG", .in_endpoint = 0x82, .out_endpoint = 0x01, .packet_size = 64,
		   .packet_is_request = true },
	.state_size = sizeof(struct dirtyjtag),
	.plug = plug,
	.receive = receive,
};
