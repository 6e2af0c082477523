// SPDX-License-Identifier: GPL-2.0
/* Modbus RTU: loading and unloading the module. */

#include <linux/module.h>
#include <linux/tty.h>

#include "ldisc.h"
#include "netlink.h"
#include "registry.h"
#include "serdev.h"

static int __init mbrtu_init(void)
{
	int err;

	err = mbrtu_registry_init();
	if (err)
		return err;
	err = mbrtu_netlink_init();
	if (err)
		goto registry;
	err = mbrtu_serdev_init();
	if (err)
		goto netlink;
	/* Last, since a tty that runs it cannot be made to let go. */
	err = mbrtu_ldisc_init();
	if (err)
		goto serdev;
	return 0;

serdev:
	mbrtu_serdev_exit();
netlink:
	mbrtu_netlink_exit();
registry:
	mbrtu_registry_exit();
	return err;
}
module_init(mbrtu_init);

static void __exit mbrtu_exit(void)
{
	mbrtu_ldisc_exit();
	mbrtu_serdev_exit();
	mbrtu_netlink_exit();
	mbrtu_registry_exit();
}
module_exit(mbrtu_exit);

MODULE_DESCRIPTION("Modbus RTU line discipline, scanner and process image");
MODULE_LICENSE("GPL");
MODULE_ALIAS_LDISC(N_DEVELOPMENT);
MODULE_ALIAS_GENL_FAMILY(MBRTU_FAMILY_NAME);
