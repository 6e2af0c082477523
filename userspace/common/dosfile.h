/* SPDX-License-Identifier: GPL-2.0 */
/* Device descriptions go to engineering tools on Windows, which expect CR LF. */
#ifndef COMMON_DOSFILE_H
#define COMMON_DOSFILE_H

#include <stdio.h>

#define dos_line(format, ...)	printf(format "\r\n", ##__VA_ARGS__)

#endif
