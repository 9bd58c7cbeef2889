/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/db/database.h"

#include <stdlib.h>
#include <string.h>

#include <norkit/chip.h>

#include "lib/core/util.h"
#include "lib/db/scanner.h"

static void free_database(struct nk_chip_database *database)
{
	nk_pool_release(&database->pool, NULL);
	free(database->listed);
	free(database);
}

static int by_vendor_and_name(const void *first, const void *second)
{
	const struct norkit_chip *a = &(*(const struct nk_definition *const *)first)->chip;
	const struct norkit_chip *b = &(*(const struct nk_definition *const *)second)->chip;
	int order = a->vendor == b->vendor ? 0 : nk_compare_names(a->vendor, b->vendor);
	return order ? order : nk_compare_names(a->name, b->name);
}

static bool is_replaced(const struct nk_chip_database *database, const struct nk_definition *definition)
{
	for (const struct nk_definition *newer = database->newest; newer->source > definition->source;
	     newer = newer->older)
		if (nk_compare_names(newer->chip.name, definition->chip.name) == 0)
			return true;
	return false;
}

static int list_chips(struct norkit_context *context, struct nk_chip_database *database)
{
	size_t count = 0;
	for (const struct nk_definition *definition = database->newest; definition; definition = definition->older)
		count++;
	const struct nk_definition **listed = calloc(count + 1, sizeof(const struct nk_definition *));
	if (!listed)
		return nk_out_of_memory(context);
	count = 0;
	for (const struct nk_definition *definition = database->newest; definition; definition = definition->older)
		if (!is_replaced(database, definition))
			listed[count++] = definition;
	qsort(listed, count, sizeof(const struct nk_definition *), by_vendor_and_name);
	free(database->listed);
	database->listed = listed;
	database->count = count;
	return NORKIT_OK;
}

/* Add the sections of @text: all of them or none. */
static int add_sections(struct nk_chip_database *database, struct nk_text *text, unsigned source)
{
	const struct nk_chip_database before = *database;
	database->latest_source = source;
	int err = nk_parse_definitions(database, text);
	if (!err && source)
		err = list_chips(text->context, database);
	if (err) {
		nk_pool_release(&database->pool, before.pool);
		*database = before;
	}
	return err;
}

static int parse_built_in(struct norkit_context *context, const struct nk_built_in_file *file)
{
	char *copy = strdup(file->text); /* It needs no decoding. */
	if (!copy)
		return nk_out_of_memory(context);
	struct nk_text text = { .context = context, .label = file->name, .data = copy, .next = copy };
	int err = add_sections(context->chips, &text, 0);
	nk_text_close(&text);
	return err;
}

int nk_chips_load_built_in(struct norkit_context *context, const struct nk_family *const *families,
			   const struct nk_built_in_file *files, const char *mention)
{
	if (!context->chips) {
		context->chips = calloc(1, sizeof(*context->chips));
		if (!context->chips)
			return nk_out_of_memory(context);
		context->chips->families = families;
		context->free_chips = free_database;
	}
	struct nk_chip_database *database = context->chips;
	for (size_t i = 0; files[i].name; i++) {
		if (database->parsed_files >> i & 1 || (i && !strstr(files[i].text, mention)))
			continue;
		int err = parse_built_in(context, &files[i]);
		if (err)
			return err;
		database->parsed_files |= (uint64_t)1 << i;
	}
	int err = database->listed_files == database->parsed_files ? NORKIT_OK : list_chips(context, database);
	if (!err)
		database->listed_files = database->parsed_files;
	return err;
}

int nk_chips_add(struct norkit_context *context, struct nk_text *text)
{
	return add_sections(context->chips, text, context->chips->latest_source + 1);
}

const struct norkit_chip *norkit_chips_at(const struct norkit_context *context, size_t index)
{
	return context->chips && index < context->chips->count ? &context->chips->listed[index]->chip : NULL;
}
