/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Faults that pick one command: a garbled one, a dropout from it, a misread answer. */
#include "programmers/dummy/model.h"

/* Whether this is the command to hit. Unless the glitch names an opcode, those count that are @wanted. */
static bool comes_due(struct nk_sim_glitch *glitch, int opcode, bool wanted)
{
	if (glitch->has_opcode)
		wanted = opcode == glitch->opcode;
	return wanted && glitch->countdown && !--glitch->countdown;
}

void nk_sim_count_dropout(struct nk_sim_faults *faults, int opcode, bool writes)
{
	if (comes_due(&faults->glitches[NK_SIM_DROPOUT], opcode, writes || faults->counts_commands))
		faults->dropout_left = faults->dropout_length;
}

void nk_sim_end_command(struct nk_sim_faults *faults)
{
	if (faults->dropout_left)
		faults->dropout_left--;
}

static unsigned random_phase(struct nk_sim_faults *faults, unsigned phases)
{
	for (uint64_t skip = nk_sim_random(&faults->random) % __builtin_popcount(phases); skip; skip--)
		phases &= phases - 1;
	return phases & -phases;
}

/* Bits are numbered through the opcode, the address and the data. */
static struct nk_sim_flip find_bit(uint64_t bit, unsigned phases, unsigned address_bits)
{
	unsigned opcode_bits = phases & NK_SIM_OPCODE ? 8 : 0;
	if (!(phases & NK_SIM_DATA))
		bit %= nk_max(opcode_bits + address_bits, 1);
	if (bit < opcode_bits)
		return (struct nk_sim_flip){ NK_SIM_OPCODE, bit };
	if (bit < opcode_bits + address_bits)
		return (struct nk_sim_flip){ NK_SIM_ADDRESS, bit - opcode_bits };
	return (struct nk_sim_flip){ NK_SIM_DATA, bit - opcode_bits - address_bits };
}

struct nk_sim_flip nk_sim_count_garble(struct nk_sim_faults *faults, int opcode, bool writes, unsigned phases,
				       unsigned address_bits)
{
	struct nk_sim_glitch *glitch = &faults->glitches[NK_SIM_GARBLE];
	if (faults->garble_phase)
		phases &= faults->garble_phase;
	if (!phases || !comes_due(glitch, opcode, writes || faults->counts_commands))
		return (struct nk_sim_flip){ 0 };
	uint64_t bit = glitch->bit;
	if (!glitch->has_bit) {
		phases = random_phase(faults, phases);
		bit = nk_sim_random(&faults->random);
	}
	return find_bit(bit, phases, phases & NK_SIM_ADDRESS ? address_bits : 0);
}

struct nk_sim_flip nk_sim_count_misread(struct nk_sim_faults *faults, int opcode, size_t length)
{
	struct nk_sim_glitch *glitch = &faults->glitches[NK_SIM_MISREAD];
	if (!length || !comes_due(glitch, opcode, true))
		return (struct nk_sim_flip){ 0 };
	if (glitch->has_bit)
		return (struct nk_sim_flip){ NK_SIM_DATA, glitch->bit };
	return (struct nk_sim_flip){ NK_SIM_DATA, nk_sim_random(&faults->random) % (8 * length) };
}

void nk_sim_flip_bit(uint8_t *bytes, size_t length, uint64_t bit)
{
	if (length)
		bytes[bit / 8 % length] ^= 1U << bit % 8;
}
