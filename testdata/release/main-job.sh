#!/bin/sh
# Usage: main-job.sh PREFIX
#
# Makes, verifies, applies and undoes a patch with the commands below PREFIX.
set -eux
[ "$(cd "$1/bin" && echo *)" = 'applypatch mkpatch verifypatch' ]
PATH=$1/bin:$PATH
cd "$(mktemp -d)"
mkdir old new
echo one >old/changed
echo two >new/changed
echo three >new/created
cp -R old tree

mkpatch old new >x.patch
verifypatch old new x.patch
applypatch -d tree x.patch
diff -r new tree
"$1/libexec/mkpatch/patch" -R -p1 -d tree <x.patch | grep -x 'patching file changed'
diff -r old tree

mkpatch --version
