#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host
#
# The choice of a kernel, from an archive that is in the middle of an update.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"
# shellcheck source=scripts/cache.sh
. "$RTU_TOP/scripts/cache.sh"
# shellcheck source=scripts/packages.sh
. "$RTU_TOP/scripts/packages.sh"

# As apt-cache, over the file "archive". It puts a package that is missing in angle brackets.
cache() {
	local version=${2#linux-headers-} package

	[ "$1" = depends ] || { cat archive; return; }
	for package in linux-{kbuild-"${version%%-*}",headers-"${version%%-*}"-common}; do
		grep -qFx "$package" archive || package="<$package>"
		echo "  Depends: $package"
	done
}

chosen() {
	(kernel_packages "$1" amd64 cache) | cut -d' ' -f1,2
}

printf 'linux-%s\n' {image,headers}-6.12-amd64 image-6.12.121+deb12-amd64 \
	{{image,headers}-6.12.99+deb12-amd64,headers-6.12.99+deb12-common,kbuild-6.12.99+deb12} \
	{image,headers}-6.12.122+deb12-rt-amd64 {headers-6.12.122+deb12-amd64,kbuild-6.12.122+deb12} >archive
older="6.12.99+deb12-amd64 linux-image-6.12.99+deb12-amd64"
is "a release without an image or without headers is passed over" "$(chosen 6.12)" "$older"
echo linux-image-6.12.122+deb12-amd64-unsigned >>archive
is "and so is one without its common headers" "$(chosen 6.12)" "$older"
echo linux-headers-6.12.122+deb12-common >>archive
is "the newest is taken before it is signed" "$(chosen 6.12)" \
	"6.12.122+deb12-amd64 linux-image-6.12.122+deb12-amd64-unsigned"
like "6.12 does not pass for 6.1" "$(chosen 6.1 2>&1)" "no Linux 6.1 for amd64"
finish
