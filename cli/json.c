/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "cli/json.h"

#include <locale.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#define LAST_CHARACTER 0x10ffff

static atomic_bool is_incomplete;

json_object *new_result(void)
{
	setlocale(LC_CTYPE, "C.UTF-8"); /* For make_utf8(). */
	json_object *result = json_object_new_object();
	if (!result)
		is_incomplete = true;
	return result;
}

static bool add_member(json_object *parent, const char *key, json_object *value)
{
	if (key)
		return json_object_object_add(parent, key, value) == 0;
	return json_object_array_add(parent, value) == 0;
}

static json_object *put(json_object *parent, const char *key, json_object *value)
{
	if (value && add_member(parent, key, value))
		return value;
	json_object_put(value);
	is_incomplete = true;
	return NULL;
}

json_object *put_object(json_object *parent, const char *key)
{
	return parent ? put(parent, key, json_object_new_object()) : NULL;
}

json_object *put_array(json_object *parent, const char *key)
{
	return parent ? put(parent, key, json_object_new_array()) : NULL;
}

/* File names may hold any bytes, but JSON is UTF-8. */
static void make_utf8(char *text)
{
	for (size_t left = strlen(text), length; left; text += length, left -= length) {
		wchar_t character;
		length = mbrtowc(&character, text, left, &(mbstate_t){ 0 });
		if (length > left || character > LAST_CHARACTER) {
			*text = '?';
			length = 1;
		}
	}
}

void put_text(json_object *parent, const char *key, const char *text)
{
	if (!parent)
		return;
	char *copy = strdup(text);
	if (copy)
		make_utf8(copy);
	put(parent, key, copy ? json_object_new_string(copy) : NULL);
	free(copy);
}

void put_number(json_object *parent, const char *key, uint64_t number)
{
	if (parent)
		put(parent, key, json_object_new_uint64(number));
}

void put_flag(json_object *parent, const char *key, bool flag)
{
	if (parent)
		put(parent, key, json_object_new_boolean(flag));
}

json_object *put_range(json_object *parent, const char *key, struct norkit_range range)
{
	json_object *object = put_object(parent, key);
	put_number(object, "start", range.start);
	put_number(object, "length", range.length);
	return object;
}

bool print_result(json_object *result)
{
	if (is_incomplete)
		return false;
	const char *text = json_object_to_json_string_ext(result, JSON_C_TO_STRING_NOSLASHESCAPE);
	if (!text)
		return false;
	puts(text);
	fflush(stdout);
	return true;
}
