/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The way back from a chip to the text of its definition. */
#include <stdlib.h>
#include <string.h>

#include "lib/db/database.h"
#include "lib/db/scanner.h"
#include "lib/db/values.h"

static void print_key(struct nk_printer *printer, const struct nk_key *key, const struct norkit_chip *defaults)
{
	const char *field = NULL; /* What is kept as written is printed from the chip instead. */
	if (key->offset < sizeof(*defaults)) {
		field = (const char *)printer->chip + key->offset;
		if (memcmp(field, (const char *)defaults + key->offset, key->size) == 0)
			return;
	}
	printer->key = key;
	nk_value_type(key->kind)->print(printer, field);
	nk_print_break(printer);
}

/* Those of the family's keys that go after the common key @name, or with NULL at the end. */
static void print_followers(struct nk_printer *printer, const char *name, const struct norkit_chip *defaults)
{
	for (const struct nk_key *key = printer->chip->family->format->keys; key->name; key++) {
		bool follows = name && key->follows ? strcmp(name, key->follows) == 0 : name == key->follows;
		if (follows)
			print_key(printer, key, defaults);
	}
}

int nk_print_definition(struct norkit_context *context, const struct nk_family *default_family,
			const struct norkit_chip *chip, char **text)
{
	if (!chip->family->format)
		return nk_fail(context, NORKIT_ERR_UNSUPPORTED,
			       "the programmer drives this chip itself, so it has no definition");
	struct nk_definition plain;
	nk_definition_init(&plain, default_family);
	nk_definition_use_format(&plain, chip->family->format);

	struct nk_printer printer = { .chip = chip };
	nk_print(&printer, "format = %d\n\n[%s]", NK_DEFINITION_FORMAT, chip->name);
	nk_print_break(&printer);
	for (const struct nk_key *key = nk_common_keys; key->name; key++) {
		print_key(&printer, key, &plain.chip);
		print_followers(&printer, key->name, &plain.chip);
	}
	print_followers(&printer, NULL, &plain.chip);
	if (printer.out_of_memory) {
		free(printer.text);
		return nk_out_of_memory(context);
	}
	*text = printer.text;
	return NORKIT_OK;
}
