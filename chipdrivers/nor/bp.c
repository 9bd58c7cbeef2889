/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The protection scheme of block-protect bits. Its settings are SR1, SR2, SR3, the configuration and
 * the security register, each with only its protection bits; the maps of its block locks follow.
 */
#include "chipdrivers/nor/bp.h"

#include <string.h>

#include "chipdrivers/nor/block_locks.h"
#include "chipdrivers/nor/nor.h"

#if NK_WITH_NOR && NK_WITH_PROTECTION

#define REGISTER_BYTES 5
#define MAP(settings) ((settings)->bytes + REGISTER_BYTES)

_Static_assert(REGISTER_BYTES == NK_REG_COUNT - NK_REG_SR1, "recovery files hold this layout");

static struct nk_registers registers_of(const struct nk_settings *settings)
{
	struct nk_registers registers = { 0 };
	memcpy(&registers.value[NK_REG_SR1], settings->bytes, REGISTER_BYTES);
	return registers;
}

static void put_registers(struct nk_settings *settings, const struct nk_registers *registers)
{
	memcpy(settings->bytes, &registers->value[NK_REG_SR1], REGISTER_BYTES);
}

/* Whether block locks replace the BP bits. */
static bool uses_locks(const struct norkit_chip *chip, const struct nk_settings *settings)
{
	struct nk_registers registers = registers_of(settings);
	return NK_ANY_CHIP(.wps.reg != NK_REG_NONE) && nk_bit_get(&registers, chip->wps);
}

static size_t full_length(const struct norkit_chip *chip)
{
	return REGISTER_BYTES + NK_LOCK_MAPS * nk_lock_map_size(chip);
}

static size_t max_length(const struct norkit_chip *chip)
{
	return chip->wps.reg != NK_REG_NONE || nk_has_sector_locks(chip) ? full_length(chip) : REGISTER_BYTES;
}

static bool has_maps(const struct norkit_chip *chip, const struct nk_settings *settings)
{
	return (uses_locks(chip, settings) || nk_has_sector_locks(chip)) && full_length(chip) <= NK_SETTINGS_MAX;
}

/* Zeros at the end are left out, so that settings without such locks are what norkit 0.1.0 stored. */
static void trim(const struct norkit_chip *chip, struct nk_settings *settings)
{
	size_t least = REGISTER_BYTES + (uses_locks(chip, settings) ? nk_lock_map_size(chip) : 0);
	settings->length = full_length(chip);
	while (settings->length > least && !settings->bytes[settings->length - 1])
		settings->length--;
}

/* The bits that select the range and the mode. */
static struct nk_registers protection_mask(const struct norkit_chip *chip)
{
	struct nk_registers mask = { 0 };
	struct nk_named_bit bits[NK_RANGE_BITS_MAX];
	for (size_t i = nk_bp_range_bits(chip, bits); i-- > 0;)
		nk_bit_put(&mask, bits[i].bit, true);
	nk_bit_put(&mask, nk_bp_srp(chip), true);
	nk_bit_put(&mask, chip->srl, true);
	return mask;
}

static int load(struct norkit_flash *flash, struct nk_settings *settings)
{
	const struct norkit_chip *chip = &flash->chip;
	struct nk_registers mask = protection_mask(chip), registers;
	nk_bit_put(&mask, chip->wps, true);
	int err = nk_nor_read_registers_once(flash, nk_registers_in_use(&mask), &registers);
	if (err)
		return err;
	for (size_t reg = NK_REG_SR2; reg < NK_REG_COUNT; reg++)
		if (registers.value[reg] == NK_REGISTER_ABSENT && (reg == NK_REG_SR2 || reg == chip->wps.reg))
			registers.value[reg] = 0;
	for (size_t reg = 0; reg < NK_REG_COUNT; reg++)
		registers.value[reg] &= mask.value[reg];
	memset(settings, 0, sizeof(*settings));
	settings->length = REGISTER_BYTES;
	put_registers(settings, &registers);
	if (has_maps(chip, settings)) {
		err = nk_block_locks_load(flash, MAP(settings));
		trim(chip, settings);
	} else if (uses_locks(chip, settings)) {
		err = nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has too many block locks", chip->name);
	}
	return err;
}

