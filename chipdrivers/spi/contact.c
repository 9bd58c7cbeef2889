/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Making sure that the probed chip still answers, and that what was read came from it. */
#include <string.h>

#include "chipdrivers/spi/id.h"
#include "lib/core/flash.h"
#include "lib/core/util.h"

#define CONFIRMED_BYTES_MAX 256

/* DataFlash takes 9Bh and three zero bytes, one bit from a longer ID read, for the write to its security register. */
#define DATAFLASH_ID_BYTES 2

/* Commands with room for a question that only the chip can answer: its ID, or its write-enable latch. */
struct batch {
	struct norkit_programmer *programmer;
	struct nk_id expected;
	bool latch_follows;

	/* A firmware sends the commands apart, and queues only the question. */
	struct norkit_spi_op ops[(NK_HOST ? 2 * NK_CONFIRMED_OPS_MAX : 0) + NK_LATCH_OPS];
	size_t count;
	struct nk_id id;
	struct nk_latch_readings latch;
};

static void start_batch(struct batch *batch, const struct norkit_flash *flash)
{
	memset(batch, 0, sizeof(*batch));
	batch->programmer = flash->programmer;
	batch->latch_follows = flash->latch_follows;
	batch->expected.method = flash->id_method;
	batch->expected.length = flash->id_length;
	memcpy(batch->expected.bytes, flash->id, sizeof(flash->id));
	if (nk_chip_is(&flash->chip, .write_method == NK_WRITE_DATAFLASH))
		batch->expected.length = nk_min(flash->id_length, DATAFLASH_ID_BYTES);
}

static void add_ops(struct batch *batch, const struct norkit_spi_op *ops, size_t count)
{
	for (size_t i = 0; i < count; i++)
		batch->ops[batch->count++] = ops[i];
}

static bool has_latch(const struct batch *batch)
{
	return NK_ANY_CHIP(.id_method == NK_ID_NONE) && batch->latch_follows;
}

static void add_question(struct batch *batch)
{
	struct norkit_spi_op *op = &batch->ops[batch->count];
	if (batch->expected.method != NK_ID_NONE) {
		*op = nk_id_op(batch->programmer, batch->expected.method, &batch->id);
		op->in_length = batch->id.length = nk_min(op->in_length, batch->expected.length);
		batch->count += op->in_length > 0;
	} else if (has_latch(batch)) {
		nk_latch_ops(op, &batch->latch);
		batch->count += NK_LATCH_OPS;
	}
}

static bool chip_answered(struct batch *batch)
{
	if (batch->expected.method == NK_ID_NONE)
		return !has_latch(batch) || nk_latch_followed(&batch->latch);
	nk_keep_id_bits(&batch->id);
	return memcmp(batch->id.bytes, batch->expected.bytes, batch->id.length) == 0;
}

static int fail_contact(const struct batch *batch)
{
	struct norkit_context *context = batch->programmer->context;
	char before[NK_ID_TEXT_MAX];
	char after[NK_ID_TEXT_MAX];
	if (batch->expected.method == NK_ID_NONE)
		nk_set_failure(context,
			       "lost contact with the chip: its status reads 0x%02x and no longer follows commands",
			       batch->latch.after);
	else
		nk_set_failure(context, "lost contact with the chip: its ID was %s and now reads %s",
			       nk_id_text(batch->expected.bytes, batch->id.length, before),
			       nk_id_text(batch->id.bytes, batch->id.length, after));
	nk_explain(context, "; check the clip, the wiring and the supply");
	return NORKIT_ERR_CONTACT;
}

static int check_size(struct norkit_context *context, const struct norkit_spi_op *ops, size_t count)
{
	size_t bytes = 0;
	for (size_t i = 0; i < count; i++)
		bytes += ops[i].in_length;
	if (count <= NK_CONFIRMED_OPS_MAX && bytes <= CONFIRMED_BYTES_MAX)
		return NORKIT_OK;
	return nk_fail(context, NORKIT_ERR_ARGUMENT, "a driver asked to confirm %zu bytes of %zu commands", bytes,
		       count);
}

