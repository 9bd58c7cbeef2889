/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What all of the OS layer shares. Its headers have no system types, and it knows nothing of the rest of the library.
 * A function that returns int gives 0 or an errno value. Callers name that a `cause`, to tell it from a norkit error.
 */
#ifndef NK_LIB_OS_OS_H
#define NK_LIB_OS_OS_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NK_PATH_MAX 4096 /* With the final NUL. */
#define NK_NAME_MAX 255	 /* Of one file, without it. */

/* An open file, lock or stream. Each kind has its own function to close it, which also takes NK_NO_HANDLE. */
typedef intptr_t nk_handle;
#define NK_NO_HANDLE ((nk_handle)-1)

#endif
