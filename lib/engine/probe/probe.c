/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From what the chip answers to the definition that it is driven by. */
#include <string.h>

#include <norkit/chip.h>

#include "chipdrivers/db/rules.h"
#include "lib/core/flags.h"
#include "lib/core/flash.h"
#include "lib/core/util.h"
#include "lib/db/candidates.h"
#include "lib/db/names.h"
#include "lib/db/scanner.h"
#include "lib/engine/probe/crosscheck.h"
#include "lib/engine/probe/merge.h"
#include "lib/engine/probe/short_write.h"
#include "lib/engine/probe/supply.h"

#define SIGNED_EEPROM_MIN (64 * NK_KIB)

struct search {
	struct norkit_programmer *programmer;
	struct norkit_context *context;
	struct nk_chip_database *database;
	int load_error;
	struct nk_probe_result *probe;

	const char *name;
	const struct norkit_chip *named;
	bool force;
	bool sfdp_only;
	struct nk_identification answer;
	struct nk_sfdp sfdp;

	struct norkit_chip chip;
	char merged_name[NK_CHIP_NAME_MAX + 1];
	char id_text[NK_ID_TEXT_MAX];
};

static bool is_known(void *user, const struct nk_id *id)
{
	struct search *search = user;
	if (!search->load_error)
		search->load_error = nk_chip_database_for(search->context, id, &search->database);
	return !search->load_error && nk_id_is_known(search->database, id);
}

/* Scripts look for this line of flashrom's. */
static void log_id(const struct search *search)
{
	const struct nk_probe_result *probe = search->probe;
	size_t length = nk_min(probe->id_length, NK_JEDEC_ID_BYTES);
	size_t maker_bytes = probe->id[0] == NK_ID_CONTINUATION && length > 2 ? 2 : 1;
	unsigned maker = 0;
	unsigned device = 0;
	for (size_t i = 0; i < length; i++) {
		unsigned *part = i < maker_bytes ? &maker : &device;
		*part = *part << 8 | probe->id[i];
	}
	if (length)
		nk_log(search->context, NORKIT_LOG_VERBOSE, "The chip's ID is %s: id1 0x%02x, id2 0x%02x",
		       search->id_text, maker, device);
}

static int identify(struct search *search)
{
	struct nk_identification *answer = &search->answer;
	enum nk_id_method expected = search->named ? search->named->id_method : NK_ID_JEDEC;
	*answer = (struct nk_identification){ .is_known = is_known, .user = search, .expected = expected };
	int err = nk_identify(search->programmer, answer);
	if (!err)
		err = search->load_error;
	if (!err)
		err = nk_chip_database_for(search->context, &answer->id, &search->database);
	if (err)
		return err;
	nk_find_candidates(search->database, &answer->id, search->name, search->probe);

	/* Many chips give these two kinds of ID as well as a better one. */
	if (!search->probe->candidate_count && answer->id.length &&
	    (expected == NK_ID_REMS || expected == NK_ID_RES2)) {
		struct nk_id other;
		struct nk_probe_result by_other;
		err = nk_read_id(search->programmer, expected, &other);
		nk_find_candidates(search->database, &other, search->name, &by_other);
		if (!err && other.length && by_other.candidate_count)
			nk_find_candidates(search->database, &other, search->name, search->probe);
	}
	if (!answer->id.length && !answer->has_status)
		search->probe->candidate_count = 0;
	search->probe->latch_follows = answer->latch_follows;
	nk_id_text(search->probe->id, search->probe->id_length, search->id_text);
	log_id(search);
	return err;
}

