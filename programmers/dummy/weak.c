/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "programmers/dummy/weak.h"

#include <string.h>

#include "programmers/dummy/model.h"

static void append(struct nk_sim_weak *weak, uint64_t start, uint64_t end)
{
	if (start >= end)
		return;
	if (weak->count == NK_SIM_WEAK_MAX)
		memmove(weak->ranges, weak->ranges + 1, --weak->count * sizeof(weak->ranges[0]));
	weak->ranges[weak->count++] = (struct norkit_range){ start, end - start };
}

void nk_sim_weak_add(struct nk_sim_weak *weak, struct norkit_range range)
{
	nk_sim_weak_remove(weak, range);
	append(weak, range.start, range.start + range.length);
}

void nk_sim_weak_remove(struct nk_sim_weak *weak, struct norkit_range range)
{
	if (!weak->count)
		return;
	struct nk_sim_weak before = *weak;
	weak->count = 0;
	for (const struct norkit_range *old = before.ranges; old < before.ranges + before.count; old++) {
		uint64_t end = old->start + old->length;
		append(weak, old->start, nk_min(end, range.start));
		append(weak, nk_max(old->start, range.start + range.length), end);
	}
}

bool nk_sim_is_weak(const struct norkit_simulator *sim, uint64_t start, uint64_t length)
{
	for (const struct norkit_range *weak = sim->weak.ranges; weak < sim->weak.ranges + sim->weak.count; weak++) {
		if (nk_max(start, weak->start) < nk_min(start + length, weak->start + weak->length))
			return true;
	}
	return false;
}
