# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # $cache comes from scripts/lib/common.sh
# A clean, throwaway root of the Debian release that $debian names. It has no
# network, unless root_run_online gives it one: the host's apt fetches for it.
. scripts/lib/debian.sh

# root_create DIR
root_create() (
	base=$cache/clean-root-$debian
	update_debian_lists || exit
	lock "clean-root-$debian"
	if [ ! -d "$base" ]; then
		as_root rm -rf --one-file-system "$base.partial"
		as_root unshare --mount debootstrap --variant=minbase --keyring="$DEBIAN_KEYRING" \
			"$debian" "$base.partial" "$(debian_mirror)" || exit
		as_root find "$base.partial/var/cache/apt/archives" -name '*.deb' -delete
		as_root mv "$base.partial" "$base"
	fi
	as_root rm -rf --one-file-system "$1"
	as_root cp -a "$base" "$1" || exit
	# Installing a package must start no service on the host.
	echo 'exit 101' | as_root install /dev/stdin "$1/usr/sbin/policy-rc.d"
)

# root_run DIR COMMAND...: its mounts and processes end with it.
root_run() {
	as_root unshare --mount --net --pid --fork --root="$1" --mount-proc \
		env -i PATH=/usr/sbin:/usr/bin HOME=/root DEBIAN_FRONTEND=noninteractive "${@:2}"
}

# root_run_online DIR COMMAND...: the same, but its apt reaches the mirror as the host's does.
root_run_online() {
	as_root cp -L /etc/hosts /etc/resolv.conf "$1/etc/"
	apt-config dump --no-empty Acquire | grep -E '::(Proxy|Check-Date|Check-Valid-Until) ' |
		as_root tee "$1/etc/apt/apt.conf.d/host" >/dev/null
	as_root unshare --mount --pid --fork --root="$1" --mount-proc \
		env -i PATH=/usr/sbin:/usr/bin HOME=/root ${http_proxy:+"http_proxy=$http_proxy"} "${@:2}"
}

# root_install DIR PACKAGE-OR-DEB...: with what they depend on, and no more.
root_install() {
	local root=$1 archives=/var/cache/apt/archives debs package

	shift
	debs=$(mktemp -d -p "$TAP_TMP") && mkdir "$debs/partial" &&
		private_apt apt-get -qq --download-only --no-install-recommends \
			-o Dir::State::status="$root/var/lib/dpkg/status" -o Dir::Cache::archives="$debs" \
			-o Dir::Cache::pkgcache= -o Debug::NoLocking=yes install "$@" || return
	for package; do
		[[ $package != *.deb ]] || cp "$package" "$debs" || return
	done
	as_root mv "$debs"/*.deb "$root$archives" &&
		root_run "$root" sh -ec "cd $archives; apt-get -qq --no-install-recommends install ./*.deb
			rm ./*.deb"
}
