/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PROFIBUS_GSD_H
#define PROFIBUS_GSD_H

#include <rtu/config.h>

/* Print the GSD file for a [profibus] section. */
int gsd_print(struct rtu_section *section);

#endif