int nk_run_and_check_id(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count)
{
	struct batch batch;
	start_batch(&batch, flash);
	int err;
	if (NK_HOST)
		err = check_size(flash->context, ops, count);
	else
		err = nk_bus_run(flash->programmer, ops, count);
	if (err)
		return err;
	if (NK_HOST)
		add_ops(&batch, ops, count);
	add_question(&batch);
	if (batch.count)
		err = nk_bus_run(flash->programmer, batch.ops, batch.count);
	if (err || chip_answered(&batch))
		return err;
	return fail_contact(&batch);
}

/* Whether the answers in @ops are those in @earlier, which then takes them. */
static bool repeats(const struct norkit_spi_op *ops, size_t count, uint8_t *earlier)
{
	bool same = true;
	for (size_t i = 0; i < count; earlier += ops[i++].in_length) {
		if (!ops[i].in_length)
			continue;
		same &= memcmp(earlier, ops[i].in, ops[i].in_length) == 0;
		memcpy(earlier, ops[i].in, ops[i].in_length);
	}
	return same;
}

static int run_until_stable(struct batch *batch, const struct norkit_spi_op *ops, size_t count, bool *stable)
{
	*stable = true;
	int err = check_size(batch->programmer->context, ops, count);
	if (err || !count)
		return err;
	uint8_t earlier[CONFIRMED_BYTES_MAX] = { 0 }; /* The answers that the next reading must repeat. */
	add_ops(batch, ops, count);
	for (size_t i = 0, used = 0; i < count; used += ops[i++].in_length)
		batch->ops[i].in = ops[i].in_length ? earlier + used : NULL;

	bool answered = false;
	for (int readings = 1; readings < NK_READINGS_MAX; readings++, batch->count = 0) {
		add_question(batch);
		add_ops(batch, ops, count);
		err = nk_bus_run(batch->programmer, batch->ops, batch->count);
		if (err)
			return err;
		answered = chip_answered(batch);
		if (repeats(ops, count, earlier) && answered)
			return NORKIT_OK;
	}
	*stable = false;
	if (!answered)
		return fail_contact(batch);
	return NORKIT_OK;
}

int nk_probe_confirmed(struct norkit_programmer *programmer, const struct norkit_spi_op *ops, size_t count,
		       bool *stable)
{
	*stable = true;
	if (!NK_HOST)
		return nk_bus_run(programmer, ops, count);
	const struct nk_probe_result *probe = &programmer->probe;
	struct batch batch = { .programmer = programmer,
			       .expected = { .method = probe->method, .length = probe->id_length },
			       .latch_follows = probe->latch_follows };
	memcpy(batch.expected.bytes, probe->id, sizeof(probe->id));
	return run_until_stable(&batch, ops, count, stable);
}

int nk_run_confirmed(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count)
{
	if (!NK_HOST)
		return nk_bus_run(flash->programmer, ops, count);
	struct batch batch;
	start_batch(&batch, flash);
	bool stable;
	int err = run_until_stable(&batch, ops, count, &stable);
	if (err || stable)
		return err;
	return nk_fail(flash->context, NORKIT_ERR_CONTACT,
		       "bad contact: the chip answers command %02Xh differently each time; check the clip and the "
		       "wires, or lower the clock",
		       ops[count - 1].opcode);
}

int nk_read_confirmed(struct norkit_flash *flash, uint8_t opcode, uint8_t *in, size_t in_length)
{
	if (!NK_HOST)
		return nk_bus_command(flash->programmer, opcode, in, in_length);
	return nk_run_confirmed(flash, &(struct norkit_spi_op){ .opcode = opcode, .in = in, .in_length = in_length },
				1);
}
