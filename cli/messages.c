/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a job says, and how it reports a failure. */
#include <stdarg.h>
#include <string.h>

#include <norkit/programmer.h>

#include "cli/job.h"

void say_at(struct job *job, enum norkit_log_level level, const char *format, ...)
{
	if (level > console_level(job->console))
		return;
	char line[MESSAGE_MAX];
	va_list args;
	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	console_line(job->console, level, job->prefix, line);

	if (level != NORKIT_LOG_WARNING)
		return;
	if (!job->warnings)
		job->warnings = put_array(job->json, "warnings");
	put_text(job->warnings, NULL, line);
}

void job_set_message(struct job *job, const char *format, ...)
{
	char message[MESSAGE_MAX];
	va_list args;
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	norkit_context_fail(job->context, NORKIT_OK, message);
}

void hint(struct job *job, const char *format, ...)
{
	size_t used = strlen(job->hints);
	if (used && used + 1 < sizeof(job->hints))
		job->hints[used++] = '\n';
	va_list args;
	va_start(args, format);
	vsnprintf(job->hints + used, sizeof(job->hints) - used, format, args);
	va_end(args);
}

void job_keep_failure(struct job *job)
{
	if (job->message[0])
		return;
	snprintf(job->message, sizeof(job->message), "%s", norkit_error_message(job->context));
	job->has_address = norkit_error_address(job->context, &job->address);
}

void job_report(struct job *job, int error, const char *message)
{
	if (!message) {
		job_keep_failure(job);
		message = job->message;
	}
	if (!job->status)
		job->status = STATUS_FAILED;
	say_at(job, NORKIT_LOG_ERROR, "%s: %s", job->has_headline ? "Cause" : "Error", message);

	json_object *json = put_object(job->json, "error");
	put_text(json, "code", norkit_error_name(error));
	put_text(json, "message", message);
	if (job->has_address)
		put_number(json, "address", job->address);

	json_object *hints = put_array(json, "hints");
	char *rest = NULL;
	for (char *line = strtok_r(job->hints, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
		say_at(job, NORKIT_LOG_ERROR, "%s", line);
		put_text(hints, NULL, line);
	}
	job->hints[0] = '\0';
}

void put_status(json_object *json, enum status status)
{
	put_flag(json, "ok", status == STATUS_OK);
	put_number(json, "status", status);
}
