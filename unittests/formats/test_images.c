/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Images from raw, Intel HEX and S-record files, and dumps. */
#include "unittests/formats/file_fixture.h"

static struct norkit_image *new_image(struct sim *sim)
{
	struct norkit_image *image = NULL;
	assert_ok(sim->context, norkit_image_new(sim->flash, &image));
	return image;
}

/* Checks a small image against "address:bytes ...", and releases it. */
static void assert_image(struct norkit_image *image, const char *wanted)
{
	char found[256] = "";
	char *end = found;
	size_t size;
	const uint8_t *data = norkit_image_data(image, &size);
	struct norkit_range range;
	for (size_t i = 0; norkit_image_range(image, i, &range); i++) {
		assert_in_range(range.length, 1, 16);
		end += sprintf(end, "%s%x:", i ? " " : "", (unsigned)range.start);
		for (size_t j = 0; j < range.length; j++)
			end += sprintf(end, "%02x", data[range.start + j]);
	}
	norkit_image_free(image);
	assert_string_equal(found, wanted);
}

static int load(struct norkit_image *image, const char *path, uint64_t offset, uint64_t length, enum norkit_fit fit)
{
	return norkit_image_load(image, path, NORKIT_FORMAT_AUTO, offset, length, fit);
}

static void a_raw_file_fits_its_room_as_asked(void **state)
{
	struct sim *sim = *state;
	struct norkit_image *image = new_image(sim);
	make_text("f", "ab");
	assert_ok(sim->context, load(image, "f", 0x10, 2, NORKIT_FIT_EXACT));
	assert_ok(sim->context, load(image, "f", 0x20, 4, NORKIT_FIT_WITHIN));
	assert_ok(sim->context, load(image, "f", 0x30, 4, NORKIT_FIT_PAD));
	assert_fails(sim->context, load(image, "f", 0, 3, NORKIT_FIT_EXACT), NORKIT_ERR_SIZE, "1 too few");
	assert_fails(sim->context, load(image, "f", 0, 1, NORKIT_FIT_PAD), NORKIT_ERR_SIZE, "1 too many");
	assert_fails(sim->context, load(image, "/dev/zero", 0, 9, NORKIT_FIT_WITHIN), NORKIT_ERR_SIZE,
		     "more than the 9");
	assert_fails(sim->context, load(image, "/dev/null", 0, 9, NORKIT_FIT_PAD), NORKIT_ERR_SIZE, "is empty");
	assert_fails(sim->context, load(image, "f", CHIP_SIZE - 1, 2, NORKIT_FIT_EXACT), NORKIT_ERR_RANGE, NULL);
	assert_fails(sim->context, load(image, "f", UINT64_MAX, 2, NORKIT_FIT_EXACT), NORKIT_ERR_RANGE, NULL);
	assert_image(image, "10:6162 20:6162 30:6162ffff");
}

static int load_text(struct norkit_image *image, const char *label, const char *text, enum norkit_format format,
		     uint64_t offset, uint64_t length)
{
	return norkit_image_load_memory(image, label, text, strlen(text), format, offset, length, NORKIT_FIT_EXACT);
}

static void every_format_loads_from_memory(void **state)
{
	static const char bad_hex[] = ":02000100616239\r\n:00000001FF\r\n";
	static const char hex[] = ":0200010061623A\r\n:00000001FF\r\n";
	static const char srec[] = "S1050002636431\nS9030000FC\n";
	struct sim *sim = *state;
	struct norkit_image *image = new_image(sim);
	assert_ok(sim->context, load_text(image, "boot.hex", hex, NORKIT_FORMAT_AUTO, 0x10, 8));
	assert_ok(sim->context, load_text(image, NULL, srec, NORKIT_FORMAT_SREC, 0x20, 8));
	assert_ok(sim->context, load_text(image, NULL, "ef", NORKIT_FORMAT_AUTO, 0x30, 2));
	assert_ok(sim->context,
		  norkit_image_load_memory(image, NULL, BYTES("g"), NORKIT_FORMAT_RAW, 0x40, 2, NORKIT_FIT_PAD));

	assert_fails(sim->context, load_text(image, "boot.hex", bad_hex, NORKIT_FORMAT_AUTO, 0, 8), NORKIT_ERR_FORMAT,
		     "boot.hex:1: the checksum");
	assert_fails(sim->context, load_text(image, NULL, hex, NORKIT_FORMAT_IHEX, 0, 2), NORKIT_ERR_RANGE, "outside");
	assert_fails(sim->context, load_text(image, NULL, hex, NORKIT_FORMAT_AUTO, 0, 16), NORKIT_ERR_SIZE,
		     "looks like Intel HEX");
	assert_fails(sim->context, load_text(image, NULL, "\x80\x81\x82", NORKIT_FORMAT_RAW, 0, 2), NORKIT_ERR_SIZE,
		     "the data has 3 bytes, 1 too many");
	assert_fails(sim->context, load_text(image, NULL, "\x80\x81\x82", NORKIT_FORMAT_IHEX, 0, 3), NORKIT_ERR_FORMAT,
		     NULL);
	assert_int_equal(norkit_image_misfit(image), NORKIT_MISFIT_RAW);
	assert_fails(sim->context,
		     norkit_image_load_memory(image, NULL, NULL, 0, NORKIT_FORMAT_SREC, 0, 2, NORKIT_FIT_PAD),
		     NORKIT_ERR_FORMAT, "is empty");
	assert_fails(sim->context,
		     norkit_image_load_memory(image, NULL, NULL, 1, NORKIT_FORMAT_RAW, 0, 2, NORKIT_FIT_PAD),
		     NORKIT_ERR_ARGUMENT, "no data");
	assert_image(image, "11:6162 22:6364 30:6566 40:67ff");
}

