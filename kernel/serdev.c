// SPDX-License-Identifier: GPL-2.0
/* A bus that the device tree describes, as the child of a UART. */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/serdev.h>

#include "compat.h"
#include "registry.h"
#include "serdev.h"

struct serdev_port {
	struct mbrtu_port port;
	struct serdev_device *serdev;
	bool rs485;			/* the UART's node has switched that mode on */
};

static struct serdev_port *to_serdev_port(struct mbrtu_port *port)
{
	return container_of(port, struct serdev_port, port);
}

static int port_write(struct mbrtu_port *port, const u8 *data, unsigned int len)
{
	return serdev_device_write_buf(to_serdev_port(port)->serdev, data, len);
}

static void port_flush(struct mbrtu_port *port)
{
	serdev_device_write_flush(to_serdev_port(port)->serdev);
}

/*
 * serdev hides the tty's work. That was queued before the one that calls us, so
 * it has begun, and needs only the processor.
 */
static void port_catch_up(struct mbrtu_port *port)
{
	usleep_range(USEC_PER_MSEC, 2 * USEC_PER_MSEC);
}

static int port_set_rts(struct mbrtu_port *port, bool on)
{
	return serdev_device_set_rts(to_serdev_port(port)->serdev, on);
}

static int port_configure(struct mbrtu_port *port, const struct mbrtu_config *cfg,
			  struct mbrtu_why *why)
{
	static const enum serdev_parity parities[] = {
		[MBRTU_PARITY_NONE] = SERDEV_PARITY_NONE,
		[MBRTU_PARITY_EVEN] = SERDEV_PARITY_EVEN,
		[MBRTU_PARITY_ODD] = SERDEV_PARITY_ODD,
	};
	struct serdev_port *sp = to_serdev_port(port);

	if (cfg->data_bits != 8 || cfg->stop_bits != 1)
		return mbrtu_refuse(why, -EINVAL, "a device tree bus can only be 8E1, 8O1 or 8N1");
	if (sp->rs485 != (cfg->direction == MBRTU_DIRECTION_RS485))
		return mbrtu_refuse(why, -EINVAL, "RS-485 mode is %s by the UART's device tree node",
				    sp->rs485 ? "switched on" : "not switched on");
	if (serdev_device_set_parity(sp->serdev, parities[cfg->parity]))
		return mbrtu_refuse(why, -EINVAL, "the UART's driver ignored the parity");
	return mbrtu_port_check_rate(port, cfg->baud,
				     serdev_device_set_baudrate(sp->serdev, cfg->baud), why);
}

static const struct mbrtu_port_ops port_ops = {
	.write = port_write,
	.flush = port_flush,
	.catch_up = port_catch_up,
	.configure = port_configure,
	.set_rts = port_set_rts,
};

static mbrtu_serdev_count_t serdev_receive(struct serdev_device *serdev, const u8 *data,
					   size_t count)
{
	struct serdev_port *sp = serdev_device_get_drvdata(serdev);

	mbrtu_port_receive(&sp->port, data, NULL, count);
	return count;
}

static const struct serdev_device_ops serdev_ops = {
	.receive_buf = serdev_receive,
};

/* Leaves @value alone if the property is absent. */
static int read_choice(struct device *dev, const char *property, const char *const *names,
		       size_t count, u32 *value)
{
	const char *text;
	int index;

	if (device_property_read_string(dev, property, &text))
		return 0;
	index = match_string(names, count, text);
	if (index < 0)
		return dev_err_probe(dev, -EINVAL, "%s must be %s, %s or %s\n", property, names[0],
				     names[1], names[2]);
	*value = index;
	return 0;
}

