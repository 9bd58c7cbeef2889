/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/host/serve/session.h"

#include <string.h>

#include "lib/core/util.h"
#include "lib/host/serve/read_only.h"

/* flashrom takes the stated limits to be for data alone, and adds an opcode and an address. */
#define COMMAND_OVERHEAD 5

/* A step ends after about this much time on the bus, so that answers flow and a request to stop is seen. */
#define STEP_US 500000
#define DELAY_MAX_US 10000000

/* The most ops that one command adds. */
#define OPS_PER_COMMAND 3

struct command {
	uint8_t argument_length;
	void (*run)(struct nk_session *session, const uint8_t *arguments);
};

static void warn_of_failure(struct nk_session *session)
{
	struct norkit_context *context = session->programmer->context;
	nk_log(context, NORKIT_LOG_WARNING, "Warning: %s.", norkit_error_message(context));
}

/* Add an answer to the output, and return the room for its @length bytes of data. */
static uint8_t *answer(struct nk_session *session, bool accepted, size_t length)
{
	uint8_t *status = session->output + session->output_length;
	*status = accepted ? SERPROG_ACK : SERPROG_NAK;
	session->output_length += 1 + length;
	session->batch_answers++;
	return status + 1;
}

static void answer_number(struct nk_session *session, size_t width, uint64_t value)
{
	nk_put_le(answer(session, true, width), width, value);
}

static int begin_bus(struct nk_session *session)
{
	int err = session->bus_begun ? NORKIT_OK : nk_bus_begin(session->programmer);
	session->bus_begun = !err;
	return err;
}

static int end_bus(struct nk_session *session)
{
	bool begun = session->bus_begun;
	session->bus_begun = false;
	return begun ? nk_bus_end(session->programmer, NORKIT_OK) : NORKIT_OK;
}

/* A programmer does not tell how far a failed batch got, so all of it is refused. */
static void run_batch(struct nk_session *session)
{
	if (!session->op_count)
		return;
	if (begin_bus(session) || nk_bus_run(session->programmer, session->ops, session->op_count)) {
		warn_of_failure(session);
		memset(session->output + session->batch_start, SERPROG_NAK, session->batch_answers);
		session->output_length = session->batch_start + session->batch_answers;
	}
	session->op_count = 0;
}

static void add_op(struct nk_session *session, struct norkit_spi_op op)
{
	if (!session->op_count) {
		session->batch_start = session->output_length;
		session->batch_answers = 0;
	}
	session->ops[session->op_count++] = op;
	session->batch_us += nk_bus_time_ns(session->programmer, &op) / 1000;
}

static void refuse_for_read_only(struct nk_session *session, uint8_t opcode)
{
	nk_log(session->programmer->context, session->warned_read_only ? NORKIT_LOG_VERBOSE : NORKIT_LOG_INFO,
	       "Refused SPI command %02Xh: this server is read-only.", opcode);
	session->warned_read_only = true;
	answer(session, false, 0);
}

static void forward(struct nk_session *session, struct norkit_spi_op op)
{
	session->polls = op.opcode == 0x05 || op.opcode == 0xd7 ? session->polls + 1 : 0;
	op.in = session->output + session->output_length + 1;
	add_op(session, op);
	answer(session, true, op.in_length);
}

static bool suits_chip(struct nk_session *session, uint8_t opcode)
{
	run_batch(session);
	return !begin_bus(session) && nk_read_only_suits_chip(session->programmer, opcode);
}

static void forward_if_harmless(struct nk_session *session, struct norkit_spi_op op)
{
	bool held = session->write_enable_held;
	enum nk_verdict verdict = nk_read_only_verdict(&op);
	session->write_enable_held = verdict == NK_VERDICT_HOLD;
	if (verdict == NK_VERDICT_ASK_CHIP)
		verdict = suits_chip(session, op.opcode) ? NK_VERDICT_PASS : NK_VERDICT_REFUSE;

	if (verdict == NK_VERDICT_PASS_ENABLED && held) {
		add_op(session, (struct norkit_spi_op){ .opcode = NK_OPCODE_WRITE_ENABLE });
		forward(session, op);
		add_op(session, (struct norkit_spi_op){ .opcode = NK_OPCODE_WRITE_DISABLE });
	} else if (verdict == NK_VERDICT_PASS_ENABLED || verdict == NK_VERDICT_PASS) {
		forward(session, op);
	} else if (verdict == NK_VERDICT_REFUSE) {
		refuse_for_read_only(session, op.opcode);
	} else {
		memset(answer(session, true, op.in_length), 0xff, op.in_length);
	}
}

