/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Making sure that the probed chip still answers, and that what was read came from it. */
#include <string.h>

#include "chipdrivers/identify/id.h"
#include "lib/flash.h"
#include "lib/util.h"

#define CONFIRMED_BYTES_MAX 256

/* Commands with room for a question that only the chip can answer: its ID, or its write-enable latch. */
struct batch {
	struct norkit_spi_op ops[2 * NK_CONFIRMED_OPS_MAX + NK_LATCH_OPS];
	size_t count;
	struct nk_id id;
	uint8_t latch[NK_LATCH_READINGS];
};

static void add_ops(struct batch *batch, const struct norkit_spi_op *ops, size_t count)
{
	for (size_t i = 0; i < count; i++)
		batch->ops[batch->count++] = ops[i];
}

static void add_question(const struct norkit_flash *flash, struct batch *batch)
{
	struct norkit_spi_op *op = &batch->ops[batch->count];
	if (flash->id_method != NK_ID_NONE) {
		*op = nk_id_op(flash->programmer, flash->id_method, &batch->id);
		batch->count += op->in_length > 0;
	} else if (flash->latch_follows) {
		nk_latch_ops(op, batch->latch);
		batch->count += NK_LATCH_OPS;
	}
}

static bool chip_answered(const struct norkit_flash *flash, struct batch *batch)
{
	if (flash->id_method == NK_ID_NONE)
		return !flash->latch_follows || nk_latch_followed(batch->latch);
	nk_keep_id_bits(&batch->id);
	return memcmp(batch->id.bytes, flash->id, nk_min(batch->id.length, flash->id_length)) == 0;
}

static int fail_contact(struct norkit_flash *flash, const struct batch *batch)
{
	char before[NK_ID_TEXT_MAX];
	char after[NK_ID_TEXT_MAX];
	size_t length = nk_min(batch->id.length, flash->id_length);
	if (flash->id_method == NK_ID_NONE)
		nk_set_failure(flash->context,
			       "lost contact with the chip: its status reads 0x%02x and no longer follows commands",
			       batch->latch[NK_LATCH_READINGS - 1]);
	else
		nk_set_failure(flash->context, "lost contact with the chip: its ID was %s and now reads %s",
			       nk_id_text(flash->id, length, before), nk_id_text(batch->id.bytes, length, after));
	nk_explain(flash->context, "; check the clip, the wiring and the supply");
	return NORKIT_ERR_CONTACT;
}

static int check_size(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count)
{
	size_t bytes = 0;
	for (size_t i = 0; i < count; i++)
		bytes += ops[i].in_length;
	if (count <= NK_CONFIRMED_OPS_MAX && bytes <= CONFIRMED_BYTES_MAX)
		return NORKIT_OK;
	return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "a driver asked to confirm %zu bytes of %zu commands",
		       bytes, count);
}

int nk_run_and_check_id(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count)
{
	struct batch batch = { 0 };
	int err = check_size(flash, ops, count);
	if (err)
		return err;
	add_ops(&batch, ops, count);
	add_question(flash, &batch);
	if (batch.count)
		err = nk_bus_run(flash->programmer, batch.ops, batch.count);
	return err || chip_answered(flash, &batch) ? err : fail_contact(flash, &batch);
}

int nk_check_contact(struct norkit_flash *flash)
{
	if (flash->driver->check_contact)
		return flash->driver->check_contact(flash);
	return nk_run_and_check_id(flash, NULL, 0);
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

int nk_run_confirmed(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count)
{
	int err = check_size(flash, ops, count);
	if (err || !count)
		return err;
	uint8_t earlier[CONFIRMED_BYTES_MAX];
	struct batch batch = { 0 };
	add_ops(&batch, ops, count);
	for (size_t i = 0, used = 0; i < count; used += ops[i++].in_length)
		batch.ops[i].in = ops[i].in_length ? earlier + used : NULL;

	bool answered = false;
	for (int readings = 1; readings < NK_READINGS_MAX; readings++, batch.count = 0) {
		add_question(flash, &batch);
		add_ops(&batch, ops, count);
		err = nk_bus_run(flash->programmer, batch.ops, batch.count);
		if (err)
			return err;
		answered = chip_answered(flash, &batch);
		if (repeats(ops, count, earlier) && answered)
			return NORKIT_OK;
	}
	if (!answered)
		return fail_contact(flash, &batch);
	return nk_fail(flash->context, NORKIT_ERR_CONTACT,
		       "bad contact: the chip answers command %02Xh differently each time; check the clip and the "
		       "wires, or lower the clock",
		       ops[count - 1].opcode);
}

int nk_read_confirmed(struct norkit_flash *flash, uint8_t opcode, uint8_t *in, size_t in_length)
{
	return nk_run_confirmed(flash, &(struct norkit_spi_op){ .opcode = opcode, .in = in, .in_length = in_length },
				1);
}

int nk_fail_reset(struct norkit_flash *flash, const char *state)
{
	return nk_fail(flash->context, NORKIT_ERR_CONTACT,
		       "the chip was reset or lost power: its %s changed; check its supply and its reset pin, and "
		       "that nothing else on the board uses it",
		       state);
}
