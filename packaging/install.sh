#!/bin/sh
# Usage: install.sh BIN PREFIX [HOSTBIN]
#
# Installs the commands in BIN below PREFIX, with their manual pages, completions
# and docs. If they are for another system, HOSTBIN has the same ones for this
# one, to generate those files.
set -eu
umask 022
bin=$1 prefix=$2 hostbin=${3:-$1}
source=$(dirname "$0")/..
share=$prefix/share

exe=
[ -e "$bin/mkpatch" ] || exe=.exe

mkdir -p "$prefix/bin" "$prefix/libexec/mkpatch" "$share/man/man1" "$share/doc/mkpatch/docs/images" \
	"$share/bash-completion/completions" "$share/zsh/site-functions" "$share/fish/vendor_completions.d"

for name in mkpatch applypatch verifypatch; do
	install -m 755 "$bin/$name$exe" "$prefix/bin"
	"$hostbin/$name" --generate man >"$share/man/man1/$name.1"
	"$hostbin/$name" --generate bash >"$share/bash-completion/completions/$name"
	"$hostbin/$name" --generate zsh >"$share/zsh/site-functions/_$name"
	"$hostbin/$name" --generate fish >"$share/fish/vendor_completions.d/$name.fish"
done

# The name patch is kept out of bin, where it would hide the system's.
if [ -z "$exe" ]; then
	ln -sf ../../bin/applypatch "$prefix/libexec/mkpatch/patch"
else
	install -m 755 "$bin/applypatch.exe" "$prefix/libexec/mkpatch/patch.exe"
fi
# So is its manual page: man looks beside each directory on PATH.
mkdir -p "$prefix/libexec/mkpatch/man/man1"
"$hostbin/applypatch" --gnu --generate man >"$share/man/man1/applypatch-gnu.1"
install -m 644 "$share/man/man1/applypatch-gnu.1" "$prefix/libexec/mkpatch/man/man1/patch.1"

install -m 644 "$source/README.md" "$share/doc/mkpatch"
install -m 644 "$source"/docs/*.md "$share/doc/mkpatch/docs"
install -m 644 "$source"/docs/images/* "$share/doc/mkpatch/docs/images"