static int store(struct norkit_flash *flash, const struct nk_settings *now, const struct nk_settings *wanted,
		 enum nk_persistence persistence)
{
	const struct norkit_chip *chip = &flash->chip;
	int err = NORKIT_OK;
	if (has_maps(chip, now) && has_maps(chip, wanted))
		err = nk_block_locks_store(flash, MAP(now), MAP(wanted));
	/* Setting block locks is no reason to write the status. */
	bool same_bits = memcmp(now->bytes, wanted->bytes, REGISTER_BYTES) == 0;
	if (err || (same_bits && (uses_locks(chip, wanted) || persistence != NK_STORE_LASTING)))
		return err;
	struct nk_registers mask = protection_mask(chip), registers = registers_of(wanted);
	return nk_nor_write_registers(flash, &mask, &registers, persistence);
}

static enum norkit_wp_mode mode_of(const struct norkit_chip *chip, const struct nk_registers *registers)
{
	bool srp = nk_bit_get(registers, nk_bp_srp(chip));
	if (nk_bit_get(registers, chip->srl))
		return srp ? NORKIT_WP_PERMANENT : NORKIT_WP_POWER_CYCLE;
	return srp ? NORKIT_WP_HARDWARE : NORKIT_WP_DISABLED;
}

static void append(char *reason, const char *words)
{
	size_t used = strlen(reason);
	size_t length = nk_min(strlen(words), NK_REASON_MAX - 1 - used);
	memcpy(reason + used, words, length);
	reason[used + length] = '\0';
}

/* @reason is empty, and has room for NK_REASON_MAX bytes. */
static void name_bits(const struct norkit_chip *chip, const struct nk_registers *registers, char *reason)
{
	struct nk_named_bit bits[NK_RANGE_BITS_MAX + 2];
	size_t count = nk_bp_range_bits(chip, bits);
	bits[count++] = (struct nk_named_bit){ .bit = nk_bp_srp(chip), .name = "SRP" };
	bits[count++] = (struct nk_named_bit){ .bit = chip->srl, .name = "SRL" };

	append(reason, "the status bits");
	for (size_t i = 0; i < count; i++) {
		if (nk_bit_get(registers, bits[i].bit)) {
			append(reason, " ");
			append(reason, bits[i].name);
		}
	}
	if (chip->formula == NK_BP_UNKNOWN)
		append(reason, " (possibly in part only: their range is unknown)");
}

static void describe(const struct norkit_flash *flash, const struct nk_settings *settings,
		     struct nk_description *description)
{
	const struct norkit_chip *chip = &flash->chip;
	struct nk_registers registers = registers_of(settings);
	description->mode = mode_of(chip, &registers);
	description->is_volatile = uses_locks(chip, settings) || nk_nor_status_is_volatile(chip);
	struct nk_protected_run run;
	for (size_t unit = 0; has_maps(chip, settings) && nk_block_locks_next(chip, MAP(settings), &unit, &run);)
		description->add(description, &run);
	if (uses_locks(chip, settings))
		return;

	enum norkit_holder holder = NORKIT_HELD_BY_SOFTWARE;
	if (description->mode == NORKIT_WP_POWER_CYCLE)
		holder = NORKIT_HELD_UNTIL_POWER_OFF;
	if (description->mode == NORKIT_WP_PERMANENT)
		holder = NORKIT_HELD_FOR_GOOD;
	struct norkit_range range = nk_bp_decode(chip, &registers);
	char reason[NK_WITH_MESSAGES ? NK_REASON_MAX : 1] = "";
	if (NK_WITH_MESSAGES)
		name_bits(chip, &registers, reason);
	if (range.length)
		nk_describe_run(description, range, holder, reason);
}