static int read_direction(struct serdev_port *sp, struct mbrtu_config *cfg)
{
	struct device *dev = &sp->serdev->dev, *uart = &sp->serdev->ctrl->dev;
	bool rts = device_property_read_bool(dev, "modbus,rts-direction");
	u32 delays[2] = {};

	sp->port.gpio = devm_gpiod_get_optional(dev, "direction", GPIOD_OUT_LOW);
	if (IS_ERR(sp->port.gpio))
		return dev_err_probe(dev, PTR_ERR(sp->port.gpio), "cannot get direction-gpios\n");
	sp->rs485 = device_property_read_bool(uart, "linux,rs485-enabled-at-boot-time");
	if (sp->rs485 + rts + !!sp->port.gpio > 1)
		return dev_err_probe(dev, -EINVAL, "choose one of RS-485 mode, RTS and a GPIO\n");

	if (sp->rs485) {
		cfg->direction = MBRTU_DIRECTION_RS485;
		device_property_read_u32_array(uart, "rs485-rts-delay", delays, 2);
		/* The serial core takes 100 ms at most. */
		cfg->delay_before_us = min(delays[0], 100U) * USEC_PER_MSEC;
		cfg->delay_after_us = min(delays[1], 100U) * USEC_PER_MSEC;
		return 0;
	}

	if (rts || sp->port.gpio)
		cfg->direction = rts ? MBRTU_DIRECTION_RTS : MBRTU_DIRECTION_GPIO;
	cfg->direction_invert = rts && device_property_read_bool(dev, "modbus,rts-active-low");
	device_property_read_u32_array(dev, "modbus,direction-delay-us", delays, 2);
	if (max(delays[0], delays[1]) > MBRTU_DELAY_MAX_US)
		return dev_err_probe(dev, -EINVAL, "a direction delay is 1 s at most\n");
	cfg->delay_before_us = delays[0];
	cfg->delay_after_us = delays[1];
	return 0;
}

static int read_config(struct serdev_port *sp, struct mbrtu_config *cfg)
{
	static const char *const formats[] = { "8N1", "8E1", "8O1" };
	static const char *const roles[] = { "master", "slave", "monitor" };
	struct device *dev = &sp->serdev->dev;

	mbrtu_config_init(cfg);
	device_property_read_u32(dev, "current-speed", &cfg->baud);
	if (cfg->baud < MBRTU_BAUD_MIN || cfg->baud > MBRTU_BAUD_MAX)
		return dev_err_probe(dev, -EINVAL, "current-speed must be %u to %u\n",
				     MBRTU_BAUD_MIN, MBRTU_BAUD_MAX);

	return read_choice(dev, "modbus,format", formats, ARRAY_SIZE(formats), &cfg->parity) ?:
	       read_choice(dev, "modbus,role", roles, ARRAY_SIZE(roles), &cfg->role) ?:
	       read_direction(sp, cfg);
}

static void serdev_remove(struct serdev_device *serdev)
{
	struct serdev_port *sp = serdev_device_get_drvdata(serdev);

	if (sp->port.bus)
		mbrtu_bus_delete(sp->port.bus);
	serdev_device_close(serdev);
	if (sp->port.bus)
		mbrtu_bus_put(sp->port.bus);
}

static int serdev_probe(struct serdev_device *serdev)
{
	struct mbrtu_why why = { "cannot make the bus" };
	struct device *dev = &serdev->dev;
	const char *label = NULL;
	struct mbrtu_config cfg;
	struct serdev_port *sp;
	struct mbrtu_bus *bus;
	int err;

	sp = devm_kzalloc(dev, sizeof(*sp), GFP_KERNEL);
	if (!sp)
		return -ENOMEM;
	sp->serdev = serdev;
	sp->port.ops = &port_ops;
	sp->port.name = dev_name(dev);
	sp->port.prompt = true;
	err = read_config(sp, &cfg);
	if (err)
		return err;

	serdev_device_set_drvdata(serdev, sp);
	serdev_device_set_client_ops(serdev, &serdev_ops);
	err = serdev_device_open(serdev);
	if (err)
		return dev_err_probe(dev, err, "cannot open the UART\n");
	/* Opening has switched flow control on and raised RTS, which may drive the line. */
	serdev_device_set_flow_control(serdev, false);
	if (!sp->rs485)
		serdev_device_set_rts(serdev, cfg.direction_invert);

	device_property_read_string(dev, "label", &label);
	bus = mbrtu_bus_create(&sp->port, label, &cfg, dev, &why);
	if (IS_ERR(bus)) {
		serdev_remove(serdev);
		return dev_err_probe(dev, PTR_ERR(bus), "%s\n", why.text);
	}
	mbrtu_bus_put(bus);
	return 0;
}

static const struct of_device_id serdev_ids[] = {
	{ .compatible = "modbus,rtu" },
	{}
};
MODULE_DEVICE_TABLE(of, serdev_ids);

static struct serdev_device_driver serdev_driver = {
	.driver = {
		.name = KBUILD_MODNAME,
		.of_match_table = serdev_ids,
	},
	.probe = serdev_probe,
	.remove = serdev_remove,
};

int __init mbrtu_serdev_init(void)
{
	return serdev_device_driver_register(&serdev_driver);
}

void mbrtu_serdev_exit(void)
{
	serdev_device_driver_unregister(&serdev_driver);
}
