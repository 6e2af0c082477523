// SPDX-License-Identifier: GPL-2.0
/* The ioctls of /dev/rtuN. */

#include <linux/nospec.h>
#include <linux/uaccess.h>

#include "chardev.h"
#include "client.h"

#define ALL_EVENTS	(2 * MBRTU_EVENT_UPDATE - 1)

union argument {
	u32 word;
	u64 id;
	struct mbrtu_info info;
	struct mbrtu_output output;
	struct mbrtu_request request;
	struct mbrtu_frame frame;
};

static int do_info(struct mbrtu_client *client, union argument *arg)
{
	struct mbrtu_bus *bus = client->bus;
	const struct mbrtu_image *image = &bus->core.list->image;

	strscpy(arg->info.name, bus->name, sizeof(arg->info.name));
	arg->info.index = bus->index;
	arg->info.generation = bus->generation;
	arg->info.map_size = image->map_size;
	arg->info.input_size = image->input_size;
	arg->info.output_size = image->output_size;
	return 0;
}

static int do_accept_layout(struct mbrtu_client *client, union argument *arg)
{
	if (arg->word != client->bus->generation)
		return -ESTALE;
	WRITE_ONCE(client->generation, arg->word);
	return 0;
}

static int do_watch(struct mbrtu_client *client, union argument *arg)
{
	if (arg->word & ~ALL_EVENTS)
		return -EINVAL;
	client->watched = arg->word;
	wake_up_interruptible(&client->wait);
	return 0;
}

static int do_events(struct mbrtu_client *client, union argument *arg)
{
	arg->word = mbrtu_client_pending(client);
	client->events = 0;
	return 0;
}

static int do_output(struct mbrtu_client *client, union argument *arg)
{
	const struct mbrtu_output *output = &arg->output;

	if (!output->len || output->flags & ~MBRTU_OUTPUT_SEND ||
	    memchr_inv(output->reserved, 0, sizeof(output->reserved)))
		return -EINVAL;
	return mbrtu_chardev_supply(client, u64_to_user_ptr(output->data),
				    u64_to_user_ptr(output->mask), output->offset, output->len,
				    output->flags & MBRTU_OUTPUT_SEND);
}

static int do_feed(struct mbrtu_client *client, union argument *arg)
{
	if (client->generation != client->bus->generation)
		return -ESTALE;
	return mbrtu_chardev_may_supply(client) ?: mbrtu_watchdog_feed(&client->bus->core);
}

static int do_trip(struct mbrtu_client *client, union argument *arg)
{
	int err = mbrtu_chardev_may_supply(client);

	if (!err)
		mbrtu_watchdog_trip(&client->bus->core);
	return err;
}

static int do_claim(struct mbrtu_client *client, union argument *arg)
{
	int err = mbrtu_chardev_may_supply(client);

	if (err)
		return err;
	client->bus->claimant = client;
	mbrtu_core_set_status(&client->bus->core, MBRTU_STATUS_CLAIMED, true);
	return 0;
}

static int need_queue(struct mbrtu_client *client, union argument *arg)
{
	return mbrtu_client_need_queue(client);
}

static int do_submit(struct mbrtu_client *client, union argument *arg)
{
	return mbrtu_request_submit(&client->bus->core, client->queue, &arg->request);
}

static int do_reap(struct mbrtu_client *client, union argument *arg)
{
	return client->queue ? mbrtu_request_reap(client->queue, &arg->request) : -EAGAIN;
}

static int do_cancel(struct mbrtu_client *client, union argument *arg)
{
	return client->queue ? mbrtu_request_cancel(&client->bus->core, client->queue, arg->id) :
			       -ENOENT;
}

static int do_serve(struct mbrtu_client *client, union argument *arg)
{
	return mbrtu_slave_serve(&client->bus->core, client->queue);
}

static int do_answer(struct mbrtu_client *client, union argument *arg)
{
	return mbrtu_slave_answer(&client->bus->core, client->queue, &arg->request);
}

