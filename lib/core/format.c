/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "lib/core/format.h"

#include <string.h>

#define DIGITS_MAX 20 /* Of a 64-bit number in decimal. */

struct output {
	char *text;
	size_t size;
	size_t length; /* Counts on past @size. */
};

enum length {
	LENGTH_INT,
	LENGTH_LONG,
	LENGTH_LONG_LONG,
	LENGTH_SIZE,
};

struct conversion {
	char pad;
	char letter;
	enum length length;
	size_t width;
};

static void put(struct output *output, char character)
{
	if (output->length + 1 < output->size)
		output->text[output->length] = character;
	output->length++;
}

static void put_padded(struct output *output, const struct conversion *conversion, const char *text, size_t length)
{
	for (size_t i = length; i < conversion->width; i++)
		put(output, conversion->pad);
	for (size_t i = 0; i < length; i++)
		put(output, text[i]);
}

static void put_number(struct output *output, struct conversion *conversion, unsigned long long value, bool is_negative)
{
	const char *symbols = conversion->letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
	unsigned base = conversion->letter == 'x' || conversion->letter == 'X' ? 16 : 10;
	char digits[1 + DIGITS_MAX];
	size_t start = sizeof(digits);
	do {
		digits[--start] = symbols[value % base];
		value /= base;
	} while (value);

	/* The sign goes before zeros, but after spaces. */
	if (is_negative && conversion->pad == '0') {
		put(output, '-');
		conversion->width -= conversion->width > 0;
	} else if (is_negative) {
		digits[--start] = '-';
	}
	put_padded(output, conversion, digits + start, sizeof(digits) - start);
}

/* @format points past the percent sign. Returns where the conversion's letter is. */
static const char *parse(const char *format, struct conversion *conversion)
{
	*conversion = (struct conversion){ .pad = *format == '0' ? '0' : ' ' };
	for (; *format >= '0' && *format <= '9'; format++)
		conversion->width = 10 * conversion->width + (size_t)(*format - '0');
	if (format[0] == 'l' && format[1] == 'l') {
		conversion->length = LENGTH_LONG_LONG;
		format += 2;
	} else if (*format == 'l' || *format == 'z') {
		conversion->length = *format++ == 'l' ? LENGTH_LONG : LENGTH_SIZE;
	}
	conversion->letter = *format;
	return format;
}

/* The branches differ in type on some systems. */
/* NOLINTBEGIN(bugprone-branch-clone) */
static unsigned long long next_unsigned(enum length length, va_list *args)
{
	switch (length) {
	case LENGTH_LONG:
		return va_arg(*args, unsigned long);
	case LENGTH_LONG_LONG:
		return va_arg(*args, unsigned long long);
	case LENGTH_SIZE:
		return va_arg(*args, size_t);
	default:
		return va_arg(*args, unsigned);
	}
}

static long long next_signed(enum length length, va_list *args)
{
	switch (length) {
	case LENGTH_LONG:
		return va_arg(*args, long);
	case LENGTH_LONG_LONG:
		return va_arg(*args, long long);
	case LENGTH_SIZE:
		return va_arg(*args, ptrdiff_t);
	default:
		return va_arg(*args, int);
	}
}
/* NOLINTEND(bugprone-branch-clone) */

/* Returns false for a conversion that we do not know. */
static bool convert(struct output *output, struct conversion *conversion, va_list *args)
{
	switch (conversion->letter) {
	case 'd': {
		long long value = next_signed(conversion->length, args);
		unsigned long long magnitude = (unsigned long long)value;
		put_number(output, conversion, value < 0 ? 0 - magnitude : magnitude, value < 0);
		return true;
	}
	case 'u':
	case 'x':
	case 'X':
		put_number(output, conversion, next_unsigned(conversion->length, args), false);
		return true;
	case 'c': {
		char character = (char)va_arg(*args, int);
		put_padded(output, conversion, &character, 1);
		return true;
	}
	case 's': {
		const char *text = va_arg(*args, const char *);
		put_padded(output, conversion, text, strlen(text));
		return true;
	}
	case '%':
		put(output, '%');
		return true;
	default:
		return false;
	}
}

int nk_vformat(char *text, size_t size, const char *format, va_list args)
{
	struct output output = { .text = text, .size = size };
	va_list rest;
	va_copy(rest, args);
	/* After an unknown conversion, nothing tells where the next argument is. */
	bool converts = true;
	for (; *format; format++) {
		if (converts && *format == '%') {
			struct conversion conversion;
			const char *letter = parse(format + 1, &conversion);
			converts = convert(&output, &conversion, &rest);
			if (converts) {
				format = letter;
				continue;
			}
		}
		put(&output, *format);
	}
	va_end(rest);
	if (size)
		text[output.length < size ? output.length : size - 1] = '\0';
	return (int)output.length;
}

int nk_format(char *text, size_t size, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	int length = nk_vformat(text, size, format, args);
	va_end(args);
	return length;
}
