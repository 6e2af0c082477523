// SPDX-License-Identifier: GPL-2.0
/* The files of page/, which the assembler puts into the program as they are. */
#include <string.h>

#include "panel.h"

/* For each file its name and its text, both ending in a NUL; then an empty name. */
asm(".pushsection .rodata\n"
	"page_files:\n"
	".irp name, " PAGE_FILES "\n"
	".asciz \"\\name\"\n"
	".incbin \"" PAGE_DIR "/\\name\"\n"
	".byte 0\n"
	".endr\n"
	".byte 0\n"
	".popsection");

__attribute__((visibility("hidden"))) extern const char page_files[];

static const char *type_of(const char *name)
{
	const char *suffix = strrchr(name, '.');

	if (!strcmp(suffix, ".js"))
		return "text/javascript; charset=utf-8";
	return strcmp(suffix, ".css") ? "text/html; charset=utf-8" : "text/css; charset=utf-8";
}

bool page_serve(struct evhttp_request *request, const char *path)
{
	const char *name, *text;

	if (path[0] != '/')
		return false;
	path = path[1] ? path + 1 : "index.html";
	for (name = page_files; *name; name = strchr(text, '\0') + 1) {
		text = strchr(name, '\0') + 1;
		if (!strcmp(name, path)) {
			evbuffer_add_reference(evhttp_request_get_output_buffer(request), text,
					       strlen(text), NULL, NULL);
			reply_send(request, HTTP_OK, type_of(name));
			return true;
		}
	}
	return false;
}