static void overlaps_must_agree(void **state)
{
	struct sim *sim = *state;
	struct norkit_image *image = new_image(sim);
	assert_ok(sim->context, norkit_image_put(image, 4, BYTES("abc")));
	assert_ok(sim->context, norkit_image_put(image, 6, BYTES("cd")));
	assert_fails(sim->context, load(image, make_text("f", "zzaX"), 2, 4, NORKIT_FIT_EXACT), NORKIT_ERR_ARGUMENT,
		     "at 0x000005");
	assert_ok(sim->context, norkit_image_clear(image, 5, 2));
	assert_ok(sim->context, norkit_image_put(image, 5, BYTES("X")));
	assert_image(image, "4:6158 7:64");
}

static void a_wrong_size_names_its_likely_cause(void **state)
{
	static const struct {
		const char *start;
		size_t size;
		const char *cause;
	} cases[] = {
		{ "", 16384, "pages of 512 (or 256) bytes, and this chip has 528" },
		{ "", 17424, "pages of 528 (or 264) bytes, and this chip has 512" },
		{ "", 16896 + 2048, "2048 extra bytes may be a capsule header" },
		{ "\xbd\x86\x66\x3b\x76\x0d\x30\x40\xb7\x0e\xb5\x51\x9e\x2f\xc5\xa0", 40000, "a UEFI capsule" },
		{ "", 2 * 16896, "2 times as large" },
		{ "\x1f\x8b\x08", 100, "gzip" },
		{ "PK\x03\x04", 100, "zip archive" },
		{ ":020000040000FA", 100, "Intel HEX" },
		{ "S00600004844521B", 100, "S-records" },
	};
	struct sim *sim = *state;
	struct norkit_image *image = new_image(sim);
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		assert_int_equal(truncate(make_text("f", cases[i].start), (off_t)cases[i].size), 0);
		assert_fails(sim->context, load(image, "f", 0, 16896, NORKIT_FIT_EXACT), NORKIT_ERR_SIZE,
			     cases[i].cause);
	}
	assert_image(image, "");
}

static void records_define_only_their_bytes(void **state)
{
	static const char *const cases[][3] = {
		{ "a.HEX", "; by hand\n:02001000aabb89\n\n:020000040001F9\n:01000000CC33\n:00000001FF",
		  "10:aabb 10000:cc" },
		{ "wraps.mcs", ":020000021000EC\n:02FFFF00AABB9B\n:0400000300000000F9\n:00000001FF",
		  "10000:bb 1ffff:aa" },
		{ "runs-on.ihex", ":02FFFF00AABB9B\n:02FFFF00AABB9B\n:00000001FF", "ffff:aabb" },
		{ "a.s19", "S00600004844521B\nS1050010AABB85\nS205010000CC2D\nS5030002FA", "10:aabb 10000:cc" },
		{ "a.srec", "S3060007FFFF11E3\nS70500000000FA", "7ffff:11" },
	};
	struct sim *sim = *state;
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct norkit_image *image = new_image(sim);
		assert_ok(sim->context,
			  load(image, make_text(cases[i][0], cases[i][1]), 0, CHIP_SIZE, NORKIT_FIT_EXACT));
		assert_image(image, cases[i][2]);
	}

	struct norkit_image *image = new_image(sim);
	assert_ok(sim->context, load(image, make_text("a.hex", ":01000100CC32\n:00000001FF"), 0x40, 3, NORKIT_FIT_PAD));
	assert_fails(sim->context, load(image, "a.s19", 0, 0x11, NORKIT_FIT_EXACT), NORKIT_ERR_RANGE, "a.s19:2: ");
	assert_image(image, "40:ffccff");
}

