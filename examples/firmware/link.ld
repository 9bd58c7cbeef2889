/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AST1030 runs from its SRAM, into which QEMU loads the program. */
MEMORY { sram : ORIGIN = 0, LENGTH = 768K }
ENTRY(start)

SECTIONS {
	.text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } >sram
	.ARM.exidx : { *(.ARM.exidx*) } >sram
	.data : { *(.data*) } >sram
	.bss : ALIGN(4) { bss_start = .; *(.bss*) . = ALIGN(4); bss_end = .; } >sram
	.stack (NOLOAD) : ALIGN(8) { stack_bottom = .; . += 8K; stack_top = .; } >sram
}
