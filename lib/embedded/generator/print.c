/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/embedded/generator/print.h"

#include <ctype.h>
#include <stdio.h>

#include "lib/core/util.h"

/* Members that are zero are left out. */
#define PRINT_NUMBER(chip, member) print_number(#member, (chip)->member)
#define PRINT_TIME(chip, member) print_time(#member, (chip)->member)
#define PRINT_BIT(chip, member) print_bit(#member, (chip)->member)
#define PRINT_TEXT(chip, member) print_text(#member, (chip)->member)

static void print_number(const char *member, uint64_t value)
{
	if (value)
		printf("\t\t.%s = 0x%" PRIx64 ", \\\n", member, value);
}

static void print_time(const char *member, struct nk_timing time)
{
	if (time.typical_us || time.max_us)
		printf("\t\t.%s = { %" PRIu32 ", %" PRIu32 " }, \\\n", member, time.typical_us, time.max_us);
}

static void print_bit(const char *member, struct nk_bit bit)
{
	if (bit.reg != NK_REG_NONE)
		printf("\t\t.%s = { %u, %u, %u }, \\\n", member, bit.reg, bit.position, bit.access);
}

static void print_text(const char *member, const char *text)
{
	if (!text)
		return;
	printf("\t\t.%s = \"", member);
	for (const unsigned char *letter = (const unsigned char *)text; *letter; letter++) {
		if (isprint(*letter) && *letter != '"' && *letter != '\\' && *letter != '?')
			putchar(*letter);
		else
			printf("\\%03o", *letter);
	}
	printf("\", \\\n");
}

static void print_blocks(const struct nk_blocks *blocks)
{
	printf("{ {");
	for (size_t i = 0; i < blocks->run_count; i++)
		printf(" { %" PRIu32 ", %" PRIu32 " },", blocks->runs[i].size, blocks->runs[i].count);
	printf(" }, %u }", blocks->run_count);
}

static void print_erasers(const struct norkit_chip *chip)
{
	for (size_t i = 0; i < chip->eraser_count; i++) {
		const struct nk_eraser *eraser = &chip->erasers[i];
		printf("\t\t.erasers[%zu] = { 0x%02x, 0x%02x, %d, %d, ", i, eraser->opcode, eraser->small_block_opcode,
		       (int)eraser->address, eraser->needs_uniform_sectors);
		print_blocks(&eraser->blocks);
		printf(", { %" PRIu32 ", %" PRIu32 " } }, \\\n", eraser->time.typical_us, eraser->time.max_us);
	}
	PRINT_NUMBER(chip, eraser_count);
}

static void print_identity(const struct norkit_chip *chip)
{
	PRINT_TEXT(chip, name);
	PRINT_TEXT(chip, vendor);
	PRINT_NUMBER(chip, id_method);
	if (!chip->id_length)
		return;
	printf("\t\t.id = {");
	for (size_t i = 0; i < chip->id_length; i++)
		printf(" 0x%02x,", chip->id[i]);
	printf(" }, \\\n");
	PRINT_NUMBER(chip, id_length);
}

static void print_array(const struct norkit_chip *chip)
{
	PRINT_NUMBER(chip, size);
	PRINT_NUMBER(chip, page_size);
	PRINT_NUMBER(chip, write_unit);
	PRINT_NUMBER(chip, address_bytes);
	PRINT_NUMBER(chip, erased_value);
	PRINT_NUMBER(chip, die_size);
	PRINT_NUMBER(chip, die_select_opcode);
	PRINT_NUMBER(chip, write_method);
	print_erasers(chip);
	PRINT_TIME(chip, page_program);
	PRINT_TIME(chip, byte_program);
	PRINT_TIME(chip, page_overwrite);
	PRINT_NUMBER(chip, max_hz);
	PRINT_NUMBER(chip, max_plain_read_hz);
	PRINT_NUMBER(chip, features);
}

static void print_registers(const struct norkit_chip *chip)
{
	PRINT_TIME(chip, status_write);
	PRINT_NUMBER(chip, keeps_sr2);
	PRINT_NUMBER(chip, formula);
	PRINT_NUMBER(chip, protect_mask);
	PRINT_BIT(chip, bp[0]);
	PRINT_BIT(chip, bp[1]);
	PRINT_BIT(chip, bp[2]);
	PRINT_BIT(chip, bp[3]);
	PRINT_BIT(chip, tb);
	PRINT_BIT(chip, sec);
	PRINT_BIT(chip, cmp);
	PRINT_BIT(chip, srp);
	PRINT_BIT(chip, srl);
	PRINT_BIT(chip, wps);
	PRINT_BIT(chip, quad_enable);
	if (chip->sectors.run_count) {
		printf("\t\t.sectors = ");
		print_blocks(&chip->sectors);
		printf(", \\\n");
	}
	PRINT_NUMBER(chip, otp_size);
	PRINT_NUMBER(chip, otp_registers);
	PRINT_NUMBER(chip, unique_id_size);
}

void print_chip(const struct norkit_chip *chip)
{
	printf("\t{ \\\n");
	print_identity(chip);
	print_array(chip);
	print_registers(chip);
	printf("\t}, \\\n");
}