static void bad_records_give_file_and_line(void **state)
{
	static const char *const cases[][3] = {
		{ "a.hex", ":01000000CC33\n:01000100CC33",
		  "a.hex:2: the checksum is 33, but the record's bytes give 32" },
		{ "a.hex", ":01000000CC33", "may be cut off" },
		{ "a.hex", ":00000001FF\n:01000000CC33", "a.hex:2: the file goes on" },
		{ "a.hex", ":01000000CC33\n:01000000CD32", "a.hex:2: an earlier record" },
		{ "a.hex", ":02000000CC32", "its count calls for 7" },
		{ "a.hex", ":", "has 0 bytes" },
		{ "a.hex", ":01000000CC3", "middle of a byte" },
		{ "a.hex", ":01000000GC33", "\"GC\" is not" },
		{ "a.hex", ":00000006FA", "no record type 06" },
		{ "a.hex", ":0100000400FB", "holds 2 bytes, not 1" },
		{ "a.hex", ":00000001FF", "no data records" },
		{ "a.hex", "", "a.hex is empty" },
		{ "a.s19", "<html>", "a web page" },
		{ "a.hex", "S9030000FC", "starts with a colon" },
		{ "a.s19", "S1050010AABB85", "may be cut off" },
		{ "a.s19", "S1050010AABB85\nS5030002FA", "a.s19:2: the file should have 2 data records" },
		{ "a.s19", "S1050010AABB84", "checksum is 84" },
		{ "a.s19", "S3030000FC", "too short" },
		{ "a.s19", "S4030000FC", "starts with S0" },
	};
	struct sim *sim = *state;
	struct norkit_image *image = new_image(sim);
	for (size_t i = 0; i < NK_COUNT(cases); i++)
		assert_fails(sim->context,
			     load(image, make_text(cases[i][0], cases[i][1]), 0, CHIP_SIZE, NORKIT_FIT_EXACT),
			     NORKIT_ERR_FORMAT, cases[i][2]);
	assert_image(image, "");
}

static void dumps_come_back_from_every_format(void **state)
{
	struct sim *sim = *state;
	uint64_t seed = 1;
	random_fill(&seed, sim->memory, sim->size);
	for (int round = 0; round < 12; round++) {
		const char *path = round % 2 ? "d.hex" : "d.srec";
		uint64_t start = round < 2 ? 0 : random_below(&seed, CHIP_SIZE);
		size_t length = round < 2 ? CHIP_SIZE : 1 + random_below(&seed, CHIP_SIZE - start);
		assert_ok(sim->context,
			  norkit_dump_save(sim->context, path, NORKIT_FORMAT_AUTO, start, sim->memory + start, length));

		struct norkit_image *image = new_image(sim);
		assert_ok(sim->context, load(image, path, 0, CHIP_SIZE, NORKIT_FIT_EXACT));
		struct norkit_range range;
		assert_true(norkit_image_range(image, 0, &range) && range.start == start && range.length == length);
		assert_memory_equal(norkit_image_data(image, &(size_t){ 0 }) + start, sim->memory + start, length);
		norkit_image_free(image);
	}
	assert_fails(sim->context, norkit_dump_save(sim->context, "d.hex", NORKIT_FORMAT_AUTO, UINT32_MAX, BYTES("ab")),
		     NORKIT_ERR_RANGE, "32-bit");
}

static void the_period_is_the_shortest_one(void **state)
{
	(void)state;
	uint8_t data[2 * 3 * 3 * 11];
	for (size_t period = 1; period <= sizeof(data); period++) {
		for (size_t i = 0; i < sizeof(data); i++)
			data[i] = i % period;
		assert_int_equal(norkit_dump_period(data, sizeof(data)), sizeof(data) % period ? sizeof(data) : period);
	}
	assert_int_equal(norkit_dump_period(NULL, 0), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FILE_TEST(a_raw_file_fits_its_room_as_asked),	FILE_TEST(overlaps_must_agree),
		FILE_TEST(a_wrong_size_names_its_likely_cause), FILE_TEST(records_define_only_their_bytes),
		FILE_TEST(bad_records_give_file_and_line),	FILE_TEST(dumps_come_back_from_every_format),
		FILE_TEST(every_format_loads_from_memory),	cmocka_unit_test(the_period_is_the_shortest_one),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
