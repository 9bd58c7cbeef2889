/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The host asks a chip that could be anything, through a clip. A firmware only checks a few definitions against a chip
 * that is soldered, so it asks once, and only in the ways that those definitions have.
 */
#include "lib/embedded/identify.h"

#include <string.h>

#include "chipdrivers/spi/commands.h"
#include "chipdrivers/spi/id.h"
#include "lib/core/names.h"

#define OP_CLEAR_STATUS 0x30
#define OP_WAKE 0xab
#define SPANSION_FAILURES 0x60
#define UNDRIVEN 0xff
#define WAKE_US 300

struct question {
	struct norkit_programmer *programmer;
	struct nk_id jedec;
	uint8_t status; /* By 05h, where there was no JEDEC ID at first. */
};

static bool is_blank(uint8_t byte)
{
	return byte == 0x00 || byte == UNDRIVEN;
}

/* No maker has either of the codes that an undriven line gives. */
static bool has_id(const struct nk_id *id)
{
	return !is_blank(id->bytes[0]);
}

static int ask(struct norkit_programmer *programmer, enum nk_id_method method, struct nk_id *id)
{
	const struct norkit_spi_op op = nk_id_op(programmer, method, id);
	return nk_bus_run(programmer, &op, 1);
}

/* A restart of the firmware may find a 25-series chip at work, or in the middle of a sequence of programs. */
static int finish_work(struct norkit_programmer *programmer, uint8_t *status)
{
	static const struct nk_ready_signal ready = { .opcode = NK_OP_READ_STATUS, .mask = NK_STATUS_BUSY };
	int err = nk_bus_command(programmer, NK_OP_READ_STATUS, status, 1);
	if (err || is_blank(*status))
		return err;
	/* After a failed erase or program, Spansion chips stay busy until 30h. Other chips that are busy ignore it. */
	if (NK_CHOSEN_FEATURES & NK_FEATURE(NK_ERRORS_SPANSION) && *status & NK_STATUS_BUSY &&
	    *status & SPANSION_FAILURES)
		err = nk_bus_command(programmer, OP_CLEAR_STATUS, NULL, 0);
	if (!err)
		err = nk_wait_idle(programmer, &ready, NK_LONGEST_BUSY_US, status);
	if (!err && *status & NK_STATUS_WRITE_ENABLED)
		err = nk_bus_command(programmer, NK_OP_WRITE_DISABLE, NULL, 0);
	return err;
}

/* The first command ends ultra-deep power-down, and ABh deep power-down. */
static int wake_and_ask(struct question *question)
{
	struct norkit_programmer *programmer = question->programmer;
	int err = ask(programmer, NK_ID_JEDEC, &question->jedec);
	if (err || has_id(&question->jedec))
		return err;
	err = nk_bus_delay(programmer, WAKE_US);
	if (!err)
		err = finish_work(programmer, &question->status);
	if (!err && is_blank(question->status))
		err = nk_bus_command(programmer, OP_WAKE, NULL, 0);
	if (!err)
		err = nk_bus_delay(programmer, WAKE_US);
	return err ? err : ask(programmer, NK_ID_JEDEC, &question->jedec);
}

static bool has_id_of(const struct nk_id *id, const struct norkit_chip *chip)
{
	return memcmp(id->bytes, chip->id, chip->id_length) == 0;
}

static int try_latch(struct norkit_programmer *programmer, bool *follows)
{
	struct nk_latch_readings status = { 0 };
	struct norkit_spi_op ops[NK_LATCH_OPS];
	nk_latch_ops(ops, &status);
	int err = nk_bus_run(programmer, ops, NK_LATCH_OPS);
	*follows = programmer->probe.latch_follows = nk_latch_followed(&status);
	return err;
}

/*
 * Whether the chip is @chip, which has an older kind of ID or none. As in id.c, D7h and 83h are sent only once the
 * families on which they erase are ruled out.
 */
