#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: host
"""uapi/modbus_rtu.yaml passes the kernel's schema, and says what the header says."""

import os
import re
import subprocess
import sys

TOP = os.environ["RTU_TOP"]
LINUX = os.environ["RTU_BUILD"] + "/linux"
SPEC = f"{TOP}/uapi/modbus_rtu.yaml"
FLAGS = {"status": "STATUS", "action": "ACTION", "slave-flags": "SLAVE_F", "entry-flags": "ENTRY_F"}

sys.dont_write_bytecode = True
sys.path.insert(0, f"{LINUX}/tools/net/ynl")
from lib import SpecFamily  # noqa: E402

HEADER = "".join(open(f"{TOP}/uapi/linux/{name}").read()
                 for name in ("modbus_rtu.h", "modbus_rtu_netlink.h"))
results = []


def same(name, got, wanted):
    results.append(got == wanted and bool(got))
    print(f"{'' if results[-1] else 'not '}ok {len(results)} {name}")
    if not results[-1]:
        print(f"# only in the spec: {sorted(set(got.items()) - set(wanted.items()))}")
        print(f"# only in the header: {sorted(set(wanted.items()) - set(got.items()))}")


def compiled(names):
    """The values that the C compiler gives these constants."""
    lines = "".join(f'printf("%d\\n", {name});' for name in names)
    subprocess.run(["cc", f"-I{TOP}/uapi", "-include", "stdio.h", "-include",
                    "linux/modbus_rtu_netlink.h", "-xc", "-", "-o", "values"],
                   input=f"int main(void) {{ {lines} }}", text=True, check=True)
    return dict(zip(names, map(int, subprocess.check_output("./values").split())))


VALUES = compiled(re.findall(r"^\t(MBRTU_\w+),", HEADER, re.M) +
                  re.findall(r"#define (MBRTU_\w+)\s+\(1 <<", HEADER))


def named(names, prefix):
    return {name[len(prefix):].lower().replace("_", "-"): VALUES[name]
            for name in names if not name.endswith("_UNSPEC")}


def enum(first_line):
    body = re.search(first_line + r".*?\};", HEADER, re.S)[0]
    return re.findall(r"^\t(MBRTU_\w+),", body, re.M)


def stated_type(prefix, name):
    """The type in the attribute's comment, or else the one that its set has."""
    constant = prefix + name.upper().replace("-", "_")
    types = r"/\* (u\d+|string|nest|flag|binary)"
    found = (re.search(rf"\t{constant},[ \t]+{types}", HEADER) or
             re.search(rf"\n\t{types}.*\n\t{constant},", HEADER))
    return "pad" if name == "pad" else found[1] if found else "u64" if "STATS" in prefix else "u32"


print("TAP version 13")
spec = SpecFamily(SPEC, f"{LINUX}/Documentation/netlink/genetlink.yaml")
same("the family and its group have the header's names",
     {"FAMILY_NAME": spec.name, "MCGRP_EVENTS": "".join(spec.mcast_groups)},
     dict(re.findall(r'#define MBRTU_(\w+)\s+"(.*)"', HEADER)))
same("the commands agree",
     {name: op.rsp_value or op.req_value for name, op in spec.msgs.items()},
     named(enum(r"\nenum mbrtu_cmd \{"), "MBRTU_CMD_"))
same("every set and enumeration of the header is described",
     {"sets": len(spec.attr_sets), "enums": len(spec.consts) - len(FLAGS)},
     {"sets": len(re.findall(r"MBRTU_A_\w*UNSPEC", HEADER)),
      "enums": len(re.findall(r"^enum mbrtu_(?!cmd|frame_kind)", HEADER, re.M))})

for name, attrs in spec.attr_sets.items():
    prefix = attrs.yaml["name-prefix"].upper().replace("-", "_")
    same(f"the attributes of {name} agree in number and type",
         {key: (attr.value, attr["type"]) for key, attr in attrs.items()},
         {key: (value, stated_type(prefix, key))
          for key, value in named(enum(rf"\t{prefix}UNSPEC"), prefix).items()})

for name, const in spec.consts.items():
    if name in FLAGS:
        prefix = f"MBRTU_{FLAGS[name]}_"
        names = [key for key in VALUES if key.startswith(prefix)]
    else:
        names = enum(rf"\nenum mbrtu_{name.replace('-', '_')} \{{")
        prefix = re.match(r"MBRTU_[A-Z]+_", names[0])[0]
    same(f"the values of {name} agree",
         {key: entry.user_value() for key, entry in const.entries.items()}, named(names, prefix))

print(f"1..{len(results)}")
sys.exit(not all(results))
