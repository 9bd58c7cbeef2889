/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/wait.h"

#include "lib/core/flash.h"
#include "lib/core/pacing.h"
#include "lib/core/util.h"

/* Keeps each batch far inside any link's time limit. */
#define LONGEST_DELAY_US 200000
#define MARGIN_US 20000
#define CANCELLABLE_AFTER_US 1000000

/* Nothing is known about a chip that is found busy, so looks begin about a millisecond apart, as they are by then. */
#define UNKNOWN_ELAPSED_US 32000

/* The state of one wait. Only delays count toward its limit, since a round trip is a mere estimate. */
struct watch {
	struct norkit_programmer *programmer;
	const struct nk_ready_signal *signal;
	uint8_t status;
	nk_us elapsed_us;
	nk_us delayed_us;
	uint64_t began_us; /* In real time. */
};

static void start_watch(struct watch *watch, struct norkit_programmer *programmer, const struct nk_ready_signal *signal)
{
	*watch = (struct watch){ .programmer = programmer, .signal = signal };
	(void)nk_bus_real_time(programmer, &watch->began_us);
}

/* A device's delays may be shorter than it was asked for, so real time must have passed too. */
static bool is_past(const struct watch *watch, nk_us limit_us)
{
	uint64_t now_us = 0;
	/* The count must get past the limit before it overflows. */
	if (watch->delayed_us <= nk_min(limit_us, (nk_us)-1 - LONGEST_DELAY_US))
		return false;
	return !nk_bus_real_time(watch->programmer, &now_us) || now_us - watch->began_us > limit_us;
}

static bool is_over(const struct nk_ready_signal *signal, uint8_t status)
{
	return (status & signal->mask) == signal->value || status & signal->failure_mask;
}

static struct norkit_spi_op status_read(const struct watch *watch, uint8_t *status)
{
	return (struct norkit_spi_op){ .opcode = watch->signal->opcode, .in = status, .in_length = 1 };
}

/* Count a delay that is about to be sent, and return its length. */
static uint32_t take_delay(struct watch *watch, nk_us wanted_us)
{
	uint32_t delay_us = (uint32_t)nk_min(wanted_us, LONGEST_DELAY_US);
	watch->delayed_us += delay_us;
	watch->elapsed_us += delay_us;
	return delay_us;
}

/* Send the first @count of @ops, a delay and a status read. @ops has room for those two. */
static int look_in_batch(struct watch *watch, struct norkit_spi_op *ops, size_t count, nk_us delay_us)
{
	if (delay_us)
		ops[count++] = nk_delay(take_delay(watch, delay_us));
	ops[count++] = status_read(watch, &watch->status);
	return nk_bus_run(watch->programmer, ops, count);
}

/* Read the status after a delay. */
static int look(struct watch *watch, nk_us delay_us)
{
	if (NK_HOST) {
		struct norkit_spi_op ops[2];
		return look_in_batch(watch, ops, 0, delay_us);
	}
	int err = NORKIT_OK;
	if (delay_us)
		err = nk_bus_delay(watch->programmer, take_delay(watch, delay_us));
	return err ? err : nk_bus_command(watch->programmer, watch->signal->opcode, &watch->status, 1);
}

static int look_again(struct watch *watch, nk_us not_before_us)
{
	uint32_t round_trip_us = nk_bus_round_trip_us(watch->programmer);
	nk_us pause_us = nk_pace_pause_us(watch->elapsed_us, round_trip_us);
	watch->elapsed_us += round_trip_us;
	if (NK_HOST && not_before_us > watch->elapsed_us)
		pause_us = not_before_us - watch->elapsed_us;
	return look(watch, pause_us);
}

static bool is_undriven(uint8_t status)
{
	return status == 0xff || status == 0x00;
}

static int time_out(const struct watch *watch)
{
	struct norkit_context *context = watch->programmer->context;
	nk_explain(context, " after %" PRIu64 " ms", (uint64_t)(watch->delayed_us / 1000));
	if (is_undriven(watch->status))
		nk_explain(context,
			   "; its status reads 0x%02x, like a line that nothing drives, so check the wiring "
			   "and the chip's power",
			   watch->status);
	else
		nk_explain(context,
			   " (status 0x%02x); switch its power off and on, and suspect the chip if that "
			   "happens again",
			   watch->status);
	return NORKIT_ERR_TIMEOUT;
}

static int time_out_of(struct norkit_flash *flash, const struct watch *watch, const struct nk_wait *wait)
{
	if (wait->has_address)
		nk_set_failure_at(flash->context, wait->address, "the chip is still busy %s at 0x%06" PRIx64,
				  wait->activity, (uint64_t)wait->address);
	else
		nk_set_failure(flash->context, "the chip is still busy %s", wait->activity);
	if (NK_HOST)
		flash->lines_dead = is_undriven(watch->status);
	return time_out(watch);
}