static void lift(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *needed)
{
	const struct norkit_chip *chip = &flash->chip;
	if (has_maps(chip, settings)) {
		nk_block_locks_lift(chip, MAP(settings), needed);
		trim(chip, settings);
	}
	if (uses_locks(chip, settings))
		return;
	struct nk_registers registers = registers_of(settings), variant;
	struct norkit_range now = nk_bp_decode(chip, &registers);
	if (!now.length || !nk_ranges_overlap(needed, now.start, now.length))
		return;

	/* The first variant protects nothing, with all bits clear: only that lets every chip be erased whole. */
	uint64_t most = 0;
	for (size_t i = 0; nk_bp_variant(chip, &registers, false, i, &variant); i++) {
		struct norkit_range range = nk_bp_decode(chip, &variant);
		if (i == 0 || (range.length > most && range.start >= now.start && nk_end(&range) <= nk_end(&now) &&
			       !nk_ranges_overlap(needed, range.start, range.length))) {
			most = i ? range.length : 0;
			put_registers(settings, &variant);
		}
	}
}

static bool selects(const struct norkit_chip *chip, const struct nk_registers *registers,
		    const struct nk_ranges *ranges)
{
	struct norkit_range range = nk_bp_decode(chip, registers);
	if (!range.length)
		return ranges->count == 0;
	return chip->formula != NK_BP_UNKNOWN && ranges->count == 1 && ranges->items[0].start == range.start &&
	       ranges->items[0].length == range.length;
}

static bool find_variant(const struct norkit_chip *chip, const struct nk_registers *registers, bool with_one_time,
			 const struct nk_ranges *ranges, struct nk_registers *variant)
{
	for (size_t i = 0; nk_bp_variant(chip, registers, with_one_time, i, variant); i++)
		if (selects(chip, variant, ranges))
			return true;
	return false;
}

static int set_bits(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *ranges,
		    unsigned flags)
{
	const struct norkit_chip *chip = &flash->chip;
	if (chip->formula == NK_BP_UNKNOWN && ranges->count)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED,
			       "the ranges that the block-protect bits of %s select are not known, so its protection "
			       "can only be removed",
			       chip->name);

	if (chip->cmp.reg == NK_REG_SR2 && !nk_nor_can_send(flash, NK_OP_READ_SR2, 1))
		nk_log(flash->context, NORKIT_LOG_WARNING,
		       "Warning: the programmer cannot read the chip's CMP bit. If that is set, the range is inverted.");

	struct nk_registers registers = registers_of(settings), variant;
	if (selects(chip, &registers, ranges))
		return NORKIT_OK;
	if (!find_variant(chip, &registers, false, ranges, &variant)) {
		if (!find_variant(chip, &registers, true, ranges, &variant))
			return NORKIT_ERR_RANGE;
		if (!(flags & NORKIT_PERMANENT) || flags & NORKIT_TEMPORARY)
			return nk_fail(flash->context, NORKIT_ERR_PERMANENT,
				       "this would set a one-time bit of %s, after which it can never again protect a "
				       "range at its other end",
				       chip->name);
	}
	put_registers(settings, &variant);
	return NORKIT_OK;
}

/* Fail if a lock that cannot be opened lies outside @ranges. Otherwise add to @rest what no lock covers of them. */
static int check_locks(const struct norkit_flash *flash, const struct nk_settings *settings,
		       const struct nk_ranges *ranges, struct nk_ranges *rest)
{
	struct nk_protected_run run;
	uint64_t open = 0;
	for (size_t unit = 0; nk_block_locks_next(&flash->chip, MAP(settings), &unit, &run);) {
		if (nk_run_is_locked(&run) && !nk_ranges_contain(ranges, run.range.start, run.range.length))
			return nk_fail_at(flash->context, NORKIT_ERR_PROTECTED, run.range.start,
					  NK_RANGE_FORMAT " stays protected by %s",
					  NK_RANGE_ARGS(run.range.start, run.range.length), run.reason);
		nk_ranges_add_within(rest, ranges, (struct norkit_range){ open, run.range.start - open });
		open = nk_end(&run.range);
	}
	nk_ranges_add_within(rest, ranges, (struct norkit_range){ open, flash->chip.size - open });
	return NORKIT_OK;
}

