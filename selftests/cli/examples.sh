#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

for file in "$RTU_TOP"/examples/*.ini; do
	is "examples/${file##*/} is sound, and gets no warning" \
		"$(rtuctl check "$file" --json | jq -c .warnings)" "[]"
done

declared=$(cat "$RTU_TOP"/userspace/lib/include/rtu/*.h | grep '^[a-z]' | grep -v '^static' |
	grep -Eo '\brtu_[a-z0-9_]+\(' | sed 's/($//' | sort -u)
exported=$(nm -D --defined-only "$RTU_BUILD/lib/librtu.so" | sed -n 's/.* T \(.*\)@@LIBRTU_.*/\1/p')
is "librtu exports, with a version, just what its headers declare" \
	"$(printf '%s\n' "$declared" "$exported" | sort | uniq -u | xargs)" ""
is "and so does its archive" "$(nm -gj --defined-only "$RTU_BUILD/lib/librtu.a" | grep '^[a-z_0-9]*$' |
	grep -Fvx "$exported" | xargs)" ""
for header in "$RTU_TOP"/userspace/lib/include/rtu/*.h; do
	check "${header##*/} compiles alone, as C++ too" clang -xc++ -Wall -Werror -fsyntax-only \
		-I"$RTU_TOP/uapi" -I"$RTU_TOP/userspace/lib/include" -include "$header" /dev/null
done
finish
