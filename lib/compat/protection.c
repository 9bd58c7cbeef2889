/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Write protection as one range and a mode. The modes have the same numbers as libnorkit's. */
#include <stdlib.h>

#include "lib/compat/adapter.h"

#define WP(result) FACE_ENUM(WP_##result)

typedef enum FACE(wp_result) wp_result;
typedef enum FACE(wp_mode) wp_mode;

typedef struct FACE(wp_cfg) {
	enum norkit_wp_mode mode;
	struct norkit_range range;
} wp_config;

typedef struct FACE(wp_ranges) {
	struct norkit_range *items;
	size_t count;
} wp_ranges;

wp_result FACE(wp_cfg_new)(wp_config **config)
{
	*config = nk_compat_allocate(sizeof(**config));
	return *config ? WP(OK) : WP(ERR_OTHER);
}

void FACE(wp_cfg_release)(wp_config *config)
{
	free(config);
}

void FACE(wp_set_mode)(wp_config *config, wp_mode mode)
{
	config->mode = (enum norkit_wp_mode)mode;
}

wp_mode FACE(wp_get_mode)(const wp_config *config)
{
	return (wp_mode)config->mode;
}

void FACE(wp_set_range)(wp_config *config, size_t start, size_t length)
{
	config->range = (struct norkit_range){ start, length };
}

void FACE(wp_get_range)(size_t *start, size_t *length, const wp_config *config)
{
	*start = config->range.start;
	*length = config->range.length;
}

/* Join what the chip itself protects. Returns false if that has gaps. */
static bool join_ranges(const struct norkit_protection *protection, struct norkit_range *joined)
{
	struct norkit_range run;
	enum norkit_holder holder;
	const char *reason;
	*joined = (struct norkit_range){ 0, 0 };
	for (size_t i = 0; norkit_protection_range(protection, i, &run, &holder, &reason); i++) {
		uint64_t end = joined->start + joined->length;
		if (holder == NORKIT_HELD_BY_PROGRAMMER)
			continue;
		if (!joined->length)
			*joined = run;
		else if (run.start > end)
			return false;
		else if (run.start + run.length > end)
			joined->length = run.start + run.length - joined->start;
	}
	return true;
}

static wp_result read_failure(int error)
{
	if (error == NORKIT_ERR_UNSUPPORTED)
		return WP(ERR_CHIP_UNSUPPORTED);
	return error == NORKIT_ERR_MEMORY ? WP(ERR_OTHER) : WP(ERR_READ_FAILED);
}

/* With ERR_UNSUPPORTED_STATE the mode is still valid. */
static wp_result read_config(const face_flash *flash, wp_config *config)
{
	if (!nk_compat_has_chip(flash))
		return WP(ERR_OTHER);
	struct norkit_protection *protection;
	int err = nk_compat_check(norkit_protection_read(flash->chip, &protection));
	if (err)
		return read_failure(err);
	config->mode = norkit_protection_mode(protection);
	bool is_one_range = join_ranges(protection, &config->range);
	norkit_protection_free(protection);
	return is_one_range ? WP(OK) : WP(ERR_UNSUPPORTED_STATE);
}

/* A programmer that drives the chip itself has no modes. flashrom reports hardware mode if it protects anything. */
static bool implies_hardware_mode(const face_flash *flash, const wp_config *config)
{
	return norkit_chip_is_hidden(norkit_flash_chip(flash->chip)) && config->range.length;
}

wp_result FACE(wp_read_cfg)(wp_config *config, face_flash *flash)
{
	wp_config found;
	wp_result result = read_config(flash, &found);
	if (result == WP(OK) && implies_hardware_mode(flash, &found))
		found.mode = NORKIT_WP_HARDWARE;
	if (result == WP(OK))
		*config = found;
	else if (result == WP(ERR_UNSUPPORTED_STATE))
		nk_compat_log(FACE_ENUM(MSG_ERROR),
			      "Error: the chip protects several separate ranges; \"norkit wp status\" shows them.\n");
	return result;
}