/* Sector locks end at power-off, so none is set. Those within @ranges stay, and the BP bits protect the rest. */
static int set_ranges(const struct norkit_flash *flash, struct nk_settings *settings, const struct nk_ranges *ranges,
		      unsigned flags)
{
	const struct norkit_chip *chip = &flash->chip;
	if (!has_maps(chip, settings))
		return set_bits(flash, settings, ranges, flags);

	/* The BP bits select one range, so any beyond a second may be dropped: the rest is refused either way. */
	struct norkit_range room[2];
	struct nk_ranges rest = nk_ranges_fixed(room, NK_COUNT(room));
	nk_block_locks_keep_only(chip, MAP(settings), ranges);
	trim(chip, settings);
	int err = check_locks(flash, settings, ranges, &rest);
	if (err)
		return err;
	if (uses_locks(chip, settings)) {
		struct nk_blocks units = nk_block_lock_units(chip);
		return nk_map_set(&units, MAP(settings), ranges);
	}
	err = set_bits(flash, settings, ranges, flags);
	if (err == NORKIT_ERR_RANGE || err == NORKIT_ERR_UNSUPPORTED)
		err = set_bits(flash, settings, &rest, flags);
	return err;
}

static int set_mode(const struct norkit_flash *flash, struct nk_settings *settings, enum norkit_wp_mode mode)
{
	const struct norkit_chip *chip = &flash->chip;
	struct nk_registers registers = registers_of(settings);
	nk_bit_put(&registers, nk_bp_srp(chip), mode == NORKIT_WP_HARDWARE || mode == NORKIT_WP_PERMANENT);
	nk_bit_put(&registers, chip->srl, mode == NORKIT_WP_POWER_CYCLE || mode == NORKIT_WP_PERMANENT);
	if (mode_of(chip, &registers) != mode)
		return nk_fail(flash->context, NORKIT_ERR_UNSUPPORTED, "%s has no known %s bit, which that mode needs",
			       chip->name, mode == NORKIT_WP_HARDWARE ? "SRP" : "SRL");
	put_registers(settings, &registers);
	return NORKIT_OK;
}

static bool sectors(const struct norkit_flash *flash, const struct nk_settings *settings, struct nk_blocks *units)
{
	if (uses_locks(&flash->chip, settings))
		*units = nk_block_lock_units(&flash->chip);
	return uses_locks(&flash->chip, settings);
}

static bool is_stored_in_steps(const struct norkit_flash *flash, const struct nk_settings *settings)
{
	(void)flash;
	return settings->length > REGISTER_BYTES;
}

static bool range_at(const struct norkit_flash *flash, const struct nk_settings *settings, size_t index,
		     struct norkit_range *range)
{
	struct nk_registers registers = registers_of(settings), variant;
	if (!nk_bp_variant(&flash->chip, &registers, true, index, &variant))
		return false;
	*range = nk_bp_decode(&flash->chip, &variant);
	return true;
}

const struct nk_protection_scheme nk_bp_scheme = {
	.name = NK_IF(NK_HOST, "bp"),
	.needs_only_status = true,
	.max_length = NK_IF(NK_HOST, max_length),
	.load = load,
	.store = store,
	.describe = describe,
	.lift = NK_IF(NK_HOST, lift),
	.set_ranges = set_ranges,
	.set_mode = set_mode,
	.sectors = NK_IF(NK_HOST, sectors),
	.is_stored_in_steps = NK_IF(NK_HOST, is_stored_in_steps),
	.range_at = NK_IF(NK_HOST, range_at),
};

#endif
