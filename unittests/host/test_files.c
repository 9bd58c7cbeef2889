/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading and replacing files. */
#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "lib/host/file.h"
#include "unittests/formats/file_fixture.h"

static int count_entries(void)
{
	DIR *folder = opendir(".");
	assert_non_null(folder);
	int count = -2;
	while (folder && readdir(folder))
		count++;
	if (folder)
		closedir(folder);
	return count;
}

static mode_t mode_of(const char *path)
{
	struct stat status;
	assert_int_equal(lstat(path, &status), 0);
	return status.st_mode;
}

static void reading_stops_at_the_limit(void **state)
{
	struct sim *sim = *state;
	struct nk_file file;
	assert_ok(sim->context, nk_file_read(sim->context, make_text("f", "12345"), 5, &file));
	assert_string_equal(file.data, "12345");
	free(file.data);

	assert_ok(sim->context, nk_file_read_start(sim->context, "f", 3, &file));
	assert_string_equal(file.data, "123");
	assert_int_equal(file.whole_size, 5);
	free(file.data);

	assert_fails(sim->context, nk_file_read(sim->context, "f", 4, &file), NORKIT_ERR_FORMAT, "limit of 4 bytes");
	assert_fails(sim->context, nk_file_read(sim->context, "/dev/zero", NK_MIB, &file), NORKIT_ERR_FORMAT, "limit");
	assert_fails(sim->context, nk_file_read(sim->context, "none", 4, &file), NORKIT_ERR_FILE, "none: No such file");
	assert_fails(sim->context, nk_file_read(sim->context, ".", 4, &file), NORKIT_ERR_FILE, "Is a directory");
}

static void replacing_keeps_modes_and_links(void **state)
{
	struct sim *sim = *state;
	assert_int_equal(mkdir("sub", 0700), 0);
	assert_int_equal(symlink("../target", "sub/link"), 0);
	const struct nk_piece pieces[] = { { "ab", 2 }, { NULL, 0 }, { "c", 1 } };
	assert_ok(sim->context, nk_file_replace_pieces(sim->context, "sub/link", 0600, pieces, NK_COUNT(pieces)));
	assert_file_holds("target", BYTES("abc"));
	assert_int_equal(mode_of("target"), S_IFREG | 0600);

	assert_int_equal(chmod("target", 0640), 0);
	assert_ok(sim->context, nk_file_replace(sim->context, "sub/link", 0666, BYTES("z")));
	assert_file_holds("target", BYTES("z"));
	assert_int_equal(mode_of("target"), S_IFREG | 0640);
	assert_true(S_ISLNK(mode_of("sub/link")));
	assert_int_equal(count_entries(), 2);
}

static void a_failed_replacement_leaves_the_old_file(void **state)
{
	struct sim *sim = *state;
	make_text("f", "old");
	struct rlimit usual;
	assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
	signal(SIGXFSZ, SIG_IGN);
	assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 100, usual.rlim_max }), 0);
	int err = nk_file_replace(sim->context, "f", 0666, sim->memory, sim->size);
	assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);

	assert_fails(sim->context, err, NORKIT_ERR_FILE, "cannot write f");
	assert_file_holds("f", BYTES("old"));
	assert_int_equal(count_entries(), 1);
}

static void pipes_and_open_descriptors_are_written_to(void **state)
{
	struct sim *sim = *state;
	assert_int_equal(mkfifo("pipe", 0600), 0);
	int fds[] = { open("pipe", O_RDWR), open(make_text("f", "longer"), O_RDONLY) };
	for (size_t i = 0; i < NK_COUNT(fds); i++) {
		char text[32];
		snprintf(text, sizeof(text), "/dev/fd/%d", fds[i]);
		assert_ok(sim->context, nk_file_replace(sim->context, text, 0666, BYTES("new")));
		assert_int_equal(read(fds[i], text, sizeof(text)), 3);
		assert_memory_equal(text, "new", 3);
		close(fds[i]);
	}
	assert_true(S_ISFIFO(mode_of("pipe")));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FILE_TEST(reading_stops_at_the_limit),
		FILE_TEST(replacing_keeps_modes_and_links),
		FILE_TEST(a_failed_replacement_leaves_the_old_file),
		FILE_TEST(pipes_and_open_descriptors_are_written_to),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
