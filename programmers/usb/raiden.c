/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The SPI bridge of ChromiumOS debug hardware, after usb_spi.c in the EC firmware. A new request
 * makes the firmware drop the answer that it is sending, so each command is one round trip.
 */
#include "programmers/transport/usb/usb.h"

#include <strings.h>

#define SUBCLASS_SPI 0x51
#define REQUEST_TYPE (LIBUSB_REQUEST_TYPE_VENDOR | LIBUSB_RECIPIENT_INTERFACE)

enum request {
	ENABLE = 0x00,
	DISABLE = 0x01,
	ENABLE_AP = 0x02,
	ENABLE_EC = 0x03,
	ENABLE_AP_CUSTOM_RESET = 0x0a,
};

/* The first 16 bits of each packet of protocol 2. */
enum packet_kind {
	GET_LIMITS = 0,
	LIMITS = 1,
	COMMAND_START = 2,
	COMMAND_MORE = 3,
	ANSWER_START = 5,
	ANSWER_MORE = 6,
};

#define V1_PAYLOAD 62
#define V2_FIRST_PAYLOAD 58
#define V2_PAYLOAD 60
#define V2_FULL_DUPLEX 0xffff /* As a read count. */
#define READ_MARGIN 5	      /* flashrom stays this far below the limit. */
#define POWER_UP_US 50000

struct raiden {
	struct nk_usb usb;
	uint8_t enable;
	uint64_t port;
	bool enabled;
	size_t longest_read; /* As the bridge says. */
	bool reads_to_limit;
};

static const char *explain_status(unsigned status)
{
	switch (status) {
	case 1:
		return "timed out on the SPI bus";
	case 2:
		return "is busy with other work; try again";
	case 3:
	case 4:
		return "refused the length of a command";
	case 5:
		return "is disabled; on a Chromebook, open CCD and allow flashing in its console";
	default:
		return "failed; plug it in again";
	}
}

static const char *explain_packet(unsigned value)
{
	(void)value;
	return "sent a packet out of turn; check that it is enabled, or plug it in again";
}

static void queue_v1(struct nk_usb *usb, const struct nk_frame *frame)
{
	NK_USB_PUT(usb, frame->out_length, frame->op->in_length);
	nk_frame_send(usb, frame, 0, frame->out_length);
	nk_usb_expect_status(usb, 0, explain_status);
	nk_usb_expect(usb, frame->op->in, frame->op->in_length);
}

static void queue_v2(struct nk_usb *usb, const struct nk_frame *frame)
{
	const struct norkit_spi_op *op = frame->op;
	nk_usb_put_le(usb, 2, COMMAND_START);
	nk_usb_put_le(usb, 2, frame->out_length);
	nk_usb_put_le(usb, 2, op->in_length);
	nk_frame_send(usb, frame, 0, nk_min(frame->out_length, V2_FIRST_PAYLOAD));
	for (size_t position = V2_FIRST_PAYLOAD; position < frame->out_length; position += V2_PAYLOAD) {
		if (!usb->queues)
			nk_usb_end_message(usb);
		nk_usb_put_le(usb, 2, COMMAND_MORE);
		nk_usb_put_le(usb, 2, position);
		nk_frame_send(usb, frame, position, nk_min(frame->out_length - position, V2_PAYLOAD));
	}

	nk_usb_expect_status(usb, ANSWER_START, explain_packet);
	nk_usb_expect_status(usb, 0, explain_status);
	nk_usb_expect(usb, op->in, nk_min(op->in_length, V2_PAYLOAD));
	for (size_t position = V2_PAYLOAD; position < op->in_length; position += V2_PAYLOAD) {
		nk_usb_expect_status(usb, ANSWER_MORE, explain_packet);
		nk_usb_expect_status(usb, position, explain_packet);
		nk_usb_expect(usb, op->in + position, nk_min(op->in_length - position, V2_PAYLOAD));
	}
}

static void command(struct nk_usb *usb, const struct norkit_spi_op *op)
{
	struct nk_frame frame;
	nk_frame_init(&frame, op);
	if (usb->interface.protocol == 1)
		queue_v1(usb, &frame);
	else
		queue_v2(usb, &frame);
	nk_usb_run(usb);
}

static void ask_limits(struct nk_usb *usb)
{
	uint8_t limits[6];
	nk_usb_put_le(usb, 2, GET_LIMITS);
	nk_usb_expect_status(usb, LIMITS, explain_packet);
	nk_usb_expect(usb, limits, sizeof(limits));
	if (!nk_usb_run(usb))
		return;
	usb->limits->max_out = nk_get_le(limits, 2);
	((struct raiden *)usb)->longest_read = nk_min(nk_get_le(limits + 2, 2), V2_FULL_DUPLEX - 1);
	if (usb->limits->max_out <= READ_MARGIN || ((struct raiden *)usb)->longest_read <= READ_MARGIN)
		nk_usb_fail(usb, NORKIT_ERR_IO, "the bridge has no room for a command; update its firmware");
}

