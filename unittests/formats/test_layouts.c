/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Layout files, FMAPs and Intel descriptors. */
#include <sys/stat.h>

#include <norkit/programmer.h>

#include "unittests/formats/file_fixture.h"

/* Checks the layout against "name=start+length ...", and releases it. */
static void assert_layout(struct norkit_layout *layout, const char *wanted)
{
	char found[512] = "";
	const char *name;
	struct norkit_range range;
	bool included;
	for (size_t i = 0; norkit_layout_region(layout, i, &name, &range, &included); i++)
		snprintf(found + strlen(found), sizeof(found) - strlen(found), "%s%s=%llx+%llx", i ? " " : "", name,
			 (unsigned long long)range.start, (unsigned long long)range.length);
	norkit_layout_free(layout);
	assert_string_equal(found, wanted);
}

static struct norkit_layout *parse(struct sim *sim, const char *text)
{
	struct norkit_layout *layout = NULL;
	assert_ok(sim->context, norkit_layout_from_file(sim->context, make_text("l", text), &layout));
	return layout;
}

static void layout_files_are_read_as_people_write_them(void **state)
{
	assert_layout(parse(*state, "00000000:00000fff a\n1000:1FFF b"), "a=0+1000 b=1000+1000");
	assert_layout(parse(*state, "# map\n\n  0x10 : 0X1f\tc#1 # the rest\n"), "c#1=10+10");
	assert_layout(parse(*state, "0:0 a 1:ffffffff b"), "a=0+1 b=1+ffffffff");
	assert_layout(parse(*state, "0:1 %n\x1b[2J"), "%n?[2J=0+2");
}

static void layout_faults_give_file_and_line(void **state)
{
	static const char *const cases[][2] = {
		{ "0:fff a\nzz:1fff b", "l:2: \"zz\" is not a hexadecimal" },
		{ "0:0x b", "l:1: \"0x\" is not" },
		{ "0-fff a", "l:1: \"0-fff\" is not" },
		{ "0 fff a", "l:1: a colon must follow" },
		{ ":fff a", "l:1: an address is missing" },
		{ "\n\n2000:1fff a", "l:3: the region ends at 0x1fff" },
		{ "0:fff # a", "l:1: the region has no name" },
		{ "0:fff boot block", "l:1: \"block\" follows the name" },
		{ "0:100000000 a", "more than 32 bits" },
	};
	struct sim *sim = *state;
	struct norkit_layout *layout;
	for (size_t i = 0; i < NK_COUNT(cases); i++)
		assert_fails(sim->context, norkit_layout_from_file(sim->context, make_text("l", cases[i][0]), &layout),
			     NORKIT_ERR_FORMAT, cases[i][1]);

	FILE *file = fopen("l", "w");
	for (int i = 0; i <= 4096; i++)
		fprintf(file, "%x:%x r%d\n", i, i, i);
	fclose(file);
	assert_fails(sim->context, norkit_layout_from_file(sim->context, "l", &layout), NORKIT_ERR_FORMAT,
		     "l:4097: there are more regions than the limit of 4096");
}

static void regions_are_found_by_exact_and_unique_name(void **state)
{
	struct sim *sim = *state;
	struct norkit_layout *layout = parse(sim, "0:f BIOS\n10:1f unused\n20:2f unused\n0:f BIOS");
	assert_fails(sim->context, norkit_layout_include(layout, "bios"), NORKIT_ERR_NOT_FOUND, "mean \"BIOS\"?");
	assert_fails(sim->context, norkit_layout_include(layout, "me"), NORKIT_ERR_NOT_FOUND, "it has BIOS, unused");
	assert_fails(sim->context, norkit_layout_include(layout, "unused"), NORKIT_ERR_AMBIGUOUS, "0x000020-0x00002f");
	assert_fails(sim->context, norkit_layout_add(layout, "x", UINT64_MAX, 2), NORKIT_ERR_RANGE, NULL);

	struct norkit_layout *moved = parse(sim, "0:1f BIOS");
	struct norkit_layout *lacking = parse(sim, "0:f OTHER");
	assert_ok(sim->context, norkit_layout_include(layout, "BIOS"));
	assert_ok(sim->context, norkit_layout_check_unmoved(layout, layout));
	assert_fails(sim->context, norkit_layout_check_unmoved(layout, moved), NORKIT_ERR_REFUSED,
		     "to 0x000000-0x00001f");
	assert_fails(sim->context, norkit_layout_check_unmoved(layout, lacking), NORKIT_ERR_REFUSED, "no region");
	assert_ok(sim->context, norkit_layout_exclude(layout, "BIOS"));
	assert_ok(sim->context, norkit_layout_check_unmoved(layout, moved));
	norkit_layout_free(lacking);
	norkit_layout_free(moved);
	norkit_layout_free(layout);
}

