/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The serve command. */
#include "cli/job.h"

int run_serve(struct job *job)
{
	const struct request *request = job->request;
	unsigned flags = (given(request, OPT_READ_ONLY) ? NORKIT_SERVE_READ_ONLY : 0) |
			 (given(request, OPT_ONCE) ? NORKIT_SERVE_ONCE : 0);
	struct norkit_server *server;
	int err;
	if (given(request, OPT_PTY))
		err = norkit_server_pty(job->programmer, flags, &server);
	else
		err = norkit_server_listen(job->programmer, argument(request, OPT_LISTEN), flags, &server);
	if (err)
		return err;

	/* A script needs the address to connect, so the result is printed before serving. */
	say(job, "Serving %s%s as %s", norkit_programmer_name(job->programmer),
	    given(request, OPT_READ_ONLY) ? ", read-only," : "", norkit_server_spec(server));
	put_text(job->json, "spec", norkit_server_spec(server));
	put_status(job->json, STATUS_OK);
	job->json_is_printed = job->json && print_result(job->json);

	err = norkit_server_run(server);
	norkit_server_free(server);
	return err;
}
