// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/rtuN: the process image as a file. Data passes through a buffer of ours,
 * so that a program's page fault holds up nobody else.
 */

#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "chardev.h"
#include "client.h"
#include "compat.h"
#include "output.h"

/* Then a reader stops the core for its copy. */
#define LOCKLESS_TRIES	4

static int chardev_open(struct inode *inode, struct file *file)
{
	struct mbrtu_bus *bus = container_of(inode->i_cdev, struct mbrtu_bus, cdev);

	file->private_data = mbrtu_client_open(bus, file->f_mode & FMODE_WRITE);
	return PTR_ERR_OR_ZERO(file->private_data);
}

static int chardev_release(struct inode *inode, struct file *file)
{
	mbrtu_client_close(file->private_data);
	return 0;
}

/* Pins the list, if it has the layout that @client knows. */
static int pin_layout(struct mbrtu_client *client)
{
	int err = mbrtu_bus_pin_list(client->bus);

	if (err || READ_ONCE(client->generation) == client->bus->generation)
		return err;
	mbrtu_bus_unpin_list(client->bus);
	return -ESTALE;
}

static void copy_inputs(struct mbrtu_client *client, u8 *to, u32 offset, u32 len)
{
	struct mbrtu_bus *bus = client->bus;
	const struct mbrtu_image *image = &bus->core.list->image;
	unsigned int tries;

	/* Cleared first, so that a change during the copy is told again. */
	spin_lock_irq(&bus->lock);
	client->events &= ~(MBRTU_EVENT_INPUT | MBRTU_EVENT_UPDATE);
	spin_unlock_irq(&bus->lock);

	for (tries = 0; tries < LOCKLESS_TRIES; tries++) {
		if (mbrtu_image_try_read(image, to, offset, len))
			return;
	}
	spin_lock_irq(&bus->lock);
	memcpy(to, image->inputs + offset, len);
	spin_unlock_irq(&bus->lock);
}

static ssize_t chardev_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	struct mbrtu_client *client = file->private_data;
	int err = pin_layout(client);
	u32 size, offset;
	u8 *copy;

	if (err)
		return err;
	size = client->bus->core.list->image.input_size;
	offset = min_t(u64, *pos, size);
	len = min_t(size_t, len, size - offset);
	copy = kvmalloc(len + 1, GFP_KERNEL_ACCOUNT);
	if (copy)
		copy_inputs(client, copy, offset, len);
	mbrtu_bus_unpin_list(client->bus);
	if (!copy)
		return -ENOMEM;

	err = copy_to_user(buf, copy, len) ? -EFAULT : 0;
	kvfree(copy);
	if (err)
		return err;
	*pos += len;
	return len;
}

/* Needs the bus's lock. */
int mbrtu_chardev_may_supply(const struct mbrtu_client *client)
{
	return client->bus->claimant && client->bus->claimant != client ? -EBUSY : 0;
}

static int supply_outputs(struct mbrtu_client *client, const struct mbrtu_supply *supply)
{
	struct mbrtu_bus *bus = client->bus;
	int err = pin_layout(client);

	if (err)
		return err;
	mbrtu_bus_lock(bus);
	err = mbrtu_chardev_may_supply(client) ?: mbrtu_output_supply(&bus->core, supply);
	mbrtu_bus_unlock(bus);
	mbrtu_bus_unpin_list(bus);
	return err;
}

/* @mask may be NULL. */
int mbrtu_chardev_supply(struct mbrtu_client *client, const u8 __user *data,
			 const u8 __user *mask, u64 offset, size_t len, bool send)
{
	int err = -EFAULT;
	u8 *copy;

	if (offset > MBRTU_IMAGE_MAX || len > MBRTU_IMAGE_MAX)
		return -ENOSPC;
	copy = kvmalloc_array(mask ? 2 : 1, len, GFP_KERNEL_ACCOUNT);
	if (!copy)
		return -ENOMEM;

	if (!copy_from_user(copy, data, len) && !(mask && copy_from_user(copy + len, mask, len)))
		err = supply_outputs(client, &(struct mbrtu_supply) {
			.data = copy,
			.mask = mask ? copy + len : NULL,
			.offset = offset,
			.len = len,
			.send = send,
		});
	kvfree(copy);
	return err;
}

static ssize_t chardev_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	int err;

	if (!len)
		return 0;
	err = mbrtu_chardev_supply(file->private_data, buf, NULL, *pos, len, false);
	if (err)
		return err;
	*pos += len;
	return len;
}

static __poll_t chardev_poll(struct file *file, poll_table *table)
{
	struct mbrtu_client *client = file->private_data;
	struct mbrtu_bus *bus = client->bus;
	__poll_t mask = 0;

	poll_wait(file, &client->wait, table);
	spin_lock_irq(&bus->lock);
	if (bus->dead)
		mask = EPOLLHUP;
	else if (mbrtu_client_pending(client) & client->watched)
		mask = EPOLLIN | EPOLLRDNORM;
	spin_unlock_irq(&bus->lock);
	return mask;
}

static int chardev_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct mbrtu_client *client = file->private_data;
	int err;

	if (vma->vm_flags & VM_WRITE)
		return -EPERM;
	vm_flags_clear(vma, VM_MAYWRITE);

	err = pin_layout(client);
	if (err)
		return err;
	err = remap_vmalloc_range(vma, client->bus->core.list->image.map, vma->vm_pgoff);
	mbrtu_bus_unpin_list(client->bus);
	return err;
}

const struct file_operations mbrtu_chardev_fops = {
	.owner = THIS_MODULE,
	.open = chardev_open,
	.release = chardev_release,
	.read = chardev_read,
	.write = chardev_write,
	.llseek = no_seek_end_llseek,
	.poll = chardev_poll,
	.mmap = chardev_mmap,
	.unlocked_ioctl = mbrtu_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
