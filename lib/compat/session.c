/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The state that these interfaces make global: the log and the open programmers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/compat/adapter.h"

typedef FACE(log_callback) face_log_callback;

static struct {
	/* Never freed: callers take the names of chips and programmers for static strings. */
	struct norkit_context *context;
	face_log_callback *log;
	face_log_level log_level;
	face_programmer *newest;
} session = { .log_level = FACE_ENUM(MSG_SPEW) };

void nk_compat_log(face_log_level level, const char *format, ...)
{
	if (!session.log || level > session.log_level)
		return;
	va_list args;
	va_start(args, format);
	session.log(level, format, args);
	va_end(args);
}

/* libnorkit's six levels have the same numbers as those of both libraries. */
static void forward_line(void *user, enum norkit_log_level level, const char *line)
{
	(void)user;
	nk_compat_log((face_log_level)level, "%s\n", line);
}

static void connect_log(void)
{
	if (session.context)
		norkit_context_set_log(session.context, (enum norkit_log_level)session.log_level,
				       session.log ? forward_line : NULL, NULL);
}

void FACE(set_log_callback)(face_log_callback *callback)
{
	session.log = callback;
	connect_log();
}

void nk_compat_set_log_level(face_log_level level)
{
	session.log_level = level;
	connect_log();
}

int nk_compat_check(int error)
{
	if (error)
		nk_compat_log(FACE_ENUM(MSG_ERROR), "Error: %s.\n", norkit_error_message(session.context));
	return error;
}

int nk_compat_result(int error)
{
	return nk_compat_check(error) ? NK_COMPAT_FAILED : 0;
}

static void *out_of_memory(void)
{
	nk_compat_log(FACE_ENUM(MSG_ERROR), "Error: out of memory.\n");
	return NULL;
}

void *nk_compat_allocate(size_t size)
{
	void *memory = calloc(1, size);
	return memory ? memory : out_of_memory();
}

struct norkit_context *nk_compat_context(void)
{
	if (session.context)
		return session.context;
	if (norkit_context_new(&session.context))
		return out_of_memory();
	connect_log();
	if (norkit_chips_load_user(session.context))
		nk_compat_log(FACE_ENUM(MSG_WARN), "Warning: your own chip definitions were not all loaded: %s.\n",
			      norkit_error_message(session.context));
	return session.context;
}

int FACE(init)(int self_check)
{
	size_t count;
	if (!nk_compat_context() || (self_check && nk_compat_check(norkit_chips_count(session.context, &count))))
		return NK_COMPAT_FAILED;
	return 0;
}

int FACE(shutdown)(void)
{
	int result = 0;
	while (session.newest)
		result |= nk_compat_close(NULL);
	return result;
}

/* "NAME" or "NAME:PARAMETERS", or NULL after logging that memory ran out. */
static char *make_spec(const char *name, const char *parameters)
{
	size_t size = strlen(name) + (parameters ? strlen(parameters) : 0) + sizeof(":");
	char *spec = nk_compat_allocate(size);
	if (spec && parameters)
		snprintf(spec, size, "%s:%s", name, parameters);
	else if (spec)
		snprintf(spec, size, "%s", name);
	return spec;
}

face_programmer *nk_compat_open(const char *name, const char *parameters)
{
	if (!nk_compat_context())
		return NULL;
	char *spec = make_spec(name ? name : "", parameters);
	if (!spec)
		return NULL;

	face_programmer *made = nk_compat_allocate(sizeof(*made));
	bool is_open = made && !nk_compat_check(norkit_programmer_open(session.context, spec, &made->device));
	if (!is_open) {
		free(spec);
		free(made);
		return NULL;
	}
	made->spec = spec;
	made->older = session.newest;
	session.newest = made;
	return made;
}

/* The link that leads to @handle. It holds NULL if that programmer is not open. */
static face_programmer **link_to(const face_programmer *handle)
{
	face_programmer **link = &session.newest;
	while (handle && *link && *link != handle)
		link = &(*link)->older;
	return link;
}

face_programmer *nk_compat_programmer(const face_programmer *handle)
{
	face_programmer *programmer = *link_to(handle);
	if (!programmer)
		nk_compat_log(FACE_ENUM(MSG_ERROR), "Error: the programmer is not open; initialize it first.\n");
	return programmer;
}

int nk_compat_close(const face_programmer *handle)
{
	face_programmer **link = link_to(handle);
	face_programmer *programmer = *link;
	if (!programmer)
		return 0;
	*link = programmer->older;
	while (programmer->flashes)
		nk_compat_detach(programmer->flashes);
	int result = nk_compat_result(norkit_programmer_close(programmer->device));
	free(programmer->spec);
	free(programmer);
	return result;
}
