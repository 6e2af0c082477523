# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/modbus,rtu.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Modbus RTU line on a UART

maintainers:
  - modbus_rtu developers <modbus-rtu@example.org>

description: |
  A serial line, usually two-wire RS-485, that carries Modbus RTU. The node is
  the only enabled child of its UART.

  The transceiver's driver is enabled in one of four ways:
   - by the UART, in RS-485 mode, which the UART's own node switches on with
     linux,rs485-enabled-at-boot-time and the other properties of rs485.yaml;
   - by a GPIO (direction-gpios);
   - by RTS, used as a plain modem line (modbus,rts-direction);
   - by the transceiver itself, which needs no property.

properties:
  compatible:
    const: modbus,rtu

  label:
    description: The name of the bus. Without it the bus is named rtuN.
    pattern: '^[A-Za-z0-9_-]{1,31}$'

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The rate of the line, in baud.
    minimum: 50
    maximum: 12000000
    default: 19200

  modbus,format:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Data bits, parity and stop bits. A line with two stop bits or seven data
      bits cannot be described; leave its UART a tty.
    enum: ["8E1", "8O1", "8N1"]
    default: "8E1"

  modbus,role:
    $ref: /schemas/types.yaml#/definitions/string
    description: What this station is on the line. A monitor never transmits.
    enum: [master, slave, monitor]
    default: master

  direction-gpios:
    description: Enables the transceiver's driver while it is active.
    maxItems: 1

  modbus,rts-direction:
    type: boolean
    description: RTS enables the transceiver's driver while it is asserted.

  modbus,rts-active-low:
    type: boolean
    description: The driver is enabled while RTS is not asserted.

  modbus,direction-delay-us:
    description: How long the driver is enabled around a frame.
    items:
      - description: before the first bit
        maximum: 1000000
      - description: after the last bit
        maximum: 1000000

required:
  - compatible

dependencies:
  modbus,rts-active-low: ['modbus,rts-direction']

allOf:
  - if:
      required:
        - direction-gpios
    then:
      properties:
        modbus,rts-direction: false

additionalProperties: false

examples:
  - |
    serial {
        modbus {
            compatible = "modbus,rtu";
            label = "line1";
            current-speed = <19200>;
            modbus,format = "8E1";
            direction-gpios = <&gpio 17 0>;
            modbus,direction-delay-us = <10 50>;
        };
    };
