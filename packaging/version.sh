#!/bin/sh
# Prints the version of the checkout: 1.2.3 at the tag v1.2.3, 1.2.3+4.gabc1234
# four commits later, and 0.0.0+4.gabc1234 before any tag. Uncommitted changes
# add "+dirty". Outside a git checkout it prints 0.0.0+unknown.
set -eu
cd "$(dirname "$0")/.."

if ! [ -e .git ] || ! commit=$(git rev-parse --verify --quiet HEAD); then
	echo 0.0.0+unknown
	exit
fi
if tag=$(git describe --tags --abbrev=0 --match 'v[0-9]*' 2>/dev/null); then
	version=${tag#v} count=$(git rev-list --count "$tag..HEAD")
else
	version=0.0.0 count=$(git rev-list --count HEAD)
fi
[ "$count" = 0 ] || version=$(printf '%s+%s.g%.7s' "$version" "$count" "$commit")
[ -z "$(git --no-optional-locks status --porcelain)" ] || version=$version+dirty
echo "$version"