static void extracted_files_stay_in_their_folder(void **state)
{
	struct sim *sim = *state;
	assert_int_equal(mkdir("out", 0700), 0);
	make_text("outside", "kept");
	assert_int_equal(symlink("../outside", "out/link"), 0);
	struct norkit_layout *layout = parse(sim, "0:0 ../outside\n1:1 link\n2:2 -rf\n3:3 _rf\n4:4 ..");
	assert_fails(sim->context, norkit_layout_extract(layout, BYTES("abcd"), "out"), NORKIT_ERR_RANGE, "\"..\"");
	assert_ok(sim->context, norkit_layout_extract(layout, BYTES("abcde"), "out"));
	norkit_layout_free(layout);

	assert_file_holds("outside", BYTES("kept"));
	assert_file_holds("out/_._outside", BYTES("a"));
	assert_file_holds("out/link", BYTES("b"));
	assert_file_holds("out/_rf", BYTES("c"));
	assert_file_holds("out/_rf (4)", BYTES("d"));
	assert_file_holds("out/_.", BYTES("e"));
}

/* A map with a region around one called @name, and an empty one. */
static void put_fmap(uint8_t *at, const char *name)
{
	memset(at, 0, 56 + 3 * 42);
	memcpy(at, BYTES("__FMAP__\1\1"));
	nk_put_le(at + 18, 4, CHIP_SIZE);
	nk_put_le(at + 54, 2, 3);
	const char *names[] = { "ALL", name, "EMPTY" };
	for (size_t i = 0; i < 3; i++) {
		uint8_t *area = at + 56 + 42 * i;
		nk_put_le(area, 4, 0x100 * i);
		nk_put_le(area + 4, 4, 0x1000 - 0x800 * i);
		memcpy(area + 8, names[i], strlen(names[i]));
	}
}

static void assert_fmap(struct sim *sim, const char *wanted)
{
	struct norkit_layout *layout = NULL;
	assert_ok(sim->context, norkit_layout_from_chip_fmap(sim->flash, 0, 0, &layout));
	assert_layout(layout, wanted);
	assert_ok(sim->context, norkit_layout_from_fmap(sim->context, sim->memory, sim->size, &layout));
	assert_layout(layout, wanted);
}

static void an_fmap_is_found_anywhere(void **state)
{
	static const size_t places[] = { 0, 3, 0xffc8, 0xffc9, 0xfffd, 0x7f000, CHIP_SIZE - 56 - 3 * 42 };
	struct sim *sim = *state;
	for (size_t i = 0; i < NK_COUNT(places); i++) {
		memset(sim->memory, 0xff, sim->size);
		memcpy(sim->memory + 0x4000, BYTES("__FMAP__\0is a string in some program"));
		put_fmap(sim->memory + places[i], "a_name_that_fills_all_32_bytes_.");
		assert_fmap(sim, "ALL=0+1000 a_name_that_fills_all_32_bytes_.=100+800");
	}
}

static void the_aligned_fmap_wins_and_costs_little(void **state)
{
	struct sim *sim = *state;
	put_fmap(sim->memory + 0x1234, "EMBEDDED");
	put_fmap(sim->memory + 0x70000, "OURS");
	uint64_t before = norkit_simulator_count(sim->simulator, NORKIT_COUNT_BUS_BYTES);
	assert_fmap(sim, "ALL=0+1000 OURS=100+800");
	assert_in_range(norkit_simulator_count(sim->simulator, NORKIT_COUNT_BUS_BYTES) - before, 1, 2048);

	struct norkit_layout *layout = NULL;
	assert_ok(sim->context, norkit_layout_from_chip_fmap(sim->flash, 0x1000, 0x1000, &layout));
	assert_layout(layout, "ALL=0+1000 EMBEDDED=100+800");
	assert_fails(sim->context, norkit_layout_from_chip_fmap(sim->flash, CHIP_SIZE + 1, 0, &layout),
		     NORKIT_ERR_RANGE, NULL);
}