static int need_ring(struct mbrtu_client *client, union argument *arg)
{
	if (arg->word > 1)
		return -EINVAL;
	return arg->word ? mbrtu_client_need_ring(client) : 0;
}

static int do_trace(struct mbrtu_client *client, union argument *arg)
{
	list_del_init(&client->tracing);
	if (arg->word)
		list_add_tail(&client->tracing, &client->bus->tracers);
	return 0;
}

static int do_frame(struct mbrtu_client *client, union argument *arg)
{
	return mbrtu_client_next_frame(client, &arg->frame);
}

/**
 * struct command - one ioctl
 * @cmd: its number, which says how much is copied in and out
 * @locked: runs with the list pinned and the bus locked; may be NULL
 * @before: runs first, and may sleep; may be NULL
 * @writes: the descriptor must be open for writing
 */
struct command {
	unsigned int cmd;
	int (*locked)(struct mbrtu_client *client, union argument *arg);
	int (*before)(struct mbrtu_client *client, union argument *arg);
	bool writes;
};

#define INDEX(cmd)	(_IOC_NR(cmd) - _IOC_NR(MBRTU_IOC_INFO))
#define COMMAND(name, ...) \
	[INDEX(MBRTU_IOC_##name)] = { MBRTU_IOC_##name, __VA_ARGS__ }

static const struct command commands[] = {
	COMMAND(INFO, do_info),
	COMMAND(ACCEPT, do_accept_layout),
	COMMAND(WATCH, do_watch),
	COMMAND(EVENTS, do_events),
	COMMAND(OUTPUT, NULL, do_output, .writes = true),
	COMMAND(FEED, do_feed, .writes = true),
	COMMAND(TRIP, do_trip, .writes = true),
	COMMAND(CLAIM, do_claim, .writes = true),
	COMMAND(SUBMIT, do_submit, need_queue),
	COMMAND(REAP, do_reap),
	COMMAND(CANCEL, do_cancel),
	COMMAND(SERVE, do_serve, need_queue, .writes = true),
	COMMAND(ANSWER, do_answer, need_queue, .writes = true),
	COMMAND(TRACE, do_trace, need_ring),
	COMMAND(FRAME, do_frame),
};

static int call(const struct command *command, struct mbrtu_client *client, union argument *arg)
{
	struct mbrtu_bus *bus = client->bus;
	int err = command->before ? command->before(client, arg) : 0;

	if (err || !command->locked)
		return err;
	err = mbrtu_bus_pin_list(bus);
	if (err)
		return err;
	mbrtu_bus_lock(bus);
	err = command->locked(client, arg);
	mbrtu_bus_unlock(bus);
	mbrtu_bus_unpin_list(bus);
	return err;
}

long mbrtu_ioctl(struct file *file, unsigned int cmd, unsigned long user)
{
	struct mbrtu_client *client = file->private_data;
	unsigned int index = INDEX(cmd);
	const struct command *command;
	union argument arg;
	size_t size;
	int err;

	if (index >= ARRAY_SIZE(commands))
		return -ENOTTY;
	command = &commands[array_index_nospec(index, ARRAY_SIZE(commands))];
	if (command->cmd != cmd)
		return -ENOTTY;
	if (command->writes && !client->writable)
		return -EBADF;

	size = min_t(size_t, _IOC_SIZE(cmd), sizeof(arg));
	memset(&arg, 0, sizeof(arg));
	if (_IOC_DIR(cmd) & _IOC_WRITE && copy_from_user(&arg, (void __user *)user, size))
		return -EFAULT;
	/* A reply must not be taken off its queue for a buffer that cannot hold it. */
	if (_IOC_DIR(cmd) & _IOC_READ && clear_user((void __user *)user, size))
		return -EFAULT;

	err = call(command, client, &arg);
	if (!err && _IOC_DIR(cmd) & _IOC_READ && copy_to_user((void __user *)user, &arg, size))
		return -EFAULT;
	return err;
}
