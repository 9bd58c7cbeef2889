/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A J-Link below the real libjaylink. The chip's select is on RESET, or with `trst` or `tms` on that
 * pin. `memory=N` is its free memory, and `vtref=N` the millivolts at pin 1. With `stray_byte` it
 * clocks once more between two shifts, and with `static_tms` that pin keeps its first level through a shift.
 * An `old` one is a full-speed device with 2 KiB and 4 MHz, which it cannot be asked about.
 */
#include "unittests/models/usb/device.h"

#include <string.h>

#define BITS_MAX 65535
#define SHIFT_MAX 4096 /* The most that flashrom sends. */
/* Speeds, free memory, target power and the choice of interface. */
#define ABILITIES (1 << 9 | 1 << 11 | 1 << 13 | 1 << 17)

enum pin {
	RESET,
	TRST,
	TMS,
};

struct jlink {
	enum pin select;
	uint32_t memory;
	bool is_old;
	bool jtag;
	bool follows_shift; /* With the chip selected ever since. */
	uint8_t request[4 + 2 * (BITS_MAX / 8 + 1)];
	size_t length;
	uint8_t answer[BITS_MAX / 8 + 1];
};

static void plug(struct usb_device *device)
{
	struct jlink *jlink = device->state;
	jlink->select = usb_option(device, "tms") ? TMS : usb_option(device, "trst") ? TRST : RESET;
	jlink->jtag = jlink->is_old = usb_option(device, "old");
	jlink->memory = usb_number(device, "memory", jlink->is_old ? 2048 : 9992);
	if (jlink->is_old)
		device->shape.packet_size = 64;
	memcpy(device->serial, "000260100001", 13);
}

static void drive(struct usb_device *device, enum pin pin, bool high)
{
	struct jlink *jlink = device->state;
	if (pin != jlink->select)
		return;
	model_select(device->chip, !high);
	jlink->follows_shift &= !high;
}

static void reply(struct usb_device *device, uint64_t value, size_t length)
{
	uint8_t answer[8];
	nk_put_le(answer, length, value);
	usb_answer(device, answer, length);
}

static void shift(struct usb_device *device)
{
	struct jlink *jlink = device->state;
	size_t bits = nk_get_le(jlink->request + 2, 2);
	size_t count = bits / 8;
	const uint8_t *tms = jlink->request + 4;
	if (!jlink->jtag || bits % 8 || 4 + 2 * count > jlink->memory || count > SHIFT_MAX)
		model_violation("jlink: a shift of %zu bits, or not in JTAG mode", bits);
	if (jlink->follows_shift) {
		model_kind("a command in several shifts");
		if (usb_option(device, "stray_byte"))
			usb_spi(device, NULL, NULL, 1);
	}
	if (usb_option(device, "static_tms"))
		memset(jlink->request + 4, tms[0], count);
	for (size_t start = 0, end = 0; start < count; start = end) {
		while (end < count && (jlink->select != TMS || tms[end] == tms[start]))
			end++;
		if (jlink->select == TMS && tms[start] && tms[start] != 0xff)
			model_violation("jlink: chip select moves within a byte");
		bool idle = jlink->select == TMS && tms[start];
		drive(device, TMS, tms[start]);
		jlink->follows_shift = !idle;
		if (idle) {
			model_kind("clocks with TMS high");
			memset(jlink->answer + start, 0xff, end - start);
			usb_idle_clocks(device, 8 * (end - start));
		} else {
			usb_spi_lowest_bit_first(device, tms + count + start, jlink->answer + start, end - start);
		}
	}
	usb_answer(device, jlink->answer, count);
	model_count("answers_of_whole_packets", count % device->shape.packet_size == 0);
}

static void select_interface(struct usb_device *device, uint8_t interface)
{
	if (interface != 0xff)
		((struct jlink *)device->state)->jtag = interface == 0;
	reply(device, interface == 0xff ? 3 : 1, 4);
}

static void set_speed(struct usb_device *device, uint32_t khz)
{
	if (khz > (((struct jlink *)device->state)->is_old ? 4000 : 12000))
		model_violation("jlink: a clock of %u kHz", khz);
	device->clock_hz = 48000000 / ((48000 + khz - 1) / khz);
}

static void execute(struct usb_device *device, const uint8_t *request)
{
	static const char version[112] = "J-Link model";
	model_kind("command %02x", request[0]);
	switch (request[0]) {
	case 0x01:
		reply(device, sizeof(version), 2);
		usb_answer(device, (const uint8_t *)version, sizeof(version));
		break;
	case 0x05:
		set_speed(device, nk_max(nk_get_le(request + 1, 2), 1));
		break;
	case 0x07:
		reply(device, usb_number(device, "vtref", 3300), 8);
		break;
	case 0x08:
		model_note("pins_driven", request[1]);
		model_count("power_ups", request[1]);
		break;
	case 0xc0:
		reply(device, 4ULL << 32 | 48000000, 6);
		break;
	case 0xc7:
		select_interface(device, request[1]);
		break;
	case 0xc9:
	case 0xca:
		drive(device, TMS, request[0] == 0xca);
		break;
	case 0xce:
		shift(device);
		break;
	case 0xd4:
		reply(device, ((struct jlink *)device->state)->memory, 4);
		break;
	case 0xdc:
	case 0xdd:
	case 0xde:
	case 0xdf:
		drive(device, request[0] & 2 ? TRST : RESET, request[0] & 1);
		break;
	case 0xe8:
		reply(device, ((struct jlink *)device->state)->is_old ? 0 : ABILITIES, 4);
		break;
	default:
		model_violation("jlink: command %02x", request[0]);
	}
}

static size_t request_size(const struct jlink *jlink)
{
	switch (jlink->request[0]) {
	case 0x05:
		return 3;
	case 0x08:
	case 0xc7:
		return 2;
	case 0xce:
		return jlink->length < 4 ? 4 : 4 + 2 * ((nk_get_le(jlink->request + 2, 2) + 7) / 8);
	default:
		return 1;
	}
}

static void receive(struct usb_device *device, const uint8_t *packet, size_t length)
{
	struct jlink *jlink = device->state;
	for (size_t i = 0; i < length; i++) {
		jlink->request[jlink->length++] = packet[i];
		if (jlink->length < request_size(jlink))
			continue;
		execute(device, jlink->request);
		jlink->length = 0;
	}
}

const struct usb_model jlink_model = {
	.name = "jlink",
	.shape = { 0x1366, 0x0101, 0x0100, "J-Link", .subclass = 0xff, .in_endpoint = 0x81, .out_endpoint = 0x02,
		   .packet_size = 512, .lock_step = true, .ends_answers = true },
	.state_size = sizeof(struct jlink),
	.plug = plug,
	.receive = receive,
};
