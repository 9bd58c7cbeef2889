/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <norkit/gang.h>

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "lib/core/context.h"

struct member {
	pthread_t thread;
	bool started;
	norkit_gang_job job;
	void *user;
	size_t index;
	struct norkit_context *context;
	int *result;
};

static void *work(void *argument)
{
	struct member *member = argument;
	*member->result = member->job(member->user, member->index, member->context);
	return NULL;
}

static bool is_repeated(struct norkit_context *const *contexts, size_t count)
{
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < i; j++)
			if (contexts[i] == contexts[j])
				return true;
	return false;
}

int norkit_gang_run(struct norkit_context *const *contexts, size_t count, norkit_gang_job job, void *user, int *results)
{
	bool repeated = is_repeated(contexts, count);
	struct member *members = count && !repeated ? calloc(count, sizeof(*members)) : NULL;
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	for (size_t i = 0; i < count; i++) {
		if (!members) {
			results[i] =
				repeated ? nk_fail(contexts[i], NORKIT_ERR_ARGUMENT, "each job needs its own context") :
					   nk_out_of_memory(contexts[i]);
			continue;
		}
		members[i] = (struct member){
			.job = job, .user = user, .index = i, .context = contexts[i], .result = &results[i]
		};
		contexts[i]->gang = (uint64_t)now.tv_sec * 1000000000U + now.tv_nsec;
		int cause = pthread_create(&members[i].thread, NULL, work, &members[i]);
		members[i].started = cause == 0;
		if (cause)
			results[i] =
				nk_fail(contexts[i], NORKIT_ERR_MEMORY, "cannot start a thread: %s", strerror(cause));
	}

	int err = NORKIT_OK;
	for (size_t i = 0; i < count; i++) {
		if (members && members[i].started)
			pthread_join(members[i].thread, NULL);
		contexts[i]->gang = 0;
		err = err ? err : results[i];
	}
	free(members);
	return err;
}