static void do_spi(struct nk_session *session, const uint8_t *arguments)
{
	size_t out_length = nk_get_le(arguments, 3);
	size_t in_length = nk_get_le(arguments + 3, 3);
	session->had_spi_command = true;
	if (!out_length || out_length > SERPROG_TRANSFER_MAX || in_length > SERPROG_TRANSFER_MAX) {
		/* Data of a command that we cannot hold must not be taken for commands. */
		session->skip = out_length > SERPROG_TRANSFER_MAX ? out_length : 0;
		answer(session, false, 0);
		return;
	}

	const uint8_t *out = arguments + SERPROG_SPI_HEADER - 1;
	struct norkit_spi_op op = {
		.opcode = out[0], .out = out + 1, .out_length = out_length - 1, .in_length = in_length
	};
	if (!nk_bus_can_send(session->programmer, &op)) {
		nk_log(session->programmer->context, NORKIT_LOG_VERBOSE,
		       "The programmer cannot send SPI command %02Xh with %zu bytes out and %zu in.", op.opcode,
		       out_length, in_length);
		answer(session, false, 0);
		return;
	}
	if (session->read_only)
		forward_if_harmless(session, op);
	else
		forward(session, op);
}

static void do_clear_ops(struct nk_session *session, const uint8_t *arguments)
{
	(void)arguments;
	session->buffered_delay_us = 0;
	answer(session, true, 0);
}

static void do_add_delay(struct nk_session *session, const uint8_t *arguments)
{
	uint64_t total = session->buffered_delay_us + nk_get_le(arguments, 4);
	if (total <= DELAY_MAX_US)
		session->buffered_delay_us = total;
	answer(session, total <= DELAY_MAX_US, 0);
}

static void do_run_ops(struct nk_session *session, const uint8_t *arguments)
{
	if (session->buffered_delay_us)
		add_op(session, nk_delay((uint32_t)session->buffered_delay_us));
	if (!session->had_spi_command)
		session->opening_delay_us += session->buffered_delay_us;
	do_clear_ops(session, arguments);
}

static void do_sync(struct nk_session *session, const uint8_t *arguments)
{
	(void)arguments;
	run_batch(session);
	answer(session, false, 0);
	answer(session, true, 0);
}

static void do_set_bus(struct nk_session *session, const uint8_t *arguments)
{
	answer(session, arguments[0] & SERPROG_BUS_SPI, 0);
}

static void do_set_chip_select(struct nk_session *session, const uint8_t *arguments)
{
	answer(session, arguments[0] == 0, 0);
}

static void do_set_clock(struct nk_session *session, const uint8_t *arguments)
{
	struct norkit_programmer *programmer = session->programmer;
	uint32_t hz = (uint32_t)nk_get_le(arguments, 4);
	run_batch(session);
	if (hz && (!programmer->spi.set_clock || !programmer->spi.set_clock(programmer->spi_state, hz)) &&
	    programmer->limits.clock_hz)
		answer_number(session, 4, programmer->limits.clock_hz);
	else
		answer(session, false, 0);
}

/* Switching the pins off is a client's last word, so a script may look at the files once it is answered. */
static void do_set_pins(struct nk_session *session, const uint8_t *arguments)
{
	run_batch(session);
	int err = arguments[0] ? NORKIT_OK : end_bus(session);
	if (err)
		warn_of_failure(session);
	answer(session, !err, 0);
}

static size_t stated_limit(const struct norkit_limits *limits, size_t limit, size_t overhead)
{
	limit = nk_min(limit, SERPROG_TRANSFER_MAX);
	limit -= nk_min(limit - 1, overhead);
	/* A read has dummy bytes too, four at the most. */
	if (limits->max_total)
		limit = nk_min(limit, limits->max_total - nk_min(limits->max_total - 1, COMMAND_OVERHEAD + 3));
	return limit;
}

static void do_query(struct nk_session *session, const uint8_t *arguments);