static int fail_without_id(const struct search *search)
{
	const struct nk_identification *answer = &search->answer;
	if (search->programmer->why_no_chip)
		return nk_fail(search->context, NORKIT_ERR_NO_CHIP, "%s", search->programmer->why_no_chip);
	if (!answer->can_ask) {
		nk_set_failure(search->context, "no chip answers, and the programmer cannot send the JEDEC ID command, "
						"so the chip must be named and forced");
		nk_suggest(search->context, NORKIT_REMEDY_NAME_CHIP | NORKIT_REMEDY_FORCE);
		return NORKIT_ERR_NO_CHIP;
	}
	if (answer->has_status) {
		nk_set_failure(search->context, "a chip answers but has no ID, like most EEPROMs, so it must be named");
		nk_suggest(search->context, NORKIT_REMEDY_NAME_CHIP);
		return NORKIT_ERR_UNKNOWN_CHIP;
	}
	return nk_fail(search->context, NORKIT_ERR_NO_CHIP,
		       "no chip answers: the data line reads all %02X; check the wiring, the clip's position and "
		       "contact, and the chip's supply",
		       answer->idle_level);
}

static int take_named_anyway(struct search *search)
{
	char expected[NK_ID_TEXT_MAX];
	const struct norkit_chip *named = search->named;
	nk_id_text(named->id, named->id_length, expected);
	if (search->force) {
		nk_log(search->context, NORKIT_LOG_WARNING,
		       "Warning: the ID of %s is %s, but this chip gives %s; going on as forced.", named->name,
		       expected, search->id_text);
		search->chip = *named;
		return NORKIT_OK;
	}
	if (!search->answer.id.length && !search->answer.has_status)
		return fail_without_id(search);

	struct nk_probe_result others;
	nk_find_candidates(search->database, &search->answer.id, NULL, &others);
	nk_set_failure(search->context, "expected %s, whose ID is %s, but the chip gives %s", named->name, expected,
		       search->id_text);
	if (others.candidate_count) {
		nk_explain(search->context, ", the ID of %s", others.candidates[0]->name);
		nk_suggest(search->context, NORKIT_REMEDY_OMIT_NAME);
	}
	/* Forcing a chip to pass for one of another size would halve a dump, or wrap a write. */
	if (!others.candidate_count || others.candidates[0]->size == named->size)
		nk_suggest(search->context, NORKIT_REMEDY_FORCE);
	return NORKIT_ERR_UNKNOWN_CHIP;
}

static void take_id(struct search *search)
{
	search->chip.id_method = search->probe->method;
	search->chip.id_length = (uint8_t)search->probe->id_length;
	memcpy(search->chip.id, search->probe->id, sizeof(search->chip.id));
}

static int take_sfdp(struct search *search)
{
	const struct nk_identification *answer = &search->answer;
	if (!answer->id.length && !answer->has_status && answer->can_ask)
		return fail_without_id(search);
	int err = nk_sfdp_read(search->programmer, &search->sfdp);
	if (err)
		return err;
	if (search->sfdp.is_unstable)
		return nk_fail(search->context, NORKIT_ERR_CONTACT,
			       "the connection to the chip is unstable: its SFDP tables read differently each time; "
			       "check the clip's contact and the wiring");
	if (search->sfdp.flaw[0])
		nk_probe_warn(search->programmer, "the chip's %s.", search->sfdp.flaw);
	if (!search->sfdp.basic.length && !answer->id.length)
		return fail_without_id(search);
	if (!search->sfdp.basic.length && search->sfdp_only)
		return nk_fail(search->context, NORKIT_ERR_UNKNOWN_CHIP, "the chip with the ID %s has no usable SFDP",
			       search->id_text);
	if (!search->sfdp.basic.length)
		return nk_fail(search->context, NORKIT_ERR_UNKNOWN_CHIP,
			       "the ID %s is not in the database, and the chip has no usable SFDP; it can be read with "
			       "a given size, treated as a compatible chip, or described in a definition file",
			       search->id_text);

	err = nk_sfdp_describe(search->programmer, &search->sfdp, &answer->id, &search->chip);
	if (err)
		return err;
	take_id(search);
	nk_chip_default_times(&search->chip);
	const char *fault = nk_chip_fault(&search->chip);
	if (fault)
		return nk_fail(search->context, NORKIT_ERR_UNKNOWN_CHIP, "by its SFDP, the chip with the ID %s %s",
			       search->id_text, fault);
	if (!search->sfdp_only)
		nk_log(search->context, NORKIT_LOG_INFO, "The ID %s is not in the database; going by the chip's SFDP.",
		       search->id_text);
	return NORKIT_OK;
}

