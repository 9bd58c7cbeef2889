/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The bridge interface of the STLINK-V3, after ST's STLINK-V3-BRIDGE library. As there, no request
 * is sent while an answer is due.
 */
#include "programmers/transport/usb/usb.h"

#define REQUEST_SIZE 16
#define GET_VERSION 0xfb
#define BRIDGE 0xfc

enum bridge_request {
	CLOSE = 0x01,
	GET_LAST_STATUS = 0x02,
	GET_CLOCK = 0x03,
	INIT_SPI = 0x20,
	WRITE_SPI = 0x21,
	READ_SPI = 0x22,
	SET_SELECT = 0x23,
};

#define PORT_SPI 0x02
#define STATUS_OK 0x80
#define INLINE_DATA_MAX 8
#define OLDEST_BRIDGE_VERSION 3

struct stlink {
	struct nk_usb usb;
	uint32_t input_khz;
	bool chains_reads; /* Several under one chip select. */
};

static const char *explain(unsigned status)
{
	switch (status) {
	case 0x02:
		return "reports an SPI error; check the wiring";
	case 0x07:
		return "has lost its SPI setup; close other programs that use it";
	case 0x08:
	case 0x09:
		return "does not know the request; update its firmware";
	case 0x0a:
		return "timed out on the SPI bus";
	default:
		return "failed; plug it in again";
	}
}

static void put_request(struct nk_usb *usb, const uint8_t request[REQUEST_SIZE])
{
	nk_usb_put(usb, request, REQUEST_SIZE);
	nk_usb_end_message(usb);
}

/* Send a request whose answer is a status and @length more bytes. */
static bool ask(struct nk_usb *usb, const uint8_t request[REQUEST_SIZE], uint8_t *answer, size_t length)
{
	put_request(usb, request);
	nk_usb_expect_status(usb, STATUS_OK, explain);
	nk_usb_expect(usb, answer, length);
	return nk_usb_run(usb);
}

static void select_chip(struct nk_usb *usb, bool selected)
{
	ask(usb, (const uint8_t[REQUEST_SIZE]){ BRIDGE, SET_SELECT, !selected }, NULL, 0);
}

static void check_last_transfer(struct nk_usb *usb)
{
	ask(usb, (const uint8_t[REQUEST_SIZE]){ BRIDGE, GET_LAST_STATUS }, NULL, 6);
}

/* The first bytes ride in the request itself. */
static void write_bytes(struct nk_usb *usb, const struct nk_frame *frame)
{
	uint8_t request[REQUEST_SIZE] = { BRIDGE, WRITE_SPI };
	size_t inside = nk_min(frame->out_length, INLINE_DATA_MAX);
	nk_put_le(request + 2, 2, frame->out_length);
	for (size_t i = 0; i < inside; i++)
		request[4 + i] = nk_frame_byte(frame, i);
	put_request(usb, request);
	/* If the data were dropped for coming early, the bridge would take later requests in its place. */
	if (frame->out_length > inside)
		nk_usb_run(usb);
	nk_frame_send(usb, frame, inside, frame->out_length - inside);
	nk_usb_end_message(usb);
	check_last_transfer(usb);
}

static void read_bytes(struct nk_usb *usb, uint8_t *data, size_t length)
{
	uint8_t request[REQUEST_SIZE] = { BRIDGE, READ_SPI };
	nk_put_le(request + 2, 2, length);
	put_request(usb, request);
	nk_usb_expect(usb, data, length);
	nk_usb_run(usb);
	check_last_transfer(usb);
}

static void command(struct nk_usb *usb, const struct norkit_spi_op *op)
{
	struct nk_frame frame;
	nk_frame_init(&frame, op);
	select_chip(usb, true);
	write_bytes(usb, &frame);
	/* The test must see an answer go on across two reads. */
	size_t most = usb->is_proving && ((struct stlink *)usb)->chains_reads ? 2 : UINT16_MAX;
	for (size_t done = 0; done < op->in_length; done += most)
		read_bytes(usb, op->in + done, nk_min(op->in_length - done, most));
	select_chip(usb, false);
}