static int try_older(const struct question *question, const struct norkit_chip *chip, bool is_named, bool *fits)
{
	enum nk_id_method method = chip->id_method;
	/* Some makers went on to give a chip a JEDEC ID as well. */
	*fits = !has_id(&question->jedec) || (is_named && (method == NK_ID_REMS || method == NK_ID_RES2));
	if (nk_chip_is(chip, .id_method == NK_ID_DENSITY))
		*fits &= is_blank(question->status);

	int err = NORKIT_OK;
	bool is_eeprom = nk_chip_is(chip, .id_method == NK_ID_NONE) || nk_chip_is(chip, .id_method == NK_ID_PAGE);
	/* A ROM has no latch either, so its name must do. */
	if (*fits && is_eeprom && chip->write_method != NK_WRITE_NONE)
		err = try_latch(question->programmer, fits);
	if (err || !*fits || method == NK_ID_NONE)
		return err;

	struct nk_id id;
	err = ask(question->programmer, method, &id);
	nk_keep_id_bits(&id);
	*fits = has_id_of(&id, chip);
	return err;
}

static void note_id(struct nk_probe_result *probe, enum nk_id_method method, const uint8_t *id, size_t length)
{
	probe->method = method;
	probe->id_length = length;
	memcpy(probe->id, id, sizeof(probe->id));
}

static int fail_unknown(const struct question *question, const char *name)
{
	struct norkit_programmer *programmer = question->programmer;
	const uint8_t *id = question->jedec.bytes;
	if (!has_id(&question->jedec) && is_blank(question->status))
		return nk_fail(
			programmer->context, NORKIT_ERR_NO_CHIP,
			"no configured chip answers: the data line reads all %02X; check the port and the supply",
			id[0]);
	note_id(&programmer->probe, NK_ID_JEDEC, id, has_id(&question->jedec) ? NK_JEDEC_ID_BYTES : 0);
	return nk_fail(programmer->context, NORKIT_ERR_UNKNOWN_CHIP, "the chip with the ID %02X %02X %02X is not %s",
		       id[0], id[1], id[2], name ? name : "in the configuration");
}

static bool is_called(const struct norkit_chip *chip, const char *name)
{
	return !name || nk_compare_names(chip->name, name) == 0;
}

int nk_identify_chosen(struct norkit_programmer *programmer, const struct norkit_chip *chips, const char *name,
		       size_t *index)
{
	struct question question = { .programmer = programmer };
	int err = wake_and_ask(&question);
	const struct norkit_chip *best = NULL;
	bool has_name = !name;
	bool is_shared = false;
	for (const struct norkit_chip *chip = chips; !err && chip != chips + NK_CHOSEN_COUNT; chip++) {
		if (!is_called(chip, name))
			continue;
		has_name = true;
		bool fits = has_id_of(&question.jedec, chip);
		if (nk_chip_is(chip, .id_method != NK_ID_JEDEC))
			err = try_older(&question, chip, name, &fits);
		/* The definition that knows more of the ID is the better one. */
		if (!fits || (best && chip->id_length < best->id_length))
			continue;
		/* After the named chips comes what those with one ID have in common, if that is enough to go by. */
		is_shared = best && chip->id_length == best->id_length && chip - chips < NK_NAMED_COUNT;
		best = chip;
		*index = (size_t)(chip - chips);
	}
	if (err)
		return err;
	if (!has_name)
		return nk_fail(programmer->context, NORKIT_ERR_NOT_FOUND, "no configured chip is called %s", name);
	if (!best)
		return fail_unknown(&question, name);
	if (is_shared || (!name && nk_chip_is(best, .id_method == NK_ID_NONE)))
		return nk_fail(programmer->context, NORKIT_ERR_AMBIGUOUS,
			       "no ID tells whether the chip is %s, so it must be named", best->name);
	note_id(&programmer->probe, best->id_method, best->id, best->id_length);
	return NORKIT_OK;
}