static int fail_as_ambiguous(const struct search *search)
{
	const struct nk_probe_result *probe = search->probe;
	nk_set_failure(search->context, "the ID %s fits chips of different size or layout: ", search->id_text);
	for (size_t i = 0; i < probe->candidate_count; i++)
		nk_explain(search->context, "%s%s (%" PRIu64 " bytes)", i ? ", " : "", probe->candidates[i]->name,
			   probe->candidates[i]->size);
	nk_explain(search->context, "; name one of them");
	nk_suggest(search->context, NORKIT_REMEDY_NAME_CHIP);
	return NORKIT_ERR_AMBIGUOUS;
}

static bool has_lost(struct nk_bit common, struct nk_bit own)
{
	return common.reg == NK_REG_NONE && own.reg != NK_REG_NONE;
}

/* Ends the phrase "what they have in common". */
static const char *what_needs_a_name(const struct search *search)
{
	const struct norkit_chip *chip = &search->chip;
	if (chip->write_method == NK_WRITE_NONE)
		return ", which is reading (name one to write)";
	for (size_t i = 0; i < search->probe->candidate_count; i++) {
		const struct norkit_chip *one = search->probe->candidates[i];
		if (chip->formula != one->formula || has_lost(chip->cmp, one->cmp) || has_lost(chip->wps, one->wps) ||
		    has_lost(chip->quad_enable, one->quad_enable))
			return " (name one for all of its protection and settings)";
	}
	return "";
}

static int merge_candidates(struct search *search)
{
	const struct nk_probe_result *probe = search->probe;
	search->chip = *probe->candidates[0];
	if (probe->candidate_count == 1)
		return NORKIT_OK;

	char *name = search->merged_name;
	size_t used = (size_t)snprintf(name, sizeof(search->merged_name), "%s", search->chip.name);
	for (size_t i = 1; i < probe->candidate_count; i++) {
		const struct norkit_chip *other = probe->candidates[i];
		if (!nk_chips_read_alike(&search->chip, other))
			return fail_as_ambiguous(search);
		if (used + 1 + strlen(other->name) <= NK_CHIP_NAME_MAX)
			used += (size_t)snprintf(name + used, sizeof(search->merged_name) - used, "/%s", other->name);
	}
	nk_chips_merge(probe->candidates, probe->candidate_count, &search->chip);
	if (!nk_chip_is_reachable(&search->chip))
		return fail_as_ambiguous(search);
	search->chip.name = name;
	nk_log(search->context, NORKIT_LOG_INFO,
	       "%zu chip definitions share the ID %s; using what they have in common%s.", probe->candidate_count,
	       search->id_text, what_needs_a_name(search));
	return NORKIT_OK;
}

/* flashrom has no GD25Q256C, so its users give that chip the name of a successor, whose TB bit is its QE. */
static int check_generation(const struct search *search, const struct nk_id *id)
{
	if (!search->named || search->force || search->sfdp.basic.length != NK_SFDP_FIRST_WORDS)
		return NORKIT_OK;
	struct nk_probe_result by_id;
	nk_find_candidates(search->database, id, NULL, &by_id);
	nk_narrow_by_sfdp(&by_id, &search->sfdp);
	if (!by_id.candidate_count || !nk_chip_has(by_id.candidates[0], NK_SFDP_1_0) ||
	    nk_chip_has(&search->chip, NK_SFDP_1_0) || nk_name_fit(by_id.candidates[0], search->name))
		return NORKIT_OK;
	return nk_fail(search->context, NORKIT_ERR_UNKNOWN_CHIP,
		       "expected %s, but by the revision of its SFDP the chip is %s, whose status bits differ; "
		       "give that name, or none",
		       search->chip.name, by_id.candidates[0]->name);
}

