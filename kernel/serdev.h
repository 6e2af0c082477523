/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_SERDEV_H
#define MBRTU_SERDEV_H

#if IS_ENABLED(CONFIG_SERIAL_DEV_BUS)
int mbrtu_serdev_init(void);
void mbrtu_serdev_exit(void);
#else
static inline int mbrtu_serdev_init(void) { return 0; }
static inline void mbrtu_serdev_exit(void) {}
#endif

#endif
