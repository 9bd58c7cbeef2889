/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <norkit/gang.h>

#include <stdlib.h>
#include <string.h>

#include "lib/core/context.h"
#include "lib/os/clock.h"
#include "lib/os/thread.h"

struct member {
	struct nk_thread *thread; /* NULL if it could not be started. */
	norkit_gang_job job;
	void *user;
	size_t index;
	struct norkit_context *context;
	int *result;
};

static void work(void *argument)
{
	struct member *member = argument;
	*member->result = member->job(member->user, member->index, member->context);
}

static bool is_repeated(struct norkit_context *const *contexts, size_t count)
{
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < i; j++)
			if (contexts[i] == contexts[j])
				return true;
	return false;
}

static int fail_all(struct norkit_context *const *contexts, size_t count, int *results, int error, const char *message)
{
	for (size_t i = 0; i < count; i++)
		results[i] = nk_fail(contexts[i], error, "%s", message);
	return error;
}

int norkit_gang_run(struct norkit_context *const *contexts, size_t count, norkit_gang_job job, void *user, int *results)
{
	if (!count)
		return NORKIT_OK;
	if (is_repeated(contexts, count))
		return fail_all(contexts, count, results, NORKIT_ERR_ARGUMENT, "each job needs its own context");
	struct member *members = calloc(count, sizeof(*members));
	if (!members)
		return fail_all(contexts, count, results, NORKIT_ERR_MEMORY, "out of memory");

	uint64_t gang = nk_clock_calendar_ns();
	for (size_t i = 0; i < count; i++) {
		members[i] = (struct member){
			.job = job, .user = user, .index = i, .context = contexts[i], .result = &results[i]
		};
		contexts[i]->gang = gang;
		int cause = nk_thread_start(work, &members[i], &members[i].thread);
		if (cause)
			results[i] =
				nk_fail(contexts[i], NORKIT_ERR_MEMORY, "cannot start a thread: %s", strerror(cause));
	}

	int err = NORKIT_OK;
	for (size_t i = 0; i < count; i++) {
		if (members[i].thread)
			nk_thread_join(members[i].thread);
		contexts[i]->gang = 0;
		if (!err)
			err = results[i];
	}
	free(members);
	return err;
}
