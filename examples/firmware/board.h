/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the example needs from its board. */
#ifndef BOARD_H
#define BOARD_H

#include <norkit/embedded.h>

extern const struct norkit_port board_flash_port;

void board_init(void);
void board_print(const char *text);
void board_print_number(uint32_t number);

int main(void);

#endif
