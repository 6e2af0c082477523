# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that start a guest of their own, with a peer on the host's side.
# The guest's part prints the TAP.

# shellcheck disable=SC2034 # for the tests
here=$RTU_TOP/selftests/platform
peers=()
trap '[ ${#peers[@]} = 0 ] || kill "${peers[@]}"' EXIT

give_up() {
	echo "Bail out! $*"
	exit 1
}

# host_slave LINK UNIT [VALUE...]: a libmodbus slave on a pty, with these values at holding:107
host_slave() {
	mkdir "$1.values"
	peers+=("$(TMPDIR=$1.values peer libmodbus "pty:$1" "$2" --size 1000)") ||
		give_up "libmodbus did not start"
	[ $# = 2 ] || TMPDIR=$1.values peer put "$2" holding:107 "${@:3}"
}

# cross ARCH ARGUMENT...: make, for another architecture
cross() {
	"$RTU_TOP/scripts/cross" make "$1" -s WERROR=1 CFLAGS=-O2 "${@:2}" >build.log 2>&1 ||
		give_up "the $1 build failed"$'\n'"$(cat build.log)"
}