static void the_search_goes_around_unreadable_ranges(void **state)
{
	struct sim *sim = *state;
	put_fmap(sim->memory + 0x40000, "HIDDEN");
	assert_ok(sim->context,
		  norkit_programmer_add_lock(sim->programmer, 0x1000, 0x50000, NORKIT_LOCK_READ, "the test"));
	struct norkit_layout *layout = NULL;
	assert_fails(sim->context, norkit_layout_from_chip_fmap(sim->flash, 0, 0, &layout), NORKIT_ERR_NOT_FOUND,
		     "that was read has no FMAP");
	put_fmap(sim->memory + 0x51001, "SEEN");
	assert_ok(sim->context, norkit_layout_from_chip_fmap(sim->flash, 0, 0, &layout));
	assert_layout(layout, "ALL=0+1000 SEEN=100+800");
}

static void a_damaged_fmap_is_refused(void **state)
{
	struct sim *sim = *state;
	struct norkit_layout *layout;
	assert_fails(sim->context, norkit_layout_from_fmap(sim->context, NULL, 0, &layout), NORKIT_ERR_NOT_FOUND, NULL);
	put_fmap(sim->memory, "A");
	assert_fails(sim->context, norkit_layout_from_fmap(sim->context, sim->memory, 181, &layout), NORKIT_ERR_FORMAT,
		     "cut off");
	nk_put_le(sim->memory + 54, 2, 5000);
	assert_fails(sim->context, norkit_layout_from_fmap(sim->context, sim->memory, sim->size, &layout),
		     NORKIT_ERR_FORMAT, "too many regions");
}

static void put_descriptor(uint8_t *flash, size_t signature, uint32_t map0, uint32_t map1, const uint32_t *table,
			   size_t count)
{
	memset(flash, 0xff, 4096);
	nk_put_le(flash + signature, 4, 0x0ff0a55a);
	nk_put_le(flash + signature + 4, 4, map0);
	nk_put_le(flash + signature + 8, 4, map1);
	for (size_t i = 0; i < count; i++)
		nk_put_le(flash + 0x40 + 4 * i, 4, table[i]);
}

static void descriptors_of_each_generation_are_read(void **state)
{
	struct sim *sim = *state;
	struct norkit_layout *layout = NULL;
	assert_fails(sim->context, norkit_layout_from_chip_descriptor(sim->flash, &layout), NORKIT_ERR_NOT_FOUND, NULL);

	/* ICH9: the masters start where a later chipset has its ninth region. */
	const uint32_t old[] = { 0, 0x007f0003, 0x00000fff, 0x00020001, 0x00001fff, 0, ~0U, ~0U, 0x1a1b0000 };
	put_descriptor(sim->memory, 0, 0x02040001, 0x02100206, old, NK_COUNT(old));
	assert_ok(sim->context, norkit_layout_from_chip_descriptor(sim->flash, &layout));
	assert_layout(layout, "fd=0+1000 bios=3000+7d000 gbe=1000+2000");

	const uint32_t recent[] = {
		0,	    0x3fff2000, 0x1fff0100, 0x7fff,	0x7fff, 0x7fff, 0x7fff, 0x7fff,
		0x00800001, 0x7fff,	0x7fff,	    0x00820081, 0x7fff, 0x7fff, 0x7fff, 0x00ff0083
	};
	put_descriptor(sim->memory, 16, 0x00040003, 0x46100208, recent, NK_COUNT(recent));
	assert_ok(sim->context, norkit_layout_from_descriptor(sim->context, sim->memory, 4096, &layout));
	assert_layout(layout, "fd=0+1000 bios=2000000+2000000 me=100000+1f00000 ec=1000+80000 10gbe=81000+2000 "
			      "reg15=83000+7d000");
	assert_fails(sim->context, norkit_layout_from_descriptor(sim->context, sim->memory, 0x7f, &layout),
		     NORKIT_ERR_FORMAT, "cut off");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FILE_TEST(layout_files_are_read_as_people_write_them),
		FILE_TEST(layout_faults_give_file_and_line),
		FILE_TEST(regions_are_found_by_exact_and_unique_name),
		FILE_TEST(extracted_files_stay_in_their_folder),
		FILE_TEST(an_fmap_is_found_anywhere),
		FILE_TEST(the_aligned_fmap_wins_and_costs_little),
		FILE_TEST(the_search_goes_around_unreadable_ranges),
		FILE_TEST(a_damaged_fmap_is_refused),
		FILE_TEST(descriptors_of_each_generation_are_read),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
