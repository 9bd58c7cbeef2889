/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Waiting for a chip: in few round trips, at the pace that it really has, and never for ever. */
#ifndef NK_LIB_CORE_WAIT_H
#define NK_LIB_CORE_WAIT_H

#include "lib/core/bus.h"

/* A firmware gains nothing by long batches, and has no stack for them. */
#define NK_WAIT_OPS_MAX (NK_HOST ? 40 : 4)

/* How a family shows that it is ready. */
struct nk_ready_signal {
	uint8_t opcode;
	uint8_t mask;
	uint8_t value;	      /* Ready when (status & mask) == value. */
	uint8_t failure_mask; /* Bits that end the wait too: Spansion parts stay busy after a failure. */
	uint8_t watch_opcode; /* The active status interrupt, or 0. Used if the programmer can watch. */
	uint8_t watch_dummy_cycles;
};

struct nk_wait {
	const struct nk_ready_signal *signal;
	struct nk_timing time;
	const char *activity; /* For the message: "erasing", "writing its status register". */
	bool has_address;
	nk_addr address;
	size_t overlapped; /* The batch's last so many ops run while the chip is already busy. */
};

/*
 * Send @ops, at most NK_WAIT_OPS_MAX, and wait until the chip is ready, usually in one round trip.
 * @status, which may be NULL, gets the status that ended the wait.
 */
int nk_run_and_wait(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count,
		    const struct nk_wait *wait, uint8_t *status);

/* Wait for whatever the chip may be doing, up to @limit_us. An idle chip costs one status read. */
int nk_wait_idle(struct norkit_programmer *programmer, const struct nk_ready_signal *signal, nk_us limit_us,
		 uint8_t *status);

/* The longest that any one command of @chip may take. */
nk_us nk_longest_busy_us(const struct norkit_chip *chip);

/* A time limit of twice @us and @margin_us more, or else the longest there is. */
NK_INLINE nk_us nk_generous_us(nk_us us, uint32_t margin_us)
{
	const nk_us longest = (nk_us)-1;
	return us > (longest - margin_us) / 2 ? longest : 2 * us + margin_us;
}

#endif
