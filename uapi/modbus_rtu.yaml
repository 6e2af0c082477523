# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note
#
# linux/modbus_rtu_netlink.h has the defaults, the limits and the details.

name: modbus_rtu
protocol: genetlink
uapi-header: linux/modbus_rtu_netlink.h

doc: Set-up, status and events of Modbus RTU buses.

definitions:
  -
    name: table
    type: enum
    entries: [ coil, discrete, input, holding ]
  -
    name: result
    type: enum
    entries: [ ok, exception, timeout, crc, crc-swapped, parity, length,
               mismatch, gap, echo, line-busy, port-stalled, no-port,
               writes-disabled, identity, cancelled, stopped ]
  -
    name: slave-state
    type: enum
    entries: [ unknown, online, offline ]
  -
    name: identity
    type: enum
    entries: [ none, unchecked, ok, wrong ]
  -
    name: entry-state
    type: enum
    entries: [ empty, good, stale, pending, failed, dropped, safe ]
  -
    name: entry-kind
    type: enum
    entries: [ read, write-on-change, write-always, write-once ]
  -
    name: role
    type: enum
    entries: [ master, slave, monitor ]
  -
    name: mode
    type: enum
    entries: [ rtu, ascii ]
  -
    name: parity
    type: enum
    entries: [ none, even, odd ]
  -
    name: framing
    type: enum
    entries: [ tolerant, strict ]
  -
    name: echo
    type: enum
    entries: [ auto, "no", "yes" ]
  -
    name: update
    type: enum
    entries: [ reply, scan ]
  -
    name: direction
    type: enum
    entries: [ none, rs485, rts, gpio ]
  -
    name: watchdog
    type: enum
    entries: [ stop, hold, safe ]
  -
    name: status
    type: flags
    entries: [ port, running, reads, writes, watchdog, line-busy, echo,
               claimed ]
  -
    name: action
    type: flags
    entries: [ skip, restart, clear-errors, clear-counters ]
  -
    name: slave-flags
    type: flags
    entries: [ multiple, resend ]
  -
    name: entry-flags
    type: flags
    entries: [ zero, join, multiple ]

attribute-sets:
  -
    name: bus
    name-prefix: mbrtu-a-
    attributes:
      - { name: pad, type: pad }
      - { name: name, type: string }
      - { name: index, type: u32 }
      - { name: fd, type: u32 }
      - { name: config, type: nest, nested-attributes: config }
      - { name: port, type: string }
      - { name: port-dev, type: u32 }
      - { name: status, type: u32, enum: status }
      - { name: generation, type: u32 }
      - { name: list-length, type: u32 }
      - { name: input-size, type: u32 }
      - { name: output-size, type: u32 }
      - { name: cycle-us, type: u32 }
      - { name: busy-ns, type: u64 }
      - { name: time-ns, type: u64 }
      - { name: stats, type: nest, nested-attributes: stats }
      - { name: run, type: u8 }
      - { name: reads, type: u8 }
      - { name: writes, type: u8 }
      - { name: actions, type: u32, enum: action }
      - { name: load, type: u32 }
      - { name: dry-run, type: flag }
      - { name: slave, type: nest, nested-attributes: slave, multi-attr: true }
      - { name: entry, type: nest, nested-attributes: entry, multi-attr: true }
  -
    name: config
    name-prefix: mbrtu-a-config-
    attributes:
      - { name: role, type: u32, enum: role }
      - { name: mode, type: u32, enum: mode }
      - { name: baud, type: u32 }
      - { name: data-bits, type: u32 }
      - { name: parity, type: u32, enum: parity }
      - { name: stop-bits, type: u32 }
      - { name: timeout-us, type: u32 }
      - { name: retries, type: u32 }
      - { name: framing, type: u32, enum: framing }
      - { name: echo, type: u32, enum: echo }
      - { name: exact-t35, type: u32 }
      - { name: frame-delay-us, type: u32 }
      - { name: interval-us, type: u32 }
      - { name: turnaround-us, type: u32 }
      - { name: guard-us, type: u32 }
      - { name: margin-us, type: u32 }
      - { name: update, type: u32, enum: update }
      - { name: watchdog-ms, type: u32 }
      - { name: watchdog-action, type: u32, enum: watchdog }
      - { name: direction, type: u32, enum: direction }
      - { name: direction-invert, type: u32 }
      - { name: delay-before-us, type: u32 }
      - { name: delay-after-us, type: u32 }
      - { name: gpio-line, type: u32 }
      - { name: gpio, type: string }
  -
    name: slave
    name-prefix: mbrtu-a-slave-
    attributes:
      - { name: unit, type: u8 }
      - { name: flags, type: u32, enum: slave-flags }
      - { name: timeout-us, type: u32 }
      - { name: retries, type: u32 }
      - { name: pause-us, type: u32 }
      - { name: max-read, type: u32 }
      - { name: identity-table, type: u8, enum: table }
      - { name: identity-address, type: u16 }
      - { name: identity-value, type: u16 }
      - { name: identity-period-ms, type: u32 }
      - { name: state, type: u8, enum: slave-state }
      - { name: identity, type: u8, enum: identity }
      - { name: identity-seen, type: u16 }
      - { name: stats, type: nest, nested-attributes: stats }
  -
    name: entry
    name-prefix: mbrtu-a-entry-
    attributes:
      - { name: unit, type: u8 }
      - { name: table, type: u8, enum: table }
      - { name: address, type: u16 }
      - { name: count, type: u16 }
      - { name: kind, type: u8, enum: entry-kind }
      - { name: flags, type: u32, enum: entry-flags }
      - { name: period-ms, type: u32 }
      - { name: offset, type: u32 }
      - { name: safe, type: binary }
      - { name: index, type: u32 }
      - { name: state, type: u8, enum: entry-state }
      - { name: split, type: flag }
      - { name: stats, type: nest, nested-attributes: stats }
  -
    name: stats
    name-prefix: mbrtu-a-stats-
    attributes:
      - { name: pad, type: pad }
      - { name: last-error, type: u8, enum: result }
      - { name: last-exception, type: u8 }
      - { name: age-ns, type: u64 }
      - { name: reply-min-us, type: u32 }
      - { name: reply-mean-us, type: u32 }
      - { name: reply-max-us, type: u32 }
      - { name: requests, type: u64 }
      - { name: replies, type: u64 }
      - { name: overruns, type: u64 }
      - { name: completed, type: u64 }
      - { name: exceptions, type: u64 }
      - { name: busy, type: u64 }
      - { name: timeouts, type: u64 }
      - { name: crc-errors, type: u64 }
      - { name: bad-chars, type: u64 }
      - { name: bad-replies, type: u64 }
      - { name: retries, type: u64 }
      - { name: late, type: u64 }
      - { name: offline, type: u64 }
      - { name: probes, type: u64 }
      - { name: broadcasts, type: u64 }
      - { name: parity-errors, type: u64 }
      - { name: framing-errors, type: u64 }
      - { name: char-overruns, type: u64 }
      - { name: noise, type: u64 }
      - { name: echoes, type: u64 }
      - { name: foreign, type: u64 }
      - { name: line-busy, type: u64 }
      - { name: port-stalls, type: u64 }
      - { name: watchdog, type: u64 }
      - { name: scans, type: u64 }

