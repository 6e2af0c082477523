# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Finds the packages of one of Debian's kernels. The meta packages are no guide:
# while an update is being signed, they name headers that the archive has dropped.

# kernel_packages SERIES FLAVOUR APT-CACHE...: prints the newest release that is
# complete, then its image, headers, common headers and kbuild
kernel_packages() {
	local known releases release image needs

	known=$("${@:3}" search --names-only '^linux-(image|headers|kbuild)-' | cut -d' ' -f1)
	releases=$(grep -Ex "linux-headers-${1/./\\.}\.[+.0-9a-z]+(-[0-9]+)?-$2" <<<"$known" |
		cut -d- -f3- | sort -rV) || true
	for release in $releases; do
		image=$(grep -Fxm1 -e"linux-image-$release"{,-unsigned} <<<"$known") || continue
		needs=$("${@:3}" depends "linux-headers-$release" |
			awk '$1 ~ /Depends/ && $2 ~ /^linux-(headers|kbuild)-/ { print $2 }' | sort)
		[ "$(wc -w <<<"$needs")" = 2 ] || continue
		echo "$release $image linux-headers-$release ${needs/$'\n'/ }"
		return
	done
	die "apt knows no Linux $1 for $2 with its headers; this needs Debian 12, after 'apt-get update'"
}
