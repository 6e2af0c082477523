# SPDX-License-Identifier: GPL-2.0

export CONFIG_MODBUS_RTU := m

obj-m += kernel/
