// SPDX-License-Identifier: GPL-2.0
/*
 * A system sleep that gets as far as suspending devices, and no further: the
 * guest's root file system would not survive a real one.
 */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "wire.h"

static unsigned int refuse_sleep_ms;
module_param(refuse_sleep_ms, uint, 0644);
MODULE_PARM_DESC(refuse_sleep_ms, "Hold a system sleep up for so long, and then refuse it");

static struct platform_device *device;

static int suspend(struct device *dev)
{
	if (!refuse_sleep_ms)
		return 0;
	msleep(refuse_sleep_ms);
	return -EBUSY;
}

static const struct dev_pm_ops pm = { .suspend = suspend };
static struct platform_driver driver = { .driver = { .name = "vline-sleep", .pm = &pm } };

int sleep_register(void)
{
	int err = platform_driver_register(&driver);

	if (err)
		return err;
	device = platform_device_register_simple(driver.driver.name, PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(device))
		platform_driver_unregister(&driver);
	return PTR_ERR_OR_ZERO(device);
}

void sleep_unregister(void)
{
	platform_device_unregister(device);
	platform_driver_unregister(&driver);
}
