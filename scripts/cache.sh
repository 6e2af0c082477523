# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The cache of things fetched or slow to build. It lies outside the checkout,
# and every checkout of one user shares it. Delete it to get newer kernels.

RTU_CACHE=${RTU_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/modbus_rtu}

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# cached NAME COMMAND...: prints the path of the cache's folder NAME. If it is
# not complete, COMMAND first fills it, as its working directory, under a lock.
cached() {
	local dir=$RTU_CACHE/$1

	shift
	if [ ! -e "$dir/.complete" ]; then
		mkdir -p "$RTU_CACHE"
		(
			flock 9
			[ ! -e "$dir/.complete" ] || exit 0
			rm -rf "$dir"
			mkdir "$dir"
			cd "$dir" || exit
			"$@" 9>&-
			touch .complete
		) 9>"$dir.lock" >&2
	fi
	echo "$dir"
}
