/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/context.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/core/util.h"
#include "lib/host/backends.h"

const char *norkit_version(void)
{
	return NORKIT_VERSION;
}

int norkit_context_new(struct norkit_context **context)
{
	struct norkit_context *made = calloc(1, sizeof(*made));
	if (!made)
		return NORKIT_ERR_MEMORY;
	*context = made;
	return NORKIT_OK;
}

void norkit_context_free(struct norkit_context *context)
{
	if (!context)
		return;
	if (context->chips)
		context->free_chips(context->chips);
	nk_backends_free(context->backends);
	free(context);
}

void norkit_free(void *memory)
{
	free(memory);
}

const char *norkit_error_message(const struct norkit_context *context)
{
	return context->failure.message;
}

unsigned norkit_error_remedies(const struct norkit_context *context)
{
	return context->failure.remedies;
}

bool norkit_error_address(const struct norkit_context *context, uint64_t *address)
{
	if (context->failure.has_address)
		*address = context->failure.address;
	return context->failure.has_address;
}

const char *norkit_error_name(int error)
{
	static const char *const names[] = {
		[NORKIT_OK] = "ok",
		[NORKIT_ERR_ARGUMENT] = "argument",
		[NORKIT_ERR_MEMORY] = "memory",
		[NORKIT_ERR_FILE] = "file",
		[NORKIT_ERR_FORMAT] = "format",
		[NORKIT_ERR_RANGE] = "range",
		[NORKIT_ERR_SIZE] = "size",
		[NORKIT_ERR_NOT_FOUND] = "not-found",
		[NORKIT_ERR_UNSUPPORTED] = "unsupported",
		[NORKIT_ERR_NO_DEVICE] = "no-device",
		[NORKIT_ERR_PERMISSION] = "permission",
		[NORKIT_ERR_IN_USE] = "in-use",
		[NORKIT_ERR_IO] = "io",
		[NORKIT_ERR_TIMEOUT] = "timeout",
		[NORKIT_ERR_NO_CHIP] = "no-chip",
		[NORKIT_ERR_UNKNOWN_CHIP] = "unknown-chip",
		[NORKIT_ERR_AMBIGUOUS] = "ambiguous",
		[NORKIT_ERR_CONTACT] = "contact",
		[NORKIT_ERR_PROTECTED] = "protected",
		[NORKIT_ERR_CHIP] = "chip",
		[NORKIT_ERR_VERIFY] = "verify",
		[NORKIT_ERR_CANCELLED] = "cancelled",
		[NORKIT_ERR_PERMANENT] = "permanent",
		[NORKIT_ERR_REFUSED] = "refused",
	};
	return error >= 0 && (size_t)error < NK_COUNT(names) ? names[error] : "unknown";
}

void norkit_context_set_log(struct norkit_context *context, enum norkit_log_level level, norkit_log_callback callback,
			    void *user)
{
	context->log_level = level;
	context->log = callback;
	context->log_user = user;
}

void norkit_context_set_progress(struct norkit_context *context, norkit_progress_callback callback, void *user)
{
	context->progress = callback;
	context->progress_user = user;
}

void norkit_context_set_cancel(struct norkit_context *context, norkit_cancel_callback callback, void *user)
{
	context->cancel = callback;
	context->cancel_user = user;
}

int norkit_context_fail(struct norkit_context *context, int error, const char *message)
{
	return nk_fail(context, error, "%s", message);
}

/* Formats into a copy first, because an argument may be the message that it replaces. */
NORKIT_PRINTF(3, 0)
static void record(struct norkit_context *context, struct nk_failure *failure, const char *format, va_list args)
{
	size_t used = strlen(failure->message);
	vsnprintf(failure->message + used, sizeof(failure->message) - used, format, args);
	context->failure = *failure;
}

void nk_set_failure(struct norkit_context *context, const char *format, ...)
{
	struct nk_failure failure = { .has_address = false };
	va_list args;
	va_start(args, format);
	record(context, &failure, format, args);
	va_end(args);
}

void nk_set_failure_at(struct norkit_context *context, uint64_t address, const char *format, ...)
{
	struct nk_failure failure = { .has_address = true, .address = address };
	va_list args;
	va_start(args, format);
	record(context, &failure, format, args);
	va_end(args);
}

void nk_suggest(struct norkit_context *context, unsigned remedies)
{
	context->failure.remedies |= remedies;
}

void nk_explain(struct norkit_context *context, const char *format, ...)
{
	struct nk_failure failure = context->failure;
	va_list args;
	va_start(args, format);
	record(context, &failure, format, args);
	va_end(args);
}

int nk_after_clean_up(struct norkit_context *context, int error, const struct nk_failure *first, int clean_up_error)
{
	if (!error)
		return clean_up_error;
	if (clean_up_error && clean_up_error != error)
		nk_log(context, NORKIT_LOG_WARNING, "Warning: tidying up failed too: %s.", context->failure.message);
	context->failure = *first;
	return error;
}

void nk_log_va(struct norkit_context *context, enum norkit_log_level level, const char *format, va_list args)
{
	if (!context->log || level > context->log_level)
		return;
	char line[NK_MESSAGE_MAX];
	vsnprintf(line, sizeof(line), format, args);
	context->log(context->log_user, level, line);
}

void nk_log(struct norkit_context *context, enum norkit_log_level level, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	nk_log_va(context, level, format, args);
	va_end(args);
}

void nk_progress(struct norkit_context *context, enum norkit_stage stage, uint64_t done, uint64_t total)
{
	if (context->progress)
		context->progress(context->progress_user, stage, done, total);
}

int nk_check_cancel(struct norkit_context *context)
{
	if (context->cancel && context->cancel(context->cancel_user))
		return nk_fail(context, NORKIT_ERR_CANCELLED, "stopped on request");
	return NORKIT_OK;
}
