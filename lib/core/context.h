/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The context, and how the library fails, logs and reports progress. */
#ifndef NK_LIB_CORE_CONTEXT_H
#define NK_LIB_CORE_CONTEXT_H

#include <inttypes.h>
#include <stdarg.h>

#include <norkit/programmer.h>

#define NK_MESSAGE_MAX 1536

/* An inclusive range in a message: nk_fail(..., "at " NK_RANGE_FORMAT, NK_RANGE_ARGS(start, length)). */
#define NK_RANGE_FORMAT "0x%06" PRIx64 "-0x%06" PRIx64
#define NK_RANGE_ARGS(start, length) (uint64_t)(start), (uint64_t)(start) + (length)-1

/* Copy it before a clean-up and back afterwards, so that the first cause is the one reported. */
struct nk_failure {
	char message[NK_MESSAGE_MAX];
	bool has_address;
	uint64_t address;
	unsigned remedies; /* enum norkit_remedy */
};

struct norkit_context {
	struct nk_failure failure;

	enum norkit_log_level log_level;
	norkit_log_callback log;
	void *log_user;
	norkit_progress_callback progress;
	void *progress_user;
	norkit_cancel_callback cancel;
	void *cancel_user;

	uint64_t gang; /* Equal in the members of a running gang, and otherwise 0. */

	/* Both are made on first use. */
	struct nk_backends *backends;
	struct nk_chip_database *chips;
	void (*free_chips)(struct nk_chip_database *chips);
};

void nk_set_failure(struct norkit_context *context, const char *format, ...) NORKIT_PRINTF(2, 3);
void nk_set_failure_at(struct norkit_context *context, uint64_t address, const char *format, ...) NORKIT_PRINTF(3, 4);

/*
 * Record the cause and yield @error; macros, so that analysers see that the result is not zero.
 * Messages start in lower case and have no full stop. An argument may be the previous message.
 */
#define nk_fail(context, error, ...) (nk_set_failure(context, __VA_ARGS__), (error))
#define nk_fail_at(context, error, address, ...) (nk_set_failure_at(context, address, __VA_ARGS__), (error))
#define nk_out_of_memory(context) nk_fail(context, NORKIT_ERR_MEMORY, "out of memory")

/* Add to the end of the recorded message. */
void nk_explain(struct norkit_context *context, const char *format, ...) NORKIT_PRINTF(2, 3);

/* Add ::norkit_remedy bits to the recorded failure. */
void nk_suggest(struct norkit_context *context, unsigned remedies);

/*
 * The result of an operation that gave @error, with @first as its failure, and whose clean-up then
 * gave @clean_up_error. The first cause is the one reported; a second one is logged.
 */
int nk_after_clean_up(struct norkit_context *context, int error, const struct nk_failure *first, int clean_up_error);

/* Lines are shown as they are, so a warning begins with "Warning: ". */
void nk_log(struct norkit_context *context, enum norkit_log_level level, const char *format, ...) NORKIT_PRINTF(3, 4);
void nk_log_va(struct norkit_context *context, enum norkit_log_level level, const char *format, va_list args)
	NORKIT_PRINTF(3, 0);

void nk_progress(struct norkit_context *context, enum norkit_stage stage, uint64_t done, uint64_t total);

/* NORKIT_ERR_CANCELLED if the caller asks to stop. Call it only where stopping loses nothing. */
int nk_check_cancel(struct norkit_context *context);

#endif
