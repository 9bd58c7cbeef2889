/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The image and state files. */
#include <sys/stat.h>
#include <unistd.h>

#include "unittests/programmers/dummy/script.h"

#define HEADER "[simulator]\nversion = 1\nchip = AT25XE041B\n"
#define END "[end]\ncomplete = yes\n"

struct files {
	char folder[SCRATCH_PATH_MAX];
	char image[SCRATCH_PATH_MAX + 8], state[SCRATCH_PATH_MAX + 8];
	char parameters[3 * SCRATCH_PATH_MAX];
};

static void files_create(struct files *files, const char *chip)
{
	scratch_create(files->folder);
	snprintf(files->image, sizeof(files->image), "%s/image", files->folder);
	snprintf(files->state, sizeof(files->state), "%s/state", files->folder);
	snprintf(files->parameters, sizeof(files->parameters), "emulate=%s,image=%s,state=%s", chip, files->image,
		 files->state);
}

static void write_text(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");
	assert_non_null(file);
	fputs(text, file);
	assert_int_equal(fclose(file), 0);
}

static struct stat status_of(const char *path)
{
	struct stat status;
	assert_int_equal(stat(path, &status), 0);
	return status;
}

static void run_once(const struct files *files, const char *more, const char *text)
{
	struct sim sim;
	sim_connect(&sim, "%s%s", files->parameters, more);
	script(&sim, text);
	sim_close(&sim);
}

static void files_are_replaced_after_each_change_and_only_then(void **state)
{
	(void)state;
	struct files files;
	files_create(&files, "AT25XE041B");
	struct sim sim;
	sim_connect(&sim, "%s", files.parameters);
	script(&sim, "03 000000 > ff; 06; 01 00");
	assert_int_equal(access(files.image, F_OK), -1);
	script(&sim, "06; 02 000000 12.");
	struct stat image = status_of(files.image);
	struct stat registers = status_of(files.state);
	assert_int_equal(image.st_size, sim.size);
	script(&sim, "03 000000 > 12");
	assert_ok(sim.context, norkit_simulator_save(sim.simulator));
	assert_int_equal(status_of(files.image).st_ino, image.st_ino);
	assert_int_equal(status_of(files.state).st_ino, registers.st_ino);
	assert_refused(files.parameters, NORKIT_ERR_IN_USE, "image");
	sim.memory[1] = 0x34;
	sim_close(&sim);

	run_once(&files, "", "03 000000 > 12 34; 05 > 10; 06; 9b 000000 56. b9");
	run_once(&files, "", "05 > ff");
	run_once(&files, ",power_cycle=yes", "05 > 1c; 77 000000 0000 > 56");
	scratch_remove(files.folder);
}

static void a_power_cut_ends_at_the_next_open(void **state)
{
	(void)state;
	struct files files;
	files_create(&files, "AT25XE041B");
	run_once(&files, ",power_cut=1", "06; 01 00; 06; 81 000000; 05 > ff");
	run_once(&files, "", "05 > 1c");
	scratch_remove(files.folder);
}

static void the_image_follows_the_page_size(void **state)
{
	(void)state;
	struct files files;
	files_create(&files, "AT45DB321D");
	run_once(&files, "", "82 000400 12*528. 87 000207 34; 3d 2a80a6.");
	run_once(&files, "", "d7 > b4; d3 000207 > 34");
	run_once(&files, ",power_cycle=yes", "d7 > b5; 03 0001ff > ff 12");
	assert_int_equal(status_of(files.image).st_size, 4 * NK_MIB);
	run_once(&files, "", "d7 > b5; 03 0003ff > 12 ff");
	scratch_remove(files.folder);
}

static void a_wrong_image_is_left_alone(void **state)
{
	(void)state;
	struct files files;
	files_create(&files, "AT25XE041B");
	write_text(files.image, "short");
	assert_refused(files.parameters, NORKIT_ERR_SIZE, "has 5 bytes but the AT25XE041B has 524288");
	assert_int_equal(status_of(files.image).st_size, 5);
	assert_int_equal(access(files.state, F_OK), -1);
	snprintf(files.parameters, sizeof(files.parameters), "emulate=AT25XE041B,image=%s", files.folder);
	assert_refused(files.parameters, NORKIT_ERR_FILE, "not a regular file");
	snprintf(files.parameters, sizeof(files.parameters), "emulate=AT25XE041B,image=%s/no/image", files.folder);
	assert_refused(files.parameters, NORKIT_ERR_FILE, "No such file");
	scratch_remove(files.folder);
}

