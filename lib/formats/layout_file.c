/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Layout files: `start:end name`, in hexadecimal and with the end included. */
#include <string.h>

#include "lib/formats/layout.h"

#define BLANKS " \t"

static int parse_address(const struct nk_text *text, char **cursor, uint64_t *address)
{
	char *word = *cursor + strspn(*cursor, BLANKS);
	int length = (int)strcspn(word, BLANKS ":");
	int i = length > 2 && word[0] == '0' && (word[1] == 'x' || word[1] == 'X') ? 2 : 0;
	if (!length)
		return nk_text_fail(text, "an address is missing; expected START:END NAME");

	for (*address = 0; i < length; i++) {
		int digit = nk_hex_digit(word[i]);
		if (digit < 0)
			return nk_text_fail(text, "\"%.*s\" is not a hexadecimal address; expected START:END NAME",
					    length, word);
		*address = *address << 4 | (unsigned)digit;
		if (*address > UINT32_MAX)
			return nk_text_fail(text, "the address %.*s has more than 32 bits", length, word);
	}
	*cursor = word + length + strspn(word + length, BLANKS);
	return NORKIT_OK;
}

static int parse_region(const struct nk_text *text, char **cursor, struct norkit_layout *layout)
{
	uint64_t start;
	uint64_t end;
	int err = parse_address(text, cursor, &start);
	if (err)
		return err;
	if (**cursor != ':')
		return nk_text_fail(text, "a colon must follow the start address; expected START:END NAME");
	++*cursor;
	err = parse_address(text, cursor, &end);
	if (err)
		return err;
	if (end < start)
		return nk_text_fail(text, "the region ends at 0x%" PRIx64 ", before its start at 0x%" PRIx64, end,
				    start);

	char *name = *cursor;
	if (!*name || *name == '#' || *name == ':')
		return nk_text_fail(text, "the region has no name; expected START:END NAME");
	char *after = name + strcspn(name, BLANKS);
	*cursor = after + strspn(after, BLANKS);
	*after = '\0';

	err = norkit_layout_add(layout, name, start, end - start + 1);
	if (err && err != NORKIT_ERR_MEMORY)
		return nk_text_fail(text, "%s", norkit_error_message(text->context));
	return err;
}

/* Like flashrom, take several regions on a line, and a '#' inside a name as part of it. */
static int parse_line(const struct nk_text *text, char *line, struct norkit_layout *layout)
{
	for (bool first = true; *line && *line != '#'; first = false) {
		if (!first && !memchr(line, ':', strcspn(line, BLANKS)))
			return nk_text_fail(
				text, "\"%s\" follows the name; a name has no spaces, and a comment starts with #",
				line);
		int err = parse_region(text, &line, layout);
		if (err)
			return err;
	}
	return NORKIT_OK;
}

int nk_layout_parse(struct nk_text *text, struct norkit_layout **layout)
{
	struct norkit_layout *made = NULL;
	int err = norkit_layout_new(text->context, &made);
	for (char *line; !err && (line = nk_text_next(text));)
		err = parse_line(text, line, made);
	return nk_layout_finish(made, err, layout);
}
