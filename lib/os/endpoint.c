/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The spelling of a host and a port, which is the same on every system. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/os/socket.h"

bool nk_endpoint_parse(const char *text, struct nk_endpoint *endpoint)
{
	const char *colon = strrchr(text, ':');
	const char *port = colon ? colon + 1 : text;
	size_t digits = strspn(port, "0123456789");
	if (!digits || port[digits] || digits >= sizeof(endpoint->port) || strtoul(port, NULL, 10) > UINT16_MAX)
		return false;

	size_t host_length = colon ? (size_t)(colon - text) : 0;
	if (host_length >= 2 && text[0] == '[' && colon[-1] == ']') {
		text++;
		host_length -= 2;
	}
	if (host_length >= sizeof(endpoint->host))
		return false;
	snprintf(endpoint->host, sizeof(endpoint->host), "%.*s", (int)host_length, text);
	snprintf(endpoint->port, sizeof(endpoint->port), "%s", port);
	return true;
}