static int take_candidates(struct search *search)
{
	bool may_have_sfdp = false;
	for (size_t i = 0; i < search->probe->candidate_count; i++)
		may_have_sfdp |= nk_chip_has(search->probe->candidates[i], NK_SFDP);
	int err = may_have_sfdp ? nk_sfdp_read(search->programmer, &search->sfdp) : NORKIT_OK;
	if (err)
		return err;
	/* The definition says all that is needed, so only tables that point at a bad contact are worth a warning. */
	if (search->sfdp.is_unstable)
		nk_probe_warn(search->programmer, "the chip's %s.", search->sfdp.flaw);
	else if (search->sfdp.flaw[0])
		nk_probe_note(search->programmer, "The chip's %s.", search->sfdp.flaw);
	nk_narrow_by_sfdp(search->probe, &search->sfdp);
	err = merge_candidates(search);
	if (!err)
		err = check_generation(search, &search->answer.id);
	if (!err && search->sfdp.basic.length)
		nk_check_against_sfdp(search->programmer, &search->sfdp, &search->chip);
	if (!err)
		nk_check_first_n25q128(search->programmer, &search->answer.id, &search->sfdp, &search->chip);
	return err;
}

/* @fitting are the definitions that search->chip was made of. If there are none, it stands for itself. */
static void judge_short_write(struct search *search, const struct nk_id *id, const struct nk_probe_result *fitting)
{
	struct nk_probe_result *probe = search->probe;
	const struct norkit_chip *itself = &search->chip;
	const char *name = search->named ? search->name : NULL;
	if (fitting->candidate_count)
		search->chip.keeps_sr2 =
			nk_keeps_sr2(fitting->candidates, fitting->candidate_count, name, &search->sfdp);
	else
		search->chip.keeps_sr2 = nk_keeps_sr2(&itself, 1, name, &search->sfdp);
	struct nk_probe_result by_id;
	nk_find_candidates(search->database, id, NULL, &by_id);
	nk_names_that_keep_sr2(&by_id, probe->names_that_keep_sr2, sizeof(probe->names_that_keep_sr2));
}

static int find_chip(struct search *search)
{
	int err = identify(search);
	if (err)
		return err;
	/* A smaller part of that series may take fewer address bytes, and would be written in the wrong places. */
	if (search->answer.has_signature && search->named && search->named->size < SIGNED_EEPROM_MIN && !search->force)
		return nk_fail(search->context, NORKIT_ERR_UNKNOWN_CHIP,
			       "expected %s, but the chip gives the signature 29 of Microchip's EEPROMs from 64 KiB up",
			       search->named->name);
	if (search->probe->candidate_count)
		err = take_candidates(search);
	else
		err = search->named ? take_named_anyway(search) : take_sfdp(search);
	if (!err)
		judge_short_write(search, &search->answer.id, search->probe);
	return err;
}

static int look_up_name(struct search *search)
{
	int err = norkit_chips_find(search->context, search->name, &search->named);
	search->sfdp_only = err == NORKIT_ERR_NOT_FOUND && nk_compare_names(search->name, NK_SFDP_CHIP_NAME) == 0;
	return search->sfdp_only ? NORKIT_OK : err;
}

/* A name cannot change how the programmer drives its chip, but a wrong one must not pass. */
static int check_hidden_name(struct search *search, const struct nk_id *id)
{
	const struct norkit_hidden_chip *hidden = &search->programmer->hidden_chip;
	int err = norkit_chips_find(search->context, search->name, &search->named);
	if (err || search->force)
		return err;
	struct nk_probe_result by_id;
	nk_find_candidates(search->context->chips, id, search->name, &by_id);
	if (id->length ? by_id.candidate_count > 0 : search->named->size == hidden->size)
		return NORKIT_OK;
	nk_set_failure(search->context,
		       "the programmer reports a chip of %" PRIu64 " bytes with the ID %s, which is not %s",
		       hidden->size, search->id_text, search->named->name);
	nk_suggest(search->context, NORKIT_REMEDY_OMIT_NAME);
	return NORKIT_ERR_UNKNOWN_CHIP;
}

