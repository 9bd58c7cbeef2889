/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/db/names.h"

#include <stdio.h>
#include <string.h>

#include "lib/core/util.h"
#include "lib/db/database.h"
#include "lib/db/scanner.h"

#define PART_MIN 5 /* The F of MX25U3235E/F is no part number. */
#define SUGGESTIONS_MAX 5
#define SUGGESTED_LENGTH_MAX 40

struct span {
	const char *text;
	size_t length;
};

/* Goes through the name and the aliases, each followed by the part numbers in it. */
struct spellings {
	const char *aliases;
	struct span whole;
	size_t next_part;
	bool whole_given;
};

static struct spellings spellings_of(const struct norkit_chip *chip)
{
	return (struct spellings){ .aliases = chip->aliases ? chip->aliases : "",
				   .whole = { chip->name, strlen(chip->name) } };
}

static bool next_part(struct spellings *walk, struct span *part)
{
	while (walk->next_part < walk->whole.length) {
		part->text = walk->whole.text + walk->next_part;
		part->length = nk_min(strcspn(part->text, "/"), walk->whole.length - walk->next_part);
		walk->next_part += part->length + 1;
		if (part->length >= PART_MIN && part->length < walk->whole.length &&
		    strcspn(part->text, "()") >= part->length)
			return true;
	}
	return false;
}

static bool next_spelling(struct spellings *walk, struct span *spelling)
{
	if (walk->whole_given) {
		if (next_part(walk, spelling))
			return true;
		const char *alias = walk->aliases + strspn(walk->aliases, ", ");
		size_t length = strcspn(alias, ",");
		walk->aliases = alias + length;
		while (length && alias[length - 1] == ' ')
			length--;
		walk->whole = (struct span){ alias, length };
		walk->next_part = 0;
	}
	walk->whole_given = true;
	*spelling = walk->whole;
	return spelling->length > 0;
}

static bool begins_with(const char *name, struct span spelling, bool dots_match_all)
{
	for (size_t i = 0; i < spelling.length; i++)
		if (!name[i] ||
		    (nk_lower(name[i]) != nk_lower(spelling.text[i]) && !(dots_match_all && spelling.text[i] == '.')))
			return false;
	return true;
}

/* The length of the chip's name if it is the first in @list, otherwise 0. */
static size_t heads_list(const struct norkit_chip *chip, const char *list)
{
	struct span name = { chip->name, strlen(chip->name) };
	return begins_with(list, name, false) && (!list[name.length] || list[name.length] == '/') ? name.length : 0;
}

enum nk_name_fit nk_name_fit(const struct norkit_chip *chip, const char *name)
{
	if (nk_compare_names(chip->name, name) == 0)
		return NK_NAME_EXACT;
	enum nk_name_fit fit = NK_NAME_NO_FIT;
	size_t length = strlen(name);
	struct spellings walk = spellings_of(chip);
	for (struct span spelling; next_spelling(&walk, &spelling);) {
		if (spelling.length != length)
			continue;
		if (begins_with(name, spelling, false))
			return NK_NAME_ALIAS;
		if (begins_with(name, spelling, true))
			fit = NK_NAME_PATTERN;
	}
	for (const char *rest = name; rest && !fit; rest = strchr(rest, '/')) {
		rest += *rest == '/';
		if (heads_list(chip, rest))
			fit = NK_NAME_LISTED;
	}
	return fit;
}

/* flashprog's name for three Macronix definitions holds the part numbers of all, so a chip's own name counts more. */
static unsigned closeness(const struct norkit_chip *chip, const char *name)
{
	struct spellings walk = spellings_of(chip);
	for (struct span part; next_part(&walk, &part);)
		if (part.length == strlen(name) && begins_with(name, part, false))
			return part.text == chip->name ? 2 : 1;
	return 0;
}

uint64_t nk_name_rank(const struct norkit_chip *chip, const char *name, size_t id_bytes)
{
	const struct nk_definition *definition = (const struct nk_definition *)chip;
	enum nk_name_fit fit = name ? nk_name_fit(chip, name) : NK_NAME_EXACT;
	if (!fit)
		return 0;
	unsigned own = name ? closeness(chip, name) : 0;
	return (uint64_t)fit << 48 | (uint64_t)definition->source << 16 | id_bytes << 8 | own;
}

