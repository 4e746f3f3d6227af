#!/bin/bash
# Usage: dist.sh VERSION OS/ARCH...
#
# Fills dist/ with an archive for each platform, a Debian package for each Linux
# one, and their checksums. The bytes depend on the source and the tools, and
# not on the directory, the clock, the user or the umask.
set -euo pipefail
cd "$(dirname "$0")/.."
version=$1
shift

umask 022
export LC_ALL=C TZ=UTC
export CGO_ENABLED=0 GOAMD64=v1 GOARM64=v8.0 GOFLAGS=-mod=readonly GOWORK=off
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
export SOURCE_DATE_EPOCH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
out=$work/dist
mkdir "$out"
hostos=$(go env GOHOSTOS) hostarch=$(go env GOHOSTARCH)
hostbin=$work/bin/$hostos/$hostarch

# build OS ARCH DIR
build() {
	GOOS=$1 GOARCH=$2 go build -trimpath -buildvcs=false -o "$3/" \
		-ldflags="-s -w -X $(go list -m)/cmd/internal/cli.version=$version" ./cmd/...
}

# set_times DIR
set_times() {
	find "$1" -exec touch -h -d "@$SOURCE_DATE_EPOCH" {} +
}

# archive OS ARCH BIN
archive() (
	name=mkpatch-$version-$1-$2
	packaging/install.sh "$3" "$work/$name" "$hostbin"
	cd "$work"
	set_times "$name"
	if [[ $1 == windows ]]; then
		find "$name" | sort | zip -q -X -@ "$out/$name.zip"
	else
		tar --format=gnu --sort=name --owner=0 --group=0 --numeric-owner -c "$name" | gzip -n >"$out/$name.tar.gz"
	fi
)

# deb ARCH BIN
deb() {
	# In Debian's order, a tilde puts 1.0.0-rc1 before 1.0.0.
	local root=$work/deb-$1 version=${version//-/'~'} size
	packaging/install.sh "$2" "$root/usr" "$hostbin"
	mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
	gzip -9n "$root"/usr/share/man/man1/*
	size=$(find "$root" -type f -printf '%s\n' | awk '{ n += $1 } END { print int(n / 1024) }')
	mkdir "$root/DEBIAN"
	sed "s/@VERSION@/$version/; s/@ARCH@/$1/; s/@SIZE@/$size/" packaging/control >"$root/DEBIAN/control"
	set_times "$root"
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$out" >/dev/null
}

build "$hostos" "$hostarch" "$hostbin"
for platform; do
	echo "$platform"
	os=${platform%/*} arch=${platform#*/} bin=$work/bin/$platform
	[[ -d $bin ]] || build "$os" "$arch" "$bin"
	archive "$os" "$arch" "$bin"
	if [[ $os == linux ]]; then
		deb "$arch" "$bin"
	fi
done
(cd "$out" && sha256sum mkpatch* >SHA256SUMS)
rm -rf dist
mv "$out" dist
