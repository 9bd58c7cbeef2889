/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The port for QEMU's AST1030 board: its flash controller in user mode, SysTick and the console's UART. */
#include "board.h"

/* NOLINTBEGIN(performance-no-int-to-ptr): registers have fixed addresses. */
#define REGISTER(address) (*(volatile uint32_t *)(address))

#define FLASH_TYPE REGISTER(0x7e620000)
#define FLASH_WRITABLE 0x10000
#define FLASH_CONTROL REGISTER(0x7e620010)
#define USER_MODE 0x03 /* Each access to the window clocks a byte. */
#define DESELECTED 0x04
#define FLASH_WINDOW (*(volatile uint8_t *)0x80000000)

#define SYSTICK_CONTROL REGISTER(0xe000e010)
#define SYSTICK_ON_CPU_CLOCK 0x05
#define SYSTICK_RELOAD REGISTER(0xe000e014)
#define SYSTICK_VALUE REGISTER(0xe000e018)
#define SYSTICK_MASK 0xffffff
#define CPU_MHZ 200

#define UART_DATA REGISTER(0x7e784000)
#define UART_STATUS REGISTER(0x7e784014)
#define UART_EMPTY 0x20

static int transfer(void *user, const struct norkit_transfer *transfer)
{
	(void)user;
	FLASH_CONTROL = USER_MODE;
	for (size_t i = 0; i < transfer->command_length; i++)
		FLASH_WINDOW = transfer->command[i];
	for (size_t i = 0; i < transfer->out_length; i++)
		FLASH_WINDOW = transfer->out[i];
	for (size_t i = 0; i < transfer->in_length; i++)
		transfer->in[i] = FLASH_WINDOW;
	FLASH_CONTROL = USER_MODE | DESELECTED;
	return 0;
}

static void delay_us(void *user, uint32_t microseconds)
{
	(void)user;
	uint32_t before = SYSTICK_VALUE;
	for (int64_t left = (int64_t)microseconds * CPU_MHZ; left > 0;) {
		uint32_t now = SYSTICK_VALUE;
		left -= (before - now) & SYSTICK_MASK;
		before = now;
	}
}

const struct norkit_port board_flash_port = { .transfer = transfer, .delay_us = delay_us };

void board_init(void)
{
	FLASH_TYPE |= FLASH_WRITABLE;
	FLASH_CONTROL = USER_MODE | DESELECTED;
	SYSTICK_RELOAD = SYSTICK_MASK;
	SYSTICK_CONTROL = SYSTICK_ON_CPU_CLOCK;
}

void board_print(const char *text)
{
	for (; *text; text++) {
		while (!(UART_STATUS & UART_EMPTY))
			continue;
		UART_DATA = (uint8_t)*text;
	}
}
/* NOLINTEND(performance-no-int-to-ptr) */

void board_print_number(uint32_t number)
{
	char digits[sizeof("4294967295")];
	char *first = digits + sizeof(digits) - 1;
	*first = '\0';
	do {
		*--first = (char)('0' + number % 10);
		number /= 10;
	} while (number);
	board_print(first);
}
