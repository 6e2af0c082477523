/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RTUCTL_TRACE_H
#define RTUCTL_TRACE_H

#include "rtuctl.h"

#define FRAME_TEXT_SIZE	2400

/* frame_text.c */

/* "request", "reply", "echo" or "noise" */
const char *frame_kind(const struct mbrtu_frame *frame);
/* What it says: "read holding:107 x3". A reply is read by the latest @request, if it fits that. */
char *frame_text(const struct mbrtu_frame *frame, const struct mbrtu_frame *request,
		 char text[FRAME_TEXT_SIZE]);

/* capture.c: a file for Wireshark. Errors show in ferror(). */
void capture_start(FILE *file, const char *bus);
void capture_frame(FILE *file, const struct mbrtu_frame *frame);

#endif /* RTUCTL_TRACE_H */
