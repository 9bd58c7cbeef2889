/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A chip definition as C. */
#ifndef NK_LIB_EMBEDDED_GENERATOR_PRINT_H
#define NK_LIB_EMBEDDED_GENERATOR_PRINT_H

#include "lib/core/chip.h"

/* Print the initialiser of @chip to standard output, as lines of a macro. */
void print_chip(const struct norkit_chip *chip);

#endif
