# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # $cache and $top come from common.sh
# Fetches Debian's packages into the cache, on any host that has apt. It keeps
# package lists of its own, so the host's sources and packages stay as they are.
#
# The functions work on the Debian release named by $debian, such as bookworm.

readonly DEBIAN_KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

# debian_mirror [-security]: the mirror that this host uses, or else Debian's own.
debian_mirror() {
	# shellcheck disable=SC2016 # apt expands it
	apt-get indextargets --format '$(REPO_URI)' "Label: Debian${1:+-Security}" |
		sed -n 1p | grep . || echo "http://deb.debian.org/debian${1:-}"
}

debian_sources() {
	local options="[arch=amd64,arm64 signed-by=$DEBIAN_KEYRING]" mirror

	mirror=$(debian_mirror)
	echo "deb $options $mirror $debian main"
	echo "deb $options $(debian_mirror -security) $debian-security main"
	echo "deb $options $mirror $debian-backports main"
	echo "deb-src $options $mirror $debian-backports main"
}

# private_apt apt-get|apt-cache ARGUMENT...: as on a machine with nothing installed.
private_apt() {
	local dir=$cache/apt/$debian

	LC_ALL=C "$1" -o "Dir::Etc::SourceList=$dir/sources.list" -o Dir::Etc::SourceParts=- \
		-o Dir::Etc::Preferences=/dev/null -o Dir::Etc::PreferencesParts=/dev/null \
		-o "Dir::State=$dir" -o Dir::State::status=/dev/null -o "Dir::Cache=$dir" \
		-o Dir::Cache::pkgcache=pkgcache.bin -o Dir::Cache::srcpkgcache=srcpkgcache.bin \
		-o APT::Architectures::=amd64 -o APT::Architectures::=arm64 \
		-o APT::Default-Release= -o APT::Sandbox::User=root "${@:2}"
}

# Debian drops old kernels quickly, so lists older than an hour may name files that are gone.
update_debian_lists() (
	dir=$cache/apt/$debian
	has_apt || die "there is no apt here to fetch from Debian $debian"
	lock "apt-$debian"
	[ -z "$(find "$dir/updated" -mmin -60 2>/dev/null)" ] || return 0
	[ -f $DEBIAN_KEYRING ] || "$top/scripts/setup" debian || exit

	say "updating the package lists of Debian $debian"
	mkdir -p "$dir"/{lists,archives}/partial
	debian_sources >"$dir/sources.list"
	# The host's hooks are for its own lists, and may need root.
	if private_apt apt-get -qq -o APT::Update::Error-Mode=any \
		-c <(echo '#clear APT::Update::Pre-Invoke; #clear APT::Update::Post-Invoke;
			#clear APT::Update::Post-Invoke-Success;') update >&2; then
		touch "$dir/updated"
	elif [ -f "$dir/updated" ]; then
		say "going on with the lists as they are"
	else
		die "cannot get the package lists of Debian $debian from $(debian_mirror)"
	fi
)

candidate_version() {
	private_apt apt-cache policy "$1" 2>/dev/null | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p' |
		grep .
}

has_package() {
	candidate_version "$1" >/dev/null
}

# package_version PACKAGE: this needs no network once the lists are there.
package_version() {
	candidate_version "$1" || { update_debian_lists && candidate_version "$1"; } ||
		die "Debian $debian has no package $1"
}

# package_field PACKAGE FIELD
package_field() {
	private_apt apt-cache show --no-all-versions "$1" | sed -n "s/^$2: //p"
}

# fetch_file FILE APT-GET-ARGUMENT...: keeps the largest file that apt-get downloads as FILE.
fetch_file() (
	file=$1
	shift
	lock "${file##*/}"
	[ ! -f "$file" ] || return 0
	say "downloading ${file##*/}"
	rm -rf "$file.partial"
	mkdir -p "$file.partial"
	cd "$file.partial" || exit
	private_apt apt-get -qq "$@" >&2 || die "cannot download ${file##*/}; try again in an hour"
	mv "$(find . -type f -printf '%s %p\n' | sort -rn | sed -n '1s/^[0-9]* //p')" "$file"
	rm -r "$file.partial"
)

# download PACKAGE[:ARCH] [VERSION]: prints the path of its .deb in the cache.
download() {
	local version deb

	version=${2:-$(package_version "$1")} || exit
	deb=$cache/debs/${1/:/_}_$version.deb
	fetch_file "$deb" download "$1=$version" || exit
	echo "$deb"
}

# unpack_package PACKAGE[:ARCH] DIR [TAR-ARGUMENT...]
unpack_package() {
	local deb

	deb=$(download "$1") || exit
	mkdir -p "$2"
	dpkg-deb --fsys-tarfile "$deb" | tar -x -C "$2" --no-same-owner "${@:3}"
}

# unpack_source SERIES DIR [TAR-ARGUMENT...]: unpacks Debian's linux-source-SERIES.
unpack_source() {
	local series=$1 dir=$2 deb

	shift 2
	deb=$(download "linux-source-$series") || exit
	mkdir -p "$dir"
	tar -x -C "$dir" --no-same-owner --strip-components=1 "$@" < <(
		dpkg-deb --fsys-tarfile "$deb" |
			tar -xO "./usr/src/linux-source-$series.tar.xz" | xz -d -T0)
}

# release_with SERIES: the Debian release that scripts/kernels names for it.
release_with() {
	awk -v series="$1" '$1 "" == series { print $2 }' "$top/scripts/kernels" | grep .
}

# kernel_releases KIND FLAVOUR: the releases that have a linux-KIND package, newest first.
kernel_releases() {
	private_apt apt-cache pkgnames "linux-$1-" |
		sed -nE "s/^linux-$1-([0-9]+\.[0-9.]+(-|\+deb)[0-9.]+-$2)\$/\1/p" | sort -urV
}

# image_packages RELEASE ARCH: the packages that hold that kernel's image and modules.
# Debian replaces the headers before it signs the new image, so until then only
# the unsigned image matches them.
image_packages() {
	local image

	for image in linux-binary{,-unsigned}-"$1" linux-image-"$1"{,-unsigned}; do
		has_package "$image:$2" || continue
		echo "$image:$2"
		[[ $image != linux-binary-* ]] || printf '%s\n' linux-{base,modules}-"$1:$2"
		return
	done
	return 1
}

# newest_release SERIES FLAVOUR: the newest with an image and headers, or else with an image.
newest_release() {
	local kind release

	for kind in headers image; do
		for release in $(kernel_releases $kind "$2"); do
			if [[ $release = "$1".* ]] && image_packages "$release" "${2%%-*}" >/dev/null; then
				echo "$release"
				return
			fi
		done
	done
	die "Debian $debian has no Linux $1 for $2; it has:" \
		"$(kernel_releases image "$2" | cut -d. -f1,2 | uniq | xargs)"
}

# newest_series MOST: the newest series that Debian has for amd64, up to MOST.
newest_series() {
	local series

	for series in $({ kernel_releases headers amd64 && kernel_releases image amd64; } |
		cut -d. -f1,2 | sort -urV); do
		if printf '%s\n' "$series" "$1" | sort -CV; then
			echo "$series"
			return
		fi
	done
	die "Debian $debian has no kernel up to Linux $1, which is the newest that the module accepts"
}
