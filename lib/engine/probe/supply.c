/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/engine/probe/supply.h"

#include <string.h>

#define LOW_VOLTAGE_MAX_MV 2100

bool nk_is_low_voltage(const struct norkit_chip *chip)
{
	return chip->max_mv && chip->max_mv <= LOW_VOLTAGE_MAX_MV;
}

bool nk_takes_supply(const struct norkit_chip *chip, uint32_t mv)
{
	return mv >= chip->min_mv && mv <= chip->max_mv;
}

/* A candidate of the latest probe that needs more than @chip, which stands for them all, can bear. */
static const struct norkit_chip *higher_candidate(const struct norkit_programmer *programmer,
						  const struct norkit_chip *chip)
{
	const struct nk_probe_result *probe = &programmer->probe;
	for (size_t i = 0; i < probe->candidate_count; i++)
		if (chip->max_mv && probe->candidates[i]->min_mv > chip->max_mv)
			return probe->candidates[i];
	return NULL;
}

void nk_warn_of_supply(struct norkit_programmer *programmer, const struct norkit_chip *chip)
{
	uint32_t supply_mv = programmer->limits.supply_mv;
	if (!supply_mv || !chip->max_mv || nk_takes_supply(chip, supply_mv))
		return;
	const struct norkit_chip *higher = higher_candidate(programmer, chip);
	if (higher && nk_takes_supply(higher, supply_mv))
		nk_probe_warn(programmer,
			      "%s works at %g V. That suits %s, but can destroy the %g to %g V part with the same ID; "
			      "check the chip's marking.",
			      programmer->backend->name, supply_mv / 1000.0, higher->name, chip->min_mv / 1000.0,
			      chip->max_mv / 1000.0);
	else
		nk_probe_warn(programmer,
			      "%s takes %g to %g V, but %s works at %g V. Without a level shifter that can %s.",
			      chip->name, chip->min_mv / 1000.0, chip->max_mv / 1000.0, programmer->backend->name,
			      supply_mv / 1000.0, supply_mv > chip->max_mv ? "destroy the chip" : "corrupt its data");
}

int nk_explain_supply(const struct norkit_programmer *programmer, const struct norkit_chip *chip, int error)
{
	struct norkit_context *context = programmer->context;
	uint32_t supply_mv = programmer->limits.supply_mv;
	bool could_be_supply = error == NORKIT_ERR_CONTACT || error == NORKIT_ERR_NO_CHIP ||
			       error == NORKIT_ERR_TIMEOUT || error == NORKIT_ERR_CHIP || error == NORKIT_ERR_VERIFY;
	/* A chip that is soldered to its controller has the supply that the board's maker chose. */
	if (!could_be_supply || programmer->limits.abilities & NORKIT_SOLID_CONTACT || !nk_is_low_voltage(chip) ||
	    nk_takes_supply(chip, supply_mv) || strstr(context->failure.message, "1.8 V part"))
		return error;

	if (higher_candidate(programmer, chip))
		nk_explain(context, "; the chip's ID also fits a 1.8 V part");
	else
		nk_explain(context, "; %s is a 1.8 V part", chip->name);
	if (supply_mv)
		nk_explain(context, ", and %s works at %g V unless it has a level shifter", programmer->backend->name,
			   supply_mv / 1000.0);
	else
		nk_explain(context, ", so check the programmer's voltage");
	return error;
}
