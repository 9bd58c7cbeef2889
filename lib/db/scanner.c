/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/db/scanner.h"

#include <stdio.h>
#include <stdlib.h>

#include "lib/core/util.h"
#include "lib/formats/text.h"

#define WRAP_COLUMN 70
#define DECIMALS_MAX 6

const struct nk_unit nk_size_units[] = {
	{ "G", 1024 * NK_MIB },	  { "M", NK_MIB },   { "K", NK_KIB },	{ "", 1 },
	{ "GiB", 1024 * NK_MIB }, { "MiB", NK_MIB }, { "KiB", NK_KIB }, { NULL, 0 },
};

static const struct nk_unit time_units[] = { { "s", 1000000 }, { "ms", 1000 }, { "us", 1 }, { NULL, 0 } };

static bool is_digit(char character)
{
	return character >= '0' && character <= '9';
}

static bool is_letter(char character)
{
	return nk_lower(character) >= 'a' && nk_lower(character) <= 'z';
}

static const char *past_blanks(const char *at)
{
	while (*at == ' ' || *at == '\t')
		at++;
	return at;
}

/* Where @text goes on after @prefix, or NULL. */
static const char *past_prefix(const char *text, const char *prefix)
{
	for (; *prefix; prefix++)
		if (nk_lower(*text++) != nk_lower(*prefix))
			return NULL;
	return text;
}

bool nk_scan_end(struct nk_scanner *scanner)
{
	scanner->at = past_blanks(scanner->at);
	return !*scanner->at;
}

bool nk_scan_mark(struct nk_scanner *scanner, char mark)
{
	if (nk_scan_end(scanner) || nk_lower(*scanner->at) != mark)
		return false;
	scanner->at++;
	return true;
}

bool nk_scan_word(struct nk_scanner *scanner, const char *word)
{
	const char *end = nk_scan_end(scanner) ? NULL : past_prefix(scanner->at, word);
	if (!end || is_letter(*end) || is_digit(*end) || *end == '-')
		return false;
	scanner->at = end;
	return true;
}

bool nk_scan_choice(struct nk_scanner *scanner, const char *const *words, size_t count, unsigned *index)
{
	for (unsigned i = 0; i < count; i++) {
		if (words[i] && nk_scan_word(scanner, words[i])) {
			*index = i;
			return true;
		}
	}
	return false;
}

bool nk_scan_byte(struct nk_scanner *scanner, uint8_t *byte)
{
	if (nk_scan_end(scanner))
		return false;
	const char *digits = past_prefix(scanner->at, "0x");
	if (!digits)
		digits = scanner->at;
	if (nk_hex_digit(digits[0]) < 0 || nk_hex_digit(digits[1]) < 0)
		return false;
	*byte = (uint8_t)(nk_hex_digit(digits[0]) * 16 + nk_hex_digit(digits[1]));
	scanner->at = digits + 2;
	return true;
}

/* Returns where the digits end, or NULL if there are none or too many. */
static const char *read_digits(const char *at, unsigned base, uint64_t *value)
{
	const char *start = at;
	for (*value = 0; base == 16 ? nk_hex_digit(*at) >= 0 : is_digit(*at); at++) {
		*value = *value * base + (unsigned)nk_hex_digit(*at);
		if (*value > UINT32_MAX)
			return NULL;
	}
	return at > start ? at : NULL;
}

bool nk_scan_number(struct nk_scanner *scanner, uint32_t max, uint32_t *number)
{
	uint64_t value = 0;
	const char *end = nk_scan_end(scanner) ? NULL : read_digits(scanner->at, 10, &value);
	if (!end || value > max)
		return false;
	*number = (uint32_t)value;
	scanner->at = end;
	return true;
}

/* Finds the longest unit that fits. An x after it is a multiplication sign. */
static const char *read_unit(const char *at, const struct nk_unit *units, uint32_t *scale)
{
	const char *longest = NULL;
	for (; units->suffix; units++) {
		const char *end = *units->suffix ? past_prefix(past_blanks(at), units->suffix) : at;
		if (end && (!is_letter(*end) || nk_lower(*end) == 'x') && (!longest || end > longest)) {
			longest = end;
			*scale = units->scale;
		}
	}
	return longest;
}

bool nk_scan_quantity(struct nk_scanner *scanner, const struct nk_unit *units, uint32_t *quantity)
{
	uint64_t whole = 0;
	uint64_t fraction = 0;
	uint64_t divisor = 1;
	uint32_t scale = 1;
	if (nk_scan_end(scanner))
		return false;
	const char *hex = past_prefix(scanner->at, "0x");
	const char *at = hex ? read_digits(hex, 16, &whole) : read_digits(scanner->at, 10, &whole);
	if (at && !hex && *at == '.') {
		const char *decimals = at + 1;
		at = read_digits(decimals, 10, &fraction);
		if (!at || at - decimals > DECIMALS_MAX)
			return false;
		for (; decimals < at; decimals++)
			divisor *= 10;
	}
	at = at ? read_unit(at, units, &scale) : NULL;
	uint64_t value = whole * scale + fraction * scale / divisor;
	if (!at || fraction * scale % divisor || value > UINT32_MAX)
		return false;
	*quantity = (uint32_t)value;
	scanner->at = at;
	return true;
}

bool nk_scan_timing(struct nk_scanner *scanner, struct nk_timing *timing)
{
	struct nk_scanner ahead = *scanner;
	if (!nk_scan_quantity(&ahead, time_units, &timing->typical_us) || !nk_scan_mark(&ahead, '/') ||
	    !nk_scan_quantity(&ahead, time_units, &timing->max_us) || !timing->typical_us ||
	    timing->typical_us > timing->max_us)
		return false;
	*scanner = ahead;
	return true;
}

void *nk_scan_allocate(struct nk_scanner *scanner, size_t size)
{
	void *memory = nk_pool_take(scanner->pool, size);
	scanner->out_of_memory |= !memory;
	return memory;
}

void nk_print(struct nk_printer *printer, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	size_t length = (size_t)vsnprintf(NULL, 0, format, args);
	va_end(args);
	char *text = realloc(printer->text, printer->length + length + 1);
	if (!text) {
		printer->out_of_memory = true;
		return;
	}
	va_start(args, format);
	vsnprintf(text + printer->length, length + 1, format, args);
	va_end(args);
	printer->text = text;
	printer->length += length;
	printer->column += length;
}

void nk_print_break(struct nk_printer *printer)
{
	if (printer->column)
		nk_print(printer, "\n");
	printer->column = 0;
}

void nk_print_item(struct nk_printer *printer, const char *separator)
{
	if (printer->column > WRAP_COLUMN)
		nk_print_break(printer);
	if (printer->column)
		nk_print(printer, "%s", separator);
	else
		nk_print(printer, "%s = ", printer->key->name);
}

void nk_print_quantity(struct nk_printer *printer, const struct nk_unit *units, uint32_t quantity)
{
	while (quantity % units->scale)
		units++;
	nk_print(printer, "%" PRIu32 "%s", quantity / units->scale, units->suffix);
}

void nk_print_timing(struct nk_printer *printer, struct nk_timing timing)
{
	nk_print_quantity(printer, time_units, timing.typical_us);
	nk_print(printer, "/");
	nk_print_quantity(printer, time_units, timing.max_us);
}