operations:
  name-prefix: mbrtu-cmd-
  list:
    -
      name: bus-get
      doc: The settings, status and counters of one bus, or of all.
      attribute-set: bus
      do:
        request:
          attributes: [ name ]
        reply: &bus
          attributes: [ name, index, config, port, port-dev, status, generation,
                        list-length, input-size, output-size, cycle-us, busy-ns,
                        time-ns, stats ]
      dump:
        reply: *bus
    -
      name: bus-new
      doc: Make a bus, with or without a port.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name, config, fd ]
        reply:
          attributes: [ index ]
    -
      name: bus-set
      doc: Change settings. Those left out keep their value.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name, config ]
    -
      name: bus-del
      doc: Delete a bus, and let go of its port.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name ]
    -
      name: bus-attach
      doc: Give a port to a bus that has none.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name, config, fd ]
    -
      name: bus-detach
      doc: Let go of the port, and keep the bus.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name ]
    -
      name: bus-control
      doc: Start or stop the scan, its reads or its writes, or act once.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name, run, reads, writes, actions ]
    -
      name: scan-begin
      doc: Start an empty scan list, dropping any that was in the making.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name ]
        reply:
          attributes: [ load ]
    -
      name: scan-append
      doc: Add slaves and entries to the list in the making.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name, load, slave, entry ]
    -
      name: scan-commit
      doc: Swap the list and the settings together, or change nothing.
      attribute-set: bus
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ name, load, config, dry-run ]
    -
      name: slave-get
      doc: The slaves of one bus, or of all.
      attribute-set: bus
      dump:
        request:
          attributes: [ name ]
        reply:
          attributes: [ name, slave ]
    -
      name: entry-get
      doc: The entries of one bus, or of all.
      attribute-set: bus
      dump:
        request:
          attributes: [ name ]
        reply:
          attributes: [ name, entry ]
    -
      name: bus-ntf
      doc: A bus is new, or its settings, list or status changed.
      notify: bus-get
      mcgrp: events
    -
      name: bus-del-ntf
      doc: A bus is gone.
      attribute-set: bus
      event:
        attributes: [ name, index ]
      mcgrp: events
    -
      name: slave-ntf
      doc: A slave's state or identity changed.
      notify: slave-get
      mcgrp: events

mcast-groups:
  list:
    - name: events
