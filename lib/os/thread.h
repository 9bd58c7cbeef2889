/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Threads. */
#ifndef NK_LIB_OS_THREAD_H
#define NK_LIB_OS_THREAD_H

#include "lib/os/os.h"

struct nk_thread;

int nk_thread_start(void (*work)(void *argument), void *argument, struct nk_thread **thread);

/* Wait for @thread to end, and release it. */
void nk_thread_join(struct nk_thread *thread);

/* A number that no other running thread has, in this process or another. */
uint64_t nk_thread_id(void);

#endif
