# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A clean Debian in the folder root/, and its boot under systemd, with a
# libmodbus slave on its second serial port. "guest" has the checks.
set -o pipefail
# shellcheck source=selftests/platform/host.sh
. "$RTU_TOP/selftests/platform/host.sh"

if [ "$(id -u)" != 0 ]; then
	echo "1..0 # SKIP making a system needs root"
	exit 4
fi

# quietly COMMAND...: its output is shown only if it fails
quietly() {
	"$@" >step.log 2>&1 || give_up "this failed: $*"$'\n'"$(tail -n 60 step.log)"
}

# bootstrap SUITE PACKAGES COMMAND: the product is in /mnt while COMMAND installs it
bootstrap() {
	local mirror

	# shellcheck disable=SC2016 # the fields are apt's
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
	# shellcheck disable=SC2016 # mmdebstrap gives a hook the root as $1
	quietly env -u TMPDIR INSTALL="$3" mmdebstrap --variant=apt --skip=cleanup/apt/lists \
		--aptopt=<(apt-config dump Acquire::http Acquire::https Acquire::Check-Valid-Until) \
		--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/locale/*' \
		--include="systemd-sysv udev kmod iproute2 curl mosquitto mosquitto-clients $2" \
		--include="gcc libc6-dev pkgconf initramfs-tools linux-image-amd64 linux-headers-amd64" \
		--essential-hook='mkdir -p "$1/etc/initramfs-tools/conf.d"' \
		--essential-hook='echo MODULES=list >"$1/etc/initramfs-tools/conf.d/small"' \
		--customize-hook='printf "%s\n" virtio_pci virtio_blk ext4 >>"$1/etc/initramfs-tools/modules"' \
		--customize-hook='sync-in product /mnt' \
		--customize-hook='chroot "$1" sh -ec "cd /mnt; $INSTALL; update-initramfs -u"' \
		--customize-hook='find "$1/mnt" -mindepth 1 -delete' \
		"$1" root "deb $mirror $1 main"
}

# The checkout's files, as "git clone" would give them after a commit
copy_checkout() {
	mkdir -p "$1"
	git -C "$RTU_TOP" ls-files -coz --exclude-standard |
		tar -C "$RTU_TOP" -c --null --ignore-failed-read -T - | tar -x -C "$1"
}

boot() {
	local options="cryptomgr.notests 8250.nr_uarts=5"

	install -D -t root/checks/selftests/lib "$RTU_TOP/selftests/lib/tap.sh"
	install -t root/checks "$RTU_TOP/selftests/install/guest" "$RTU_TOP/examples/follow.c"
	install -D -m 644 -t root/etc/rtu "$RTU_TOP"/{selftests/install/rtu.ini,examples/meter.csv}
	cat >root/etc/systemd/system/checks.service <<-END
		[Unit]
		After=multi-user.target
		SuccessAction=poweroff-force
		FailureAction=poweroff-force
		[Service]
		ExecStart=/checks/guest
		StandardOutput=file:/dev/ttyS3
	END
	mkdir -p root/etc/systemd/system/graphical.target.wants
	ln -s ../checks.service root/etc/systemd/system/graphical.target.wants/
	quietly mkfs.ext4 -q -d root disk 4G

	host_slave line 10 555 1
	TMPDIR=line.values peer put 10 holding:0 2301
	timeout 1200 qemu-system-x86_64 -accel tcg -m 1024 -nodefaults -display none -no-reboot \
		-kernel root/boot/vmlinuz-* -initrd root/boot/initrd.img-* \
		-append "root=/dev/vda rw console=ttyS0 panic=-1 oops=panic $options" \
		-drive file=disk,format=raw,if=virtio,cache=unsafe -device virtio-rng-pci \
		-serial file:console -chardev serial,id=line,path=line -serial chardev:line \
		-serial null -serial stdio -chardev null,id=dp -device pci-serial,chardev=dp \
		</dev/null | tr -d '\r' | tee results
	grep -q '^1\.\.' results || give_up "the checks did not end"$'\n'"$(tail -n 60 console)"
}
