/* SPDX-License-Identifier: GPL-2.0 */
#ifndef MBRTU_CHARDEV_H
#define MBRTU_CHARDEV_H

#include <linux/fs.h>

struct mbrtu_client;

extern const struct file_operations mbrtu_chardev_fops;

long mbrtu_ioctl(struct file *file, unsigned int cmd, unsigned long arg);
int mbrtu_chardev_may_supply(const struct mbrtu_client *client);
int mbrtu_chardev_supply(struct mbrtu_client *client, const u8 __user *data,
			 const u8 __user *mask, u64 offset, size_t len, bool send);

#endif