static void set_clock(struct nk_usb *usb)
{
	const uint8_t request[REQUEST_SIZE] = {
		BRIDGE,
		INIT_SPI,
		0x00, /* Full duplex. */
		0x09, /* Master, mode 0, highest bit first. */
		0x01, /* 8-bit words. */
		0x00, /* Chip select by software. */
		nk_usb_halve_clock(usb, ((struct stlink *)usb)->input_khz * 500, 7),
	};
	ask(usb, request, NULL, 0);
	select_chip(usb, false);
}

static void start(struct nk_usb *usb)
{
	usb->limits->max_out = UINT16_MAX;
	usb->limits->supply_mv = 3300;

	uint8_t version[12];
	nk_usb_drain(usb);
	put_request(usb, (const uint8_t[REQUEST_SIZE]){ GET_VERSION, 0x80 });
	nk_usb_expect(usb, version, sizeof(version));
	if (nk_usb_run(usb) && version[4] < OLDEST_BRIDGE_VERSION)
		nk_usb_fail(usb, NORKIT_ERR_UNSUPPORTED,
			    "the bridge firmware is version %u, and %u is needed; update it with ST's STSW-LINK007",
			    version[4], OLDEST_BRIDGE_VERSION);
	uint8_t clocks[10];
	if (!ask(usb, (const uint8_t[REQUEST_SIZE]){ BRIDGE, GET_CLOCK, PORT_SPI }, clocks, sizeof(clocks)))
		return;
	((struct stlink *)usb)->input_khz = nk_get_le(clocks + 2, 4);
	set_clock(usb);
}

static bool test_chained_reads(struct nk_usb *usb)
{
	return nk_usb_test_read(usb, NK_USB_ID_BYTES);
}

static void prove(struct nk_usb *usb)
{
	struct stlink *stlink = (struct stlink *)usb;
	nk_usb_prove(usb, "queued requests", &usb->queues, nk_usb_test_commands);
	nk_usb_prove(usb, "chained reads", &stlink->chains_reads, test_chained_reads);
	usb->limits->max_in = stlink->chains_reads ? NK_MIB : UINT16_MAX;
}

static void stop(struct nk_usb *usb)
{
	ask(usb, (const uint8_t[REQUEST_SIZE]){ BRIDGE, CLOSE, PORT_SPI }, NULL, 0);
}

static int configure(struct nk_usb *usb)
{
	usb->wanted_hz = 1000000;
	return norkit_programmer_parameter_frequency(usb->programmer, "spispeed", 1000, &usb->wanted_hz);
}

static const struct nk_usb_id ids[] = {
	{ 0x0483, 0x374f, .name = "STLINK-V3" },
	{ 0x0483, 0x3753, .name = "STLINK-V3 with two serial ports" },
	{ 0x0483, 0x3754, .name = "STLINK-V3 without mass storage" },
	{ 0 },
};

static const struct nk_usb_driver driver = {
	.device_name = "STLINK-V3 bridge",
	.ids = ids,
	.match = { .out_endpoint = 0x06 },
	.state_size = sizeof(struct stlink),
	.round_trips = 11,
	.configure = configure,
	.start = start,
	.prove = prove,
	.set_clock = set_clock,
	.command = command,
	.stop = stop,
};

NK_USB_ENTRY_POINTS(driver)

static const struct norkit_parameter parameters[] = {
	{ "spispeed", "the clock, such as 12M, or a number of kHz; default 1000" },
	NK_USB_PARAMETERS,
	{ 0 },
};

NORKIT_BACKEND(stlinkv3_spi) = {
	NK_USB_BACKEND,
	.name = "stlinkv3_spi",
	.description = "STLINK-V3SET and V3MODS (the V3E and V3MINI have no SPI bridge)",
	.parameters = parameters,
};
