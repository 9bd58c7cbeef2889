/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The erase of a block, which an earlier host started and then suspended. */
#include "programmers/dummy/nor.h"

/* Where a part shows that, and what resumes it. */
struct habit {
	uint8_t status_opcode, bit, resume_opcode;
};

static struct habit habit_of(const struct norkit_simulator *sim)
{
	const struct norkit_chip *chip = sim->chip;
	if (nk_sim_is_sst26(sim))
		return (struct habit){ 0x05, 2, 0x30 };
	if (nk_sim_has(sim, NK_ERRORS_FLAG_STATUS))
		return (struct habit){ 0x70, 6, 0x7a };
	if (sim->maker == NK_SIM_MACRONIX && !nk_sim_is_early_macronix(sim) && nk_sim_has(sim, NK_SECURITY_REGISTER))
		return (struct habit){ 0x2b, 3, 0x30 };
	if (sim->maker == NK_SIM_SPANSION && chip->id_length == 6 && chip->id[5] >= 0x80)
		return (struct habit){ 0x07, 1, 0x7a };
	bool is_xmc = sim->maker == 0x20;
	if ((sim->maker == NK_SIM_WINBOND || sim->maker == NK_SIM_GIGADEVICE || is_xmc) &&
	    chip->quad_enable.reg == NK_REG_SR2)
		return (struct habit){ 0x35, 7, 0x7a };
	return (struct habit){ 0 };
}

bool nk_sim_nor_can_suspend(const struct norkit_simulator *sim)
{
	return sim->model == &nk_sim_nor && habit_of(sim).status_opcode && sim->chip->eraser_count;
}

uint8_t nk_sim_nor_suspend_flag(const struct norkit_simulator *sim)
{
	struct habit habit = habit_of(sim);
	return sim->live.suspended && sim->frame.opcode == habit.status_opcode ? 1U << habit.bit : 0;
}

static struct norkit_range suspended_block(const struct norkit_simulator *sim)
{
	return nk_sim_block(&sim->chip->erasers[0].blocks, nk_get_le(sim->live.suspended_at, 4) % sim->size, NULL);
}

void nk_sim_nor_suspend(struct norkit_simulator *sim, uint32_t address)
{
	sim->live.suspended = true;
	nk_put_le(sim->live.suspended_at, 4, address);
	struct norkit_range block = suspended_block(sim);
	nk_sim_scramble(&sim->random, nk_sim_array(sim) + block.start, block.length);
	sim->files.changed = true;
}

static void resume(struct norkit_simulator *sim)
{
	if (!sim->live.suspended)
		return;
	sim->live.suspended = false;
	struct norkit_range block = suspended_block(sim);
	nk_sim_erase(sim, block.start, block.length, sim->chip->erasers[0].time.typical_us);
}

static uint8_t give_flag(struct norkit_simulator *sim)
{
	return nk_sim_nor_suspend_flag(sim);
}

void nk_sim_nor_add_suspend(struct norkit_simulator *sim)
{
	if (!nk_sim_nor_can_suspend(sim))
		return;
	NK_SIM_ADD(sim, .opcode = habit_of(sim).resume_opcode, .run = resume);
	if (habit_of(sim).status_opcode == 0x07)
		NK_SIM_ADD(sim, .opcode = 0x07, .rules = NK_SIM_STATUS_READ, .give_byte = give_flag);
}

bool nk_sim_nor_waits_for_resume(const struct norkit_simulator *sim)
{
	uint8_t opcode = sim->frame.opcode;
	bool writes_status = opcode == 0x01 || opcode == 0x31 || opcode == 0x11;
	return sim->live.suspended && (writes_status || nk_chip_eraser(sim->chip, opcode));
}