/* Whether @list is nothing but the full names of chips, with slashes between them. */
static bool lists_chips(const struct nk_chip_database *database, const char *list)
{
	for (;; list++) {
		size_t longest = 0;
		for (size_t i = 0; i < database->count; i++)
			longest = nk_max(longest, heads_list(&database->listed[i]->chip, list));
		list += longest;
		if (!longest || !*list)
			return longest > 0;
	}
}

/* Edits cost 4, but 1 for each character that one name has past the end of the other: a package code, often. */
static unsigned distance(struct span known, const char *typed, size_t length)
{
	unsigned row[SUGGESTED_LENGTH_MAX + 1];
	for (size_t j = 0; j <= length; j++)
		row[j] = 4 * (unsigned)j;
	for (size_t i = 0; i < known.length; i++) {
		unsigned diagonal = row[0];
		row[0] += 4;
		for (size_t j = 1; j <= length; j++) {
			bool same = known.text[i] == '.' || nk_lower(known.text[i]) == nk_lower(typed[j - 1]);
			unsigned replaced = diagonal + (same ? 0 : 4);
			unsigned missing = row[j] + (j == length ? 1 : 4);
			unsigned extra = row[j - 1] + (i + 1 == known.length ? 1 : 4);
			diagonal = row[j];
			row[j] = (unsigned)nk_min(replaced, nk_min(missing, extra));
		}
	}
	return row[length];
}

struct suggestions {
	struct suggestion {
		struct span name;
		unsigned distance;
	} items[SUGGESTIONS_MAX + 1];
	size_t count;
};

static void offer(struct suggestions *best, struct suggestion offered)
{
	for (size_t i = 0; i < best->count; i++)
		if (best->items[i].name.length == offered.name.length &&
		    begins_with(best->items[i].name.text, offered.name, false))
			return;
	size_t place = best->count;
	for (; place > 0 && best->items[place - 1].distance > offered.distance; place--)
		best->items[place] = best->items[place - 1];
	best->items[place] = offered;
	best->count = nk_min(best->count + 1, SUGGESTIONS_MAX);
}

static int fail_with_suggestions(struct norkit_context *context, const char *name)
{
	struct suggestions best = { .count = 0 };
	size_t length = strnlen(name, SUGGESTED_LENGTH_MAX);
	for (size_t i = 0; i < context->chips->count && length > 2; i++) {
		struct spellings walk = spellings_of(&context->chips->listed[i]->chip);
		struct suggestion nearest = { .distance = 3 + (unsigned)nk_min(length, 10) };
		for (struct span spelling; next_spelling(&walk, &spelling);) {
			unsigned apart = distance(spelling, name, length);
			if (apart < nearest.distance)
				nearest = (struct suggestion){ spelling, apart };
		}
		if (nearest.name.text)
			offer(&best, nearest);
	}

	char shown[NK_CHIP_NAME_MAX + 1];
	snprintf(shown, sizeof(shown), "%s", name);
	nk_make_printable(shown);
	nk_set_failure(context, "no chip is called \"%s\"", shown);
	for (size_t i = 0; i < best.count; i++)
		nk_explain(context, "%s%.*s", i ? ", " : "; near names are ", (int)best.items[i].name.length,
			   best.items[i].name.text);
	return NORKIT_ERR_NOT_FOUND;
}

int nk_find_by_name(struct norkit_context *context, const char *name, const struct norkit_chip **chip)
{
	const struct nk_chip_database *database = context->chips;
	const struct nk_definition *best = NULL;
	uint64_t best_rank = 0;
	for (size_t i = 0; i < database->count; i++) {
		uint64_t rank = nk_name_rank(&database->listed[i]->chip, name, 0);
		if (rank > best_rank) {
			best = database->listed[i];
			best_rank = rank;
		}
	}
	if (!best || (nk_name_fit(&best->chip, name) == NK_NAME_LISTED && !lists_chips(database, name)))
		return fail_with_suggestions(context, name);
	*chip = &best->chip;
	return NORKIT_OK;
}
