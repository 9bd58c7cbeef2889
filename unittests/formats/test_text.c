/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decoding text. */
#include "lib/formats/text.h"
#include "unittests/formats/file_fixture.h"

static void every_encoding_gives_the_same_lines(void **state)
{
	static const struct {
		const char *bytes;
		size_t size;
	} forms[] = {
		{ BYTES("a\n\né") },
		{ BYTES("\xef\xbb\xbf"
			"a\r\n\r\né\r\n") },
		{ BYTES("\ta \r\ré\xc2\xa0\r\x1a") },
		{ BYTES("\xff\xfe"
			"a\0\r\0\n\0\n\0\xe9\0") },
		{ BYTES("\xfe\xff\0a\0\n\0\n\0\xe9") },
		{ BYTES("a\0\n\0\n\0\xe9\0") },
		{ BYTES("\xff\xfe\0\0"
			"a\0\0\0\n\0\0\0\n\0\0\0\xe9\0\0\0") },
	};
	struct sim *sim = *state;
	for (size_t i = 0; i < NK_COUNT(forms); i++) {
		struct nk_text text;
		assert_ok(sim->context, nk_text_from_bytes(&text, sim->context, "t", forms[i].bytes, forms[i].size, 8));
		assert_string_equal(nk_text_next(&text), "a");
		assert_string_equal(nk_text_next(&text), "");
		assert_string_equal(nk_text_next(&text), "é");
		assert_int_equal(text.line, 3);
		assert_null(nk_text_next(&text));
		nk_text_close(&text);
	}
}

static void text_faults_name_their_line(void **state)
{
	struct sim *sim = *state;
	struct nk_text text;
	assert_fails(sim->context, nk_text_from_bytes(&text, sim->context, "t", BYTES("1234\n12345"), 4),
		     NORKIT_ERR_FORMAT, "t:2: the line is longer");
	assert_fails(sim->context, nk_text_from_bytes(&text, sim->context, "t", BYTES("ab\n\nc\0d"), 4),
		     NORKIT_ERR_FORMAT, "t:3: this is binary");
}

static void only_printable_text_survives(void **state)
{
	(void)state;
	char text[] = "é€\xf0\x9f\x99\x82 \x1b[2J \xc2\x9b \x9b \xc0\x9b \xed\xa0\x80 \xe2";
	nk_make_printable(text);
	assert_string_equal(text, "é€\xf0\x9f\x99\x82 ?[2J ?? ? ?? ??? ?");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FILE_TEST(every_encoding_gives_the_same_lines),
		FILE_TEST(text_faults_name_their_line),
		cmocka_unit_test(only_printable_text_survives),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
