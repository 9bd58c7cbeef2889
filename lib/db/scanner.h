/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading and writing the words, numbers and quantities that values are made of. */
#ifndef NK_LIB_DB_SCANNER_H
#define NK_LIB_DB_SCANNER_H

#include "lib/core/context.h"
#include "lib/core/names.h"
#include "lib/db/definition.h"

struct nk_scanner {
	const char *at;
	const struct nk_key *key;
	bool goes_on; /* A list's key is being repeated. */
	struct nk_pool **pool;
	bool out_of_memory;
};

struct nk_printer {
	char *text;
	size_t length;
	bool out_of_memory;

	const struct norkit_chip *chip;
	const struct nk_key *key;
	size_t column; /* 0 until the key has been written. */
};

/* A list ends with a NULL suffix. The first unit that divides a quantity is used to print it. */
struct nk_unit {
	const char *suffix;
	uint32_t scale;
};

extern const struct nk_unit nk_size_units[];

/* Each skips blanks first, and takes nothing else unless it succeeds. */
bool nk_scan_end(struct nk_scanner *scanner);
bool nk_scan_mark(struct nk_scanner *scanner, char mark);
bool nk_scan_word(struct nk_scanner *scanner, const char *word);
bool nk_scan_choice(struct nk_scanner *scanner, const char *const *words, size_t count, unsigned *index);
bool nk_scan_byte(struct nk_scanner *scanner, uint8_t *byte);
bool nk_scan_number(struct nk_scanner *scanner, uint32_t max, uint32_t *number);
bool nk_scan_quantity(struct nk_scanner *scanner, const struct nk_unit *units, uint32_t *quantity);
bool nk_scan_timing(struct nk_scanner *scanner, struct nk_timing *timing);

/* Memory from the scanner's pool. */
void *nk_scan_allocate(struct nk_scanner *scanner, size_t size);

/* Begin the value, or its next item after @separator. A long list goes on under its key again. */
void nk_print_item(struct nk_printer *printer, const char *separator);
void nk_print_break(struct nk_printer *printer);
void nk_print(struct nk_printer *printer, const char *format, ...) NORKIT_PRINTF(2, 3);
void nk_print_quantity(struct nk_printer *printer, const struct nk_unit *units, uint32_t quantity);
void nk_print_timing(struct nk_printer *printer, struct nk_timing timing);

#endif