/* SFDP tells a hidden chip from the others with its ID, as it does any chip. */
static int narrow_hidden(struct search *search, struct nk_probe_result *by_id)
{
	int err = nk_bus_begin(search->programmer);
	if (err)
		return err;
	err = nk_bus_end(search->programmer, nk_sfdp_read(search->programmer, &search->sfdp));
	if (!err && search->sfdp.basic.length)
		nk_narrow_by_sfdp(by_id, &search->sfdp);
	return err;
}

/* Make search->chip the definition whose protection a hidden chip has. */
static int find_hidden_protection(struct search *search, const struct nk_id *id)
{
	int err = nk_chip_database_for(search->context, id, &search->database);
	if (err)
		return err;
	struct nk_probe_result by_id;
	nk_find_candidates(search->database, id, search->named ? search->name : NULL, &by_id);
	if (search->named && !by_id.candidate_count)
		by_id.candidates[by_id.candidate_count++] = search->named;

	/* Of two chips that appear as one, the ID tells only of the first, so no definition has their size. */
	size_t count = 0;
	for (size_t i = 0; i < by_id.candidate_count; i++)
		if (by_id.candidates[i]->size == search->programmer->hidden_chip.size)
			by_id.candidates[count++] = by_id.candidates[i];
	by_id.candidate_count = count;
	struct norkit_chip *chip = &search->chip;
	if (count) {
		err = narrow_hidden(search, &by_id);
		if (err)
			return err;
		nk_chips_merge(by_id.candidates, by_id.candidate_count, chip);
		err = check_generation(search, id);
		if (err)
			return err;
	}
	const struct nk_protection_scheme *scheme =
		chip->protection ? nk_protection_scheme_find(chip->protection) : NULL;
	if (scheme && scheme->needs_only_status)
		judge_short_write(search, id, &by_id);
	else
		*chip = nk_status_only_chip;
	return NORKIT_OK;
}

static int take_hidden(struct search *search, struct norkit_flash **flash)
{
	const struct norkit_hidden_chip *hidden = &search->programmer->hidden_chip;
	struct nk_id id = { hidden->id_length ? NK_ID_JEDEC : NK_ID_NONE, .length = hidden->id_length };
	memcpy(id.bytes, hidden->id, sizeof(id.bytes));
	search->probe->id_length = hidden->id_length;
	memcpy(search->probe->id, hidden->id, sizeof(search->probe->id));
	nk_id_text(hidden->id, hidden->id_length, search->id_text);
	log_id(search);

	bool is_its_own = !search->name || nk_compare_names(search->name, hidden->name) == 0 ||
			  nk_compare_names(search->name, NK_HIDDEN_CHIP_NAME) == 0;
	int err = is_its_own ? NORKIT_OK : check_hidden_name(search, &id);
	if (!err && hidden->takes_commands)
		err = find_hidden_protection(search, &id);
	return err ? err :
		     nk_flash_new_hidden(search->programmer, hidden->takes_commands ? &search->chip : NULL, flash);
}

/* A 1.8 V part on 3.3 V often gives its ID only now and then, so one good reading is taken as a clue. */
static void find_clue(struct search *search)
{
	struct nk_probe_result *probe = search->probe;
	struct nk_failure failure = search->context->failure;
	for (int i = 0; i < NK_READINGS_MAX && !probe->candidate_count; i++) {
		struct nk_id id;
		struct norkit_spi_op op = nk_id_op(search->programmer, NK_ID_JEDEC, &id);
		if (!op.in_length || nk_bus_run(search->programmer, &op, 1))
			break;
		if (is_known(search, &id))
			nk_find_candidates(search->database, &id, NULL, probe);
	}
	search->context->failure = failure;
}