/* A security chip that is locked stalls the request. */
static void enable(struct raiden *raiden)
{
	struct nk_usb *usb = &raiden->usb;
	int code = libusb_control_transfer(usb->handle, REQUEST_TYPE, raiden->enable, raiden->port,
					   usb->interface.number, NULL, 0, NK_USB_TIMEOUT_MS);
	if (code == LIBUSB_ERROR_PIPE)
		nk_usb_fail(usb, NORKIT_ERR_IO,
			    "the bridge refused this target; a Chromebook needs target=ap or target=ec, and CCD open");
	else if (code < 0)
		nk_usb_fail_link(usb, code);
	raiden->enabled = code >= 0;
	if (raiden->enabled && raiden->enable != ENABLE)
		norkit_sleep_us(POWER_UP_US);
}

static void start(struct nk_usb *usb)
{
	struct raiden *raiden = (struct raiden *)usb;
	if (usb->interface.protocol != 1 && usb->interface.protocol != 2) {
		nk_usb_fail(usb, NORKIT_ERR_UNSUPPORTED, "the bridge speaks protocol %u, and only 1 and 2 are known",
			    usb->interface.protocol);
		return;
	}
	if (!raiden->enabled)
		enable(raiden);
	nk_usb_drain(usb);
	if (usb->interface.protocol == 1)
		usb->limits->max_out = raiden->longest_read = V1_PAYLOAD;
	else
		ask_limits(usb);
	if (!usb->error && !raiden->reads_to_limit)
		usb->limits->max_in = raiden->longest_read - READ_MARGIN;
}

static bool test_longest_read(struct nk_usb *usb)
{
	return nk_usb_test_read(usb, ((struct raiden *)usb)->longest_read);
}

static void prove(struct nk_usb *usb)
{
	struct raiden *raiden = (struct raiden *)usb;
	nk_usb_prove(usb, "queued requests", &usb->queues, nk_usb_test_commands);
	nk_usb_prove(usb, "reads of the full length", &raiden->reads_to_limit, test_longest_read);
	if (raiden->reads_to_limit)
		usb->limits->max_in = raiden->longest_read;
}

/* Even this request must name a port that the board offers, and 0 need not be one. */
static void stop(struct nk_usb *usb)
{
	struct raiden *raiden = (struct raiden *)usb;
	nk_usb_control_out(usb, (struct nk_usb_request){ REQUEST_TYPE, DISABLE, raiden->port, usb->interface.number },
			   NULL, 0);
	raiden->enabled = !nk_usb_run(usb);
}

/* An enabled bridge holds its target in reset, so try to let go even after a failure. */
static void release(struct nk_usb *usb)
{
	const struct raiden *raiden = (struct raiden *)usb;
	if (raiden->enabled && !usb->gone)
		libusb_control_transfer(usb->handle, REQUEST_TYPE, DISABLE, raiden->port, usb->interface.number, NULL,
					0, NK_USB_TIMEOUT_MS);
}

static int configure_target(struct raiden *raiden)
{
	struct norkit_programmer *programmer = raiden->usb.programmer;
	size_t custom_reset = 0;
	int err = norkit_programmer_parameter_choice(programmer, "custom_rst",
						     (const char *const[]){ "false", "true", NULL }, &custom_reset);
	const char *target = norkit_programmer_parameter(programmer, "target");
	if (err || !target)
		return err;
	if (!strcasecmp(target, "ap"))
		raiden->enable = custom_reset ? ENABLE_AP_CUSTOM_RESET : ENABLE_AP;
	else if (!strcasecmp(target, "ec"))
		raiden->enable = ENABLE_EC;
	else if (norkit_programmer_parameter_number(programmer, "target", 0, 255, &raiden->port))
		return norkit_programmer_fail(programmer, NORKIT_ERR_ARGUMENT,
					      "target must be ap, ec or a port from 0 to 255, not \"%s\"", target);
	return NORKIT_OK;
}

static int configure(struct nk_usb *usb)
{
	uint64_t product = 0;
	uint64_t interface = UINT8_MAX;
	int err = norkit_programmer_parameter_number(usb->programmer, "pid", 1, UINT16_MAX, &product);
	if (!err)
		err = norkit_programmer_parameter_number(usb->programmer, "interface", 0, UINT8_MAX - 1, &interface);
	usb->match.product = product;
	usb->match.interface_plus_one = interface == UINT8_MAX ? 0 : interface + 1;
	if (err)
		return err;
	return configure_target((struct raiden *)usb);
}

static const struct nk_usb_driver driver = {
	.device_name = "ChromiumOS SPI bridge",
	.ids = (const struct nk_usb_id[]){ { 0x18d1, 0x0000, .name = "ChromiumOS SPI bridge" }, { 0 } },
	.match = { .subclass = SUBCLASS_SPI },
	.state_size = sizeof(struct raiden),
	.round_trips = 3,
	.configure = configure,
	.start = start,
	.prove = prove,
	.command = command,
	.stop = stop,
	.release = release,
};

NK_USB_ENTRY_POINTS(driver)

static const struct norkit_parameter parameters[] = {
	{ "target", "ap or ec on a Chromebook, or the number of an SPI port; default 0" },
	{ "custom_rst", "true leaves resetting the AP to you, with target=ap" },
	{ "pid", "the device with this USB product ID" },
	{ "interface", "the bridge with this USB interface number" },
	NK_USB_PARAMETERS,
	{ 0 },
};

NORKIT_BACKEND(raiden_debug_spi) = {
	NK_USB_BACKEND,
	.name = "raiden_debug_spi",
	.description = "ChromiumOS debug hardware: Servo Micro, C2D2, HyperDebug and closed-case debugging",
	.parameters = parameters,
};
