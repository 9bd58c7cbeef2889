/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a probe has to say of anything odd that it found or undid. */
#include <string.h>

#include "lib/core/bus.h"

void nk_record_note(struct norkit_programmer *programmer, const char *format, ...)
{
	struct nk_probe_result *probe = &programmer->probe;
	if (probe->note_count == NK_NOTES_MAX)
		return;
	char *note = probe->notes[probe->note_count];
	va_list args;
	va_start(args, format);
	programmer->context->format(note, NK_NOTE_MAX, format, args);
	va_end(args);
	for (size_t i = 0; i < probe->note_count; i++)
		if (strcmp(probe->notes[i], note) == 0)
			return;
	probe->note_count++;
}

void nk_record_warning(struct norkit_programmer *programmer, const char *format, ...)
{
	char text[NK_MESSAGE_MAX];
	va_list args;
	va_start(args, format);
	programmer->context->format(text, sizeof(text), format, args);
	va_end(args);
	nk_log(programmer->context, NORKIT_LOG_WARNING, "Warning: %s", text);
	if (text[0] >= 'a' && text[0] <= 'z')
		text[0] += 'A' - 'a';
	nk_probe_note(programmer, "%s", text);
}
