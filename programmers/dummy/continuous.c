/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Continuous-read mode, as a host with one data line sees it: the chip takes no opcode, and the first clocks carry
 * an address. The lines that the host does not drive are pulled up, and while it reads it sends zeros.
 */
#include "programmers/dummy/nor.h"

#define QUAD_DUMMY_CLOCKS 4
#define MODE_MASK 0x30
#define MODE_STAY 0x20

/* Returns the level of IO1. */
static unsigned clock_once(struct norkit_simulator *sim, unsigned io0)
{
	struct nk_sim_frame *frame = &sim->frame;
	unsigned lanes = sim->live.continuous_lanes == 4 ? 4 : 2;
	unsigned lines = ((1U << lanes) - 2) | io0;
	uint64_t address_clocks = (sim->live.four_byte ? 32 : 24) / lanes;
	uint64_t mode_end = address_clocks + 8 / lanes;
	uint64_t data_start = mode_end + (lanes == 4 ? QUAD_DUMMY_CLOCKS : 0);
	uint64_t clock = frame->data_count++;
	if (clock < address_clocks)
		frame->address = frame->address << lanes | lines;
	else if (clock < mode_end)
		frame->mode_bits = (uint8_t)(frame->mode_bits << lanes | lines);
	if (clock + 1 == mode_end)
		frame->ends_continuous_read = (frame->mode_bits & MODE_MASK) != MODE_STAY;
	if (clock < data_start)
		return 1;
	uint64_t bit = (clock - data_start) * lanes;
	uint8_t byte = nk_sim_array(sim)[(frame->address + bit / 8) % sim->size];
	return byte >> (8 - lanes - bit % 8 + 1) & 1;
}

void nk_sim_continue_read(struct norkit_simulator *sim, const uint8_t *out, uint8_t *in, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		unsigned answer = 0;
		for (unsigned bit = 8; bit-- > 0;)
			answer = answer << 1 | clock_once(sim, out ? out[i] >> bit & 1 : 0);
		if (in)
			in[i] = (uint8_t)answer;
	}
	nk_sim_clock_bytes(sim, length);
}