static const struct command commands[] = {
	[SERPROG_NOP] = { 0, do_query },
	[SERPROG_GET_VERSION] = { 0, do_query },
	[SERPROG_GET_COMMANDS] = { 0, do_query },
	[SERPROG_GET_NAME] = { 0, do_query },
	[SERPROG_GET_SERIAL_BUFFER] = { 0, do_query },
	[SERPROG_GET_BUSES] = { 0, do_query },
	[SERPROG_GET_OP_BUFFER] = { 0, do_query },
	[SERPROG_GET_MAX_OUT] = { 0, do_query },
	[SERPROG_CLEAR_OPS] = { 0, do_clear_ops },
	[SERPROG_ADD_DELAY] = { 4, do_add_delay },
	[SERPROG_RUN_OPS] = { 0, do_run_ops },
	[SERPROG_SYNC] = { 0, do_sync },
	[SERPROG_GET_MAX_IN] = { 0, do_query },
	[SERPROG_SET_BUS] = { 1, do_set_bus },
	[SERPROG_SPI] = { SERPROG_SPI_HEADER - 1, do_spi },
	[SERPROG_SET_CLOCK] = { 4, do_set_clock },
	[SERPROG_SET_PINS] = { 1, do_set_pins },
	[SERPROG_SET_CHIP_SELECT] = { 1, do_set_chip_select },
};

static void answer_command_map(struct nk_session *session)
{
	uint8_t *map = memset(answer(session, true, SERPROG_COMMAND_MAP_SIZE), 0, SERPROG_COMMAND_MAP_SIZE);
	for (size_t i = 0; i < NK_COUNT(commands); i++)
		if (commands[i].run)
			map[i / 8] |= 1U << i % 8;
}

static void do_query(struct nk_session *session, const uint8_t *arguments)
{
	static const char name[SERPROG_NAME_SIZE] = "norkit";
	const struct norkit_limits *limits = &session->programmer->limits;
	switch (arguments[-1]) {
	case SERPROG_GET_VERSION:
		answer_number(session, 2, SERPROG_VERSION);
		break;
	case SERPROG_GET_COMMANDS:
		answer_command_map(session);
		break;
	case SERPROG_GET_NAME:
		memcpy(answer(session, true, sizeof(name)), name, sizeof(name));
		break;
	case SERPROG_GET_SERIAL_BUFFER:
	case SERPROG_GET_OP_BUFFER:
		answer_number(session, 2, UINT16_MAX);
		break;
	case SERPROG_GET_BUSES:
		answer_number(session, 1, SERPROG_BUS_SPI);
		break;
	case SERPROG_GET_MAX_OUT:
		answer_number(session, 3, stated_limit(limits, limits->max_out, COMMAND_OVERHEAD));
		break;
	case SERPROG_GET_MAX_IN:
		answer_number(session, 3, stated_limit(limits, limits->max_in, 0));
		break;
	default:
		answer(session, true, 0);
	}
}

/* Run the command that @bytes begin with. Returns its length, or 0 if it is not all there. */
static size_t take_command(struct nk_session *session, const uint8_t *bytes, size_t available)
{
	if (session->skip) {
		size_t skipped = nk_min(session->skip, available);
		session->skip -= skipped;
		return skipped;
	}
	if (bytes[0] >= NK_COUNT(commands) || !commands[bytes[0]].run) {
		answer(session, false, 0);
		return 1;
	}
	const struct command *command = &commands[bytes[0]];
	size_t length = 1 + command->argument_length;
	if (bytes[0] == SERPROG_SPI && available >= length && nk_get_le(bytes + 1, 3) <= SERPROG_TRANSFER_MAX)
		length += nk_get_le(bytes + 1, 3);
	if (available < length)
		return 0;
	command->run(session, bytes + 1);
	return length;
}

static bool has_room(const struct nk_session *session)
{
	return session->op_count + OPS_PER_COMMAND <= NK_SESSION_OPS_MAX && session->batch_us < STEP_US &&
	       session->output_length + 1 + SERPROG_TRANSFER_MAX <= NK_SESSION_OUTPUT_MAX;
}

bool nk_session_step(struct nk_session *session)
{
	size_t used = 0;
	session->batch_us = 0;
	session->opening_delay_us = 0;
	while (used < session->input_length && has_room(session)) {
		size_t length = take_command(session, session->input + used, session->input_length - used);
		if (!length)
			break;
		used += length;
	}
	run_batch(session);
	session->input_length -= used;
	memmove(session->input, session->input + used, session->input_length);
	return used != 0;
}

bool nk_session_in_command(const struct nk_session *session)
{
	return session->input_length || session->skip;
}

int nk_session_end(struct nk_session *session)
{
	session->input_length = 0;
	session->output_length = 0;
	session->polls = 0;
	session->buffered_delay_us = 0;
	session->skip = 0;
	session->had_spi_command = false;
	session->write_enable_held = false;
	session->warned_read_only = false;
	return end_bus(session);
}