/* Send @ops and take the first look, about @first_us after the chip has started, all in one batch. */
static int send_batch(struct norkit_flash *flash, struct watch *watch, const struct norkit_spi_op *ops, size_t count,
		      const struct nk_wait *wait, nk_us first_us)
{
	if (count > NK_WAIT_OPS_MAX || wait->overlapped > count)
		return nk_fail(flash->context, NORKIT_ERR_ARGUMENT, "a driver sent %zu commands before one wait",
			       count);
	struct norkit_spi_op batch[NK_WAIT_OPS_MAX + 3];
	for (size_t i = 0; i < count; i++)
		batch[i] = ops[i];
	for (size_t i = count - wait->overlapped; i < count; i++)
		watch->elapsed_us += nk_bus_time_ns(flash->programmer, &ops[i]) / 1000;

	if (wait->signal->watch_opcode && nk_bus_has(flash->programmer, NORKIT_CAN_WATCH_LINE)) {
		batch[count++] = (struct norkit_spi_op){ .kind = NORKIT_OP_WATCH_LINE,
							 .opcode = wait->signal->watch_opcode,
							 .dummy_cycles = wait->signal->watch_dummy_cycles,
							 .delay_us = wait->time.max_us };
		return look_in_batch(watch, batch, count, 0);
	}

	/* Where it costs no time, see the chip busy: an ignored command looks like a finished one later. */
	nk_us delay_us = first_us > watch->elapsed_us ? first_us - watch->elapsed_us : 0;
	uint8_t at_once = wait->signal->value;
	if (delay_us > 2 * (uint64_t)nk_bus_round_trip_us(flash->programmer) + 20)
		batch[count++] = status_read(watch, &at_once);
	int err = look_in_batch(watch, batch, count, delay_us);
	flash->seen_busy |= !is_over(wait->signal, at_once) && !is_undriven(at_once);
	return err;
}

/* The same without a batch. Commands that ran while the chip was busy may have taken all of its time. */
static int send_apart(struct watch *watch, const struct norkit_spi_op *ops, size_t count, const struct nk_wait *wait,
		      nk_us first_us)
{
	int err = nk_bus_run(watch->programmer, ops, count);
	if (err)
		return err;
	return look(watch, wait->overlapped ? 0 : first_us);
}

/* The opcode that makes the chip busy, or 0. */
NK_INLINE uint8_t busy_opcode(const struct norkit_spi_op *ops, size_t count, const struct nk_wait *wait)
{
	return count > wait->overlapped ? ops[count - wait->overlapped - 1].opcode : 0;
}

int nk_run_and_wait(struct norkit_flash *flash, const struct norkit_spi_op *ops, size_t count,
		    const struct nk_wait *wait, uint8_t *status)
{
	struct watch watch;
	start_watch(&watch, flash->programmer, wait->signal);
	struct nk_pace *pace = nk_flash_pace(flash, busy_opcode(ops, count, wait));
	nk_us first_us = nk_pace_first_look_us(pace, wait->time.typical_us);
	nk_us limit_us = nk_generous_us(nk_max(wait->time.max_us, nk_generous_us(wait->time.typical_us, 0)), MARGIN_US);
	nk_us busy_at_us = 0;

	int err;
	if (NK_HOST)
		err = send_batch(flash, &watch, ops, count, wait, first_us);
	else
		err = send_apart(&watch, ops, count, wait, first_us);
	while (!err && !is_over(wait->signal, watch.status)) {
		if (NK_HOST)
			flash->seen_busy |= !is_undriven(watch.status);
		busy_at_us = watch.elapsed_us;
		if (is_past(&watch, limit_us))
			return time_out_of(flash, &watch, wait);
		err = look_again(&watch, first_us);
	}
	if (err)
		return err;
	if (NK_HOST)
		nk_pace_learn(pace, wait->time.typical_us, nk_bus_round_trip_us(flash->programmer), busy_at_us);
	if (status)
		*status = watch.status;
	return NORKIT_OK;
}

int nk_wait_idle(struct norkit_programmer *programmer, const struct nk_ready_signal *signal, nk_us limit_us,
		 uint8_t *status)
{
	struct watch watch;
	start_watch(&watch, programmer, signal);
	int err = look(&watch, 0);
	watch.elapsed_us = UNKNOWN_ELAPSED_US;
	while (!err && !is_over(signal, watch.status)) {
		if (is_past(&watch, limit_us)) {
			nk_set_failure(programmer->context, "the chip is still busy");
			return time_out(&watch);
		}
		if (watch.delayed_us > CANCELLABLE_AFTER_US)
			err = nk_check_cancel(programmer->context);
		if (!err)
			err = look_again(&watch, 0);
	}
	if (status)
		*status = watch.status;
	return err;
}

static uint32_t longer(uint32_t us, const struct nk_timing *time)
{
	return time->max_us > us ? time->max_us : us;
}

nk_us nk_longest_busy_us(const struct norkit_chip *chip)
{
	uint32_t longest = longer(chip->page_program.max_us, &chip->page_overwrite);
	longest = longer(longer(longest, &chip->byte_program), &chip->status_write);
	for (size_t i = 0; i < chip->eraser_count; i++)
		longest = longer(longest, &chip->erasers[i].time);
	return longest;
}
