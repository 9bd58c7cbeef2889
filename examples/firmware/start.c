/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From reset to main() on a Cortex-M that QEMU has loaded. At the end it tells how much stack was used, and resets. */
#include "board.h"

#define PAINT 0xdeadc0deU
#define RESET_CONTROL 0xe000ed0c
#define RESET_REQUEST 0x05fa0004

/* From link.ld. */
extern uint32_t bss_start[], bss_end[], stack_bottom[], stack_top[];

void start(void);

static void stop(const char *verdict)
{
	board_print(verdict);
	*(volatile uint32_t *)RESET_CONTROL = RESET_REQUEST; /* NOLINT(performance-no-int-to-ptr) */
	for (;;)
		continue;
}

static void fault(void)
{
	stop("Fault.\n");
}

void start(void)
{
	for (uint32_t *word = bss_start; word != bss_end; word++)
		*word = 0;
	board_init();

	/* All below this function's own frame is free. */
	const uint32_t *frame = __builtin_frame_address(0);
	for (volatile uint32_t *word = stack_bottom; word < frame - 8; word++)
		*word = PAINT;
	int failed = main();
	const volatile uint32_t *deepest = stack_bottom;
	while (*deepest == PAINT)
		deepest++;

	board_print("Stack: ");
	board_print_number((uint32_t)((uintptr_t)stack_top - (uintptr_t)deepest));
	board_print(" bytes.\n");
	stop(failed ? "Failed.\n" : "Done.\n");
}

static const struct {
	uint32_t *stack;
	void (*reset)(void);
	void (*nmi)(void);
	void (*hard_fault)(void);
} vectors __attribute__((section(".vectors"), used)) = { stack_top, start, fault, fault };
