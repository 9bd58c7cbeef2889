/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/os/posix/posix.h"

#include <pthread.h>
#include <stdlib.h>

#include "lib/os/thread.h"

struct nk_thread {
	pthread_t id;
	void (*work)(void *argument);
	void *argument;
};

static void *run(void *argument)
{
	struct nk_thread *thread = argument;
	thread->work(thread->argument);
	return NULL;
}

int nk_thread_start(void (*work)(void *argument), void *argument, struct nk_thread **thread)
{
	struct nk_thread *made = malloc(sizeof(*made));
	if (!made)
		return ENOMEM;
	made->work = work;
	made->argument = argument;
	int cause = pthread_create(&made->id, NULL, run, made);
	if (cause)
		free(made);
	else
		*thread = made;
	return cause;
}

void nk_thread_join(struct nk_thread *thread)
{
	pthread_join(thread->id, NULL);
	free(thread);
}
