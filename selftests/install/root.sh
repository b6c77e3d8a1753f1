# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # $cache comes from scripts/lib/common.sh
# A clean, throwaway Debian 12 root. It has no network: the host's apt fetches for it.

# root_create DIR
root_create() (
	base=$cache/clean-root
	lock clean-root
	if [ ! -d "$base" ]; then
		update_package_lists
		# shellcheck disable=SC2016 # apt expands it
		mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' \
			'Codename: bookworm' | head -n 1)
		[ -n "$mirror" ] || die "apt has no source for Debian 12 (bookworm)"
		as_root rm -rf --one-file-system "$base.partial"
		as_root unshare --mount debootstrap --variant=minbase bookworm "$base.partial" \
			"$mirror" || exit
		as_root find "$base.partial/var/cache/apt/archives" -name '*.deb' -delete
		as_root mv "$base.partial" "$base"
	fi
	as_root cp -a "$base" "$1" || exit
	# Installing a package must start no service on the host.
	echo 'exit 101' | as_root install /dev/stdin "$1/usr/sbin/policy-rc.d"
)

# root_run DIR COMMAND...: its mounts and processes end with it.
root_run() {
	as_root unshare --mount --net --pid --fork --root="$1" --mount-proc \
		env -i PATH=/usr/sbin:/usr/bin HOME=/root DEBIAN_FRONTEND=noninteractive "${@:2}"
}

# root_install DIR PACKAGE-OR-DEB...: with what they depend on, and no more.
root_install() {
	local root=$1 archives=/var/cache/apt/archives package

	shift
	as_root apt-get -qq --download-only --no-install-recommends \
		-o Dir::State::status="$root/var/lib/dpkg/status" -o Dir::Cache="$root/var/cache/apt" \
		-o Dir::State::extended_states="$root/var/lib/apt/extended_states" \
		-o APT::Sandbox::User=root install "$@" || return
	for package; do
		[[ $package != *.deb ]] || as_root cp "$package" "$root$archives" || return
	done
	root_run "$root" sh -ec "cd $archives; apt-get -qq --no-install-recommends install ./*.deb
		rm ./*.deb"
}