static void explain_supply(struct search *search, int error)
{
	struct nk_probe_result *probe = search->probe;
	const struct nk_probe_result seen = *probe;
	if (error == NORKIT_ERR_CONTACT && !search->named)
		find_clue(search);
	struct norkit_chip suspect = { 0 };
	if (probe->candidate_count)
		nk_chips_merge(probe->candidates, probe->candidate_count, &suspect);
	else if (search->named)
		suspect = *search->named;
	nk_explain_supply(search->programmer, &suspect, error);
	*probe = seen;
}

static int run_search(struct search *search, int (*find)(struct search *), struct norkit_flash **flash)
{
	struct norkit_programmer *programmer = search->programmer;
	search->context = programmer->context;
	search->probe = &programmer->probe;
	*search->probe = (struct nk_probe_result){ .method = NK_ID_NONE };
	if (programmer->opaque.size)
		return take_hidden(search, flash);

	int err = search->name ? look_up_name(search) : NORKIT_OK;
	if (!err)
		err = nk_bus_begin(programmer);
	if (err)
		return err;
	struct norkit_flash *made = NULL;
	err = find(search);
	if (!err)
		err = nk_flash_new(programmer, &search->chip, &made);
	if (err)
		explain_supply(search, err);
	err = nk_bus_end(programmer, err);
	if (err)
		norkit_flash_free(made);
	else
		*flash = made;
	return err;
}

int norkit_flash_probe(struct norkit_programmer *programmer, const char *name, unsigned flags,
		       struct norkit_flash **flash)
{
	int err = nk_check_flags(programmer->context, flags, NK_COMMON_FLAGS);
	if (err)
		return err;
	struct search search = { .programmer = programmer, .name = name, .force = flags & NORKIT_FORCE };
	return run_search(&search, find_chip, flash);
}

static int assume_chip(struct search *search)
{
	struct norkit_chip *chip = &search->chip;
	int err = identify(search);
	if (err)
		return err;
	if (!search->answer.id.length && !search->answer.has_status && search->answer.can_ask)
		return fail_without_id(search);
	if (!chip->size)
		chip->size = nk_id_implied_size(&search->answer.id);
	if (!chip->size)
		return nk_fail(search->context, NORKIT_ERR_UNKNOWN_CHIP, "the ID %s implies no size; give one",
			       search->id_text);

	chip->vendor = "Unknown";
	chip->name = "unidentified chip";
	chip->write_method = NK_WRITE_NONE;
	take_id(search);
	while (chip->size % chip->page_size)
		chip->page_size /= 2;
	if (!nk_chip_is_reachable(chip)) {
		chip->features |= NK_FEATURE(NK_READ_13);
		nk_log(search->context, NORKIT_LOG_WARNING,
		       "Warning: assuming that the chip has the 4-byte read command 13h; if not, it will read as blank.");
	}
	nk_chip_default_times(chip);
	return NORKIT_OK;
}

int norkit_flash_assume(struct norkit_programmer *programmer, uint64_t size, struct norkit_flash **flash)
{
	if (size > NK_CHIP_SIZE_MAX)
		return nk_fail(programmer->context, NORKIT_ERR_ARGUMENT, "a chip can hold at most 2 GiB");
	struct search search = { .programmer = programmer, .chip = nk_plain_chip };
	search.chip.size = size;
	return run_search(&search, assume_chip, flash);
}

const struct norkit_chip *norkit_probe_candidate(const struct norkit_programmer *programmer, size_t index)
{
	return index < programmer->probe.candidate_count ? programmer->probe.candidates[index] : NULL;
}

const uint8_t *norkit_probe_id(const struct norkit_programmer *programmer, size_t *length)
{
	*length = programmer->probe.id_length;
	return programmer->probe.id;
}
