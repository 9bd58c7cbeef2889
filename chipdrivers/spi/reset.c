/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bringing back a chip that cannot be identified. No family takes these commands for an erase or a program. */
#include <norkit/features.h>

#include "chipdrivers/spi/id.h"
#include "lib/core/util.h"

#define OP_MODE_RESET 0xff
#define OP_WAKE 0xab
#define OP_RESET_ENABLE 0x66
#define OP_RESET 0x99

#define WAKE_US 500
#define RESET_US 100000 /* A reset that cuts an erase short takes this long. */

int nk_leave_continuous_read(struct norkit_programmer *programmer)
{
	/*
	 * The mode bits follow an address of 6 to 16 clocks, and ones there end the mode. The shortest command goes
	 * first, since a chip that has had its address and mode bits starts to drive our data line.
	 */
	static const uint8_t ones[] = { 0xff, 0xff };
	const struct norkit_spi_op ops[] = {
		{ .opcode = OP_MODE_RESET },
		{ .opcode = OP_MODE_RESET, .out = ones, .out_length = 1 },
		{ .opcode = OP_MODE_RESET, .out = ones, .out_length = 2 },
	};
	size_t count = 0;
	while (count < NK_COUNT(ops) && nk_bus_can_send(programmer, &ops[count]))
		count++;
	if (!count || programmer->limits.abilities & NORKIT_SHARED_CHIP)
		return NORKIT_OK;
	/* Some devices refuse a command only when they get it. The chip is then most likely in no such mode. */
	int err = nk_bus_run(programmer, ops, count);
	return err == NORKIT_ERR_UNSUPPORTED ? NORKIT_OK : err;
}

int norkit_programmer_reset_chip(struct norkit_programmer *programmer)
{
	if (programmer->limits.abilities & NORKIT_SHARED_CHIP)
		return nk_fail(programmer->context, NORKIT_ERR_REFUSED,
			       "the running system uses this chip too, and would hang if it was reset");
	const struct norkit_spi_op ops[] = {
		{ .opcode = OP_WAKE },	nk_delay(WAKE_US),  { .opcode = OP_RESET_ENABLE },
		{ .opcode = OP_RESET }, nk_delay(RESET_US),
	};
	int err = nk_bus_begin(programmer);
	if (err)
		return err;
	err = nk_leave_continuous_read(programmer);
	if (!err)
		err = nk_bus_run(programmer, ops, NK_COUNT(ops));
	return nk_bus_end(programmer, err);
}
