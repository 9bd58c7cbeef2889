/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Splitting a programmer's parameters. */
#ifndef NK_LIB_HOST_PARAMETERS_H
#define NK_LIB_HOST_PARAMETERS_H

#include "lib/core/bus.h"

/* Fill in the programmer's parameters from `key=value,...`, refusing those that its back end lacks. */
int nk_parameters_parse(struct norkit_programmer *programmer, const char *text);

#endif