static void version_1_is_read(void **state)
{
	(void)state;
	struct files files;
	files_create(&files, "AT25XE041B");
	write_text(files.state, HEADER "\n[lasting]\nunique_id = c0de\notp+62 = 1234\notp_used = 01\n"
				       "\n[volatile]\npower = 00\nwrite_enabled = 01\nerrors = 00\nin_sequence = 00\n"
				       "next_address = 00000000\nsr1 = 80\nsr2 = 10\nlocks = 0004\n\n" END);
	run_once(&files, "", "05 > 96 10; 3c 07bfff > 00; 3c 07c000 > ff; 77 00003d 0000 > ff 12 34 c0 de");
	scratch_remove(files.folder);
}

static void a_damaged_state_is_left_alone(void **state)
{
	(void)state;
	static const struct {
		const char *text, *words;
	} cases[] = {
		{ "", "cut short" },
		{ HEADER "[lasting]\notp = 00\n", "cut short" },
		{ "[simulator]\nversion = 2\n", "state:2: this norkit reads only version 1" },
		{ "[simulator]\nversion = 1\nchip = AT25DF041A\n" END, "another chip" },
		{ "[lasting]\notp = 00\n" END, "must begin" },
		{ HEADER "[lasting]\nsr1 = 00\n" END, "state:5: this chip has no such register" },
		{ HEADER "[volatile]\nsr1 = 0000\n" END, "fit" },
		{ HEADER "[lasting]\notp+64 = 00\n" END, "offset" },
		{ HEADER "what\n" END, "state:4: this is not" },
	};
	struct files files;
	files_create(&files, "AT25XE041B");
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		write_text(files.state, cases[i].text);
		assert_refused(files.parameters, NORKIT_ERR_FORMAT, cases[i].words);
		assert_int_equal(status_of(files.state).st_size, strlen(cases[i].text));
	}
	scratch_remove(files.folder);
}

static void a_state_outlasts_corrections_to_its_definition(void **state)
{
	(void)state;
	static const char *const cases[][3] = {
		{ "MX25L6473F", "MX25L6436E/MX25L6445E/MX25L6465E", "" },
		{ "XM25QH128A", "XM25QH128A", "sr2 = 00\n" },
		{ "MT25QU128", "MT25QU128", "four_byte = 00\n[volatile]\nextended_address = 00\n" },
	};
	for (size_t i = 0; i < NK_COUNT(cases); i++) {
		struct files files;
		char text[256];
		files_create(&files, cases[i][0]);
		snprintf(text, sizeof(text), "[simulator]\nversion = 1\nchip = %s\n[lasting]\nsr1 = 0c\n%s" END,
			 cases[i][1], cases[i][2]);
		write_text(files.state, text);
		run_once(&files, "", "05 > 0c");
		scratch_remove(files.folder);
	}
}

static void sfdp_comes_from_a_file(void **state)
{
	(void)state;
	struct files files;
	files_create(&files, "M25P10.RES");
	write_text(files.image, "SFDP");
	snprintf(files.parameters, sizeof(files.parameters), "emulate=M25P10.RES,sfdp=%s", files.image);
	run_once(&files, "", "5a 000001 00 > 46 44 50 ff");
	scratch_remove(files.folder);
}

static void the_unique_id_belongs_to_the_image(void **state)
{
	(void)state;
	static const char *const names[] = { "one", "./one", "two" };
	char folder[SCRATCH_PATH_MAX];
	scratch_create(folder);
	uint8_t ids[3][8];
	for (int i = 0; i < 3; i++) {
		struct sim sim;
		sim_connect(&sim, "emulate=AT25XE041B,image=%s/%s,seed=%d", folder, names[i], i);
		sim_transfer(&sim, (const uint8_t[]){ 0x77, 0, 0, 64, 0, 0 }, 6, ids[i], 8);
		sim_close(&sim);
	}
	assert_memory_equal(ids[0], ids[1], 8);
	assert_memory_not_equal(ids[0], ids[2], 8);
	scratch_remove(folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(files_are_replaced_after_each_change_and_only_then),
		cmocka_unit_test(a_power_cut_ends_at_the_next_open),
		cmocka_unit_test(the_image_follows_the_page_size),
		cmocka_unit_test(a_wrong_image_is_left_alone),
		cmocka_unit_test(version_1_is_read),
		cmocka_unit_test(a_damaged_state_is_left_alone),
		cmocka_unit_test(a_state_outlasts_corrections_to_its_definition),
		cmocka_unit_test(sfdp_comes_from_a_file),
		cmocka_unit_test(the_unique_id_belongs_to_the_image),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
