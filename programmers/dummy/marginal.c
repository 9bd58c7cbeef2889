/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads that go wrong in the same way each time: a link that is too slow for its clock, or another latency. */
#include "programmers/dummy/model.h"

/* The array's bits come @clocks late, and the lines are high until then. */
static void delay_bits(struct nk_sim_frame *frame, unsigned clocks, uint8_t *in, size_t length)
{
	unsigned bits = clocks * frame->lanes;
	for (size_t i = 0; i < length; i++) {
		frame->late_zeros = frame->late_zeros << 8 | (uint8_t)~in[i];
		in[i] = (uint8_t) ~(frame->late_zeros >> bits);
	}
}

void nk_sim_spoil_read(struct norkit_simulator *sim, uint8_t *in, size_t length)
{
	struct nk_sim_frame *frame = &sim->frame;
	const struct nk_sim_faults *faults = &sim->faults;
	if (faults->late_id && frame->command->rules & NK_SIM_GIVES_ID && sim->link.clock_hz > faults->clean_hz)
		delay_bits(frame, 1, in, length);
	if (!(frame->command->rules & NK_SIM_GIVES_ARRAY))
		return;
	if (faults->extra_latency && frame->command->dummy)
		delay_bits(frame, faults->extra_latency, in, length);
	for (size_t i = 0; faults->skew_every && sim->link.clock_hz > faults->clean_hz && i < length; i++) {
		uint64_t address = frame->address + frame->data_count - length + i;
		uint64_t chance = nk_sim_random(&address);
		if (chance / 8 % faults->skew_every == 0)
			in[i] ^= 1U << chance % 8;
	}
}