static wp_result write_failure(int error, wp_result if_impossible)
{
	switch (nk_compat_check(error)) {
	case NORKIT_OK:
		return WP(OK);
	case NORKIT_ERR_ARGUMENT:
	case NORKIT_ERR_RANGE:
	case NORKIT_ERR_UNSUPPORTED:
	case NORKIT_ERR_PERMANENT:
		return if_impossible;
	case NORKIT_ERR_PROTECTED:
		return WP(ERR_VERIFY_FAILED);
	case NORKIT_ERR_MEMORY:
		return WP(ERR_OTHER);
	default:
		return WP(ERR_WRITE_FAILED);
	}
}

/* If the mode keeps the range from changing, disable it first. It is put back if that does not help. */
static wp_result write_range(struct norkit_flash *chip, const wp_config *found, struct norkit_range range,
			     unsigned flags)
{
	int err = norkit_protection_set_ranges(chip, &range, 1, flags);
	if (err != NORKIT_ERR_PROTECTED || found->mode == NORKIT_WP_DISABLED)
		return write_failure(err, WP(ERR_RANGE_UNSUPPORTED));

	wp_result result =
		write_failure(norkit_protection_set_mode(chip, NORKIT_WP_DISABLED, flags), WP(ERR_VERIFY_FAILED));
	if (result != WP(OK))
		return result;
	result = write_failure(norkit_protection_set_ranges(chip, &range, 1, flags), WP(ERR_RANGE_UNSUPPORTED));
	if (result != WP(OK))
		nk_compat_check(norkit_protection_set_mode(chip, found->mode, flags));
	return result;
}

wp_result FACE(wp_write_cfg)(face_flash *flash, const wp_config *config)
{
	wp_config found;
	wp_result reading = read_config(flash, &found);
	if (reading != WP(OK) && reading != WP(ERR_UNSUPPORTED_STATE))
		return reading;

	/* Nothing in these interfaces gives the consent that a permanent lock needs. */
	unsigned flags = flash->flags[NK_COMPAT_LASTING_WP] ? 0 : NORKIT_TEMPORARY;
	bool is_permanent = config->mode == NORKIT_WP_PERMANENT;
	if (is_permanent && found.mode != NORKIT_WP_PERMANENT) {
		nk_compat_log(FACE_ENUM(MSG_ERROR), "Error: only \"norkit wp enable\" can lock a chip for good.\n");
		return WP(ERR_MODE_UNSUPPORTED);
	}

	wp_result result = write_range(flash->chip, &found, config->range, flags);
	if (result != WP(OK) || is_permanent ||
	    (config->mode == NORKIT_WP_HARDWARE && implies_hardware_mode(flash, config)))
		return result;
	result = write_failure(norkit_protection_set_mode(flash->chip, config->mode, flags), WP(ERR_MODE_UNSUPPORTED));
	if (result == WP(ERR_MODE_UNSUPPORTED) && reading == WP(OK) &&
	    write_range(flash->chip, &found, found.range, flags) == WP(OK))
		nk_compat_check(norkit_protection_set_mode(flash->chip, found.mode, flags));
	return result;
}

wp_result FACE(wp_get_available_ranges)(wp_ranges **ranges, face_flash *flash)
{
	wp_config found;
	wp_result reading = read_config(flash, &found);
	if (reading != WP(OK) && reading != WP(ERR_UNSUPPORTED_STATE))
		return reading;
	wp_ranges *made = nk_compat_allocate(sizeof(*made));
	if (!made)
		return WP(ERR_OTHER);
	int err = nk_compat_check(norkit_protection_list(flash->chip, &made->items, &made->count));
	if (err) {
		free(made);
		return err == NORKIT_ERR_UNSUPPORTED ? WP(ERR_RANGE_LIST_UNAVAILABLE) : read_failure(err);
	}
	*ranges = made;
	return WP(OK);
}

size_t FACE(wp_ranges_get_count)(const wp_ranges *ranges)
{
	return ranges->count;
}

wp_result FACE(wp_ranges_get_range)(size_t *start, size_t *length, const wp_ranges *ranges, unsigned int index)
{
	if (index >= ranges->count)
		return WP(ERR_OTHER);
	*start = ranges->items[index].start;
	*length = ranges->items[index].length;
	return WP(OK);
}

void FACE(wp_ranges_release)(wp_ranges *ranges)
{
	if (ranges)
		norkit_free(ranges->items);
	free(ranges);
}
