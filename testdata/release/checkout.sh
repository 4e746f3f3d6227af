#!/bin/sh
# Usage: checkout.sh DIR
#
# Makes a repository of the source as it is now, committed or not, tagged v1.2.3.
set -eu
git init -q "$1"
tar -C "$ROOT" --exclude=./.git --exclude=./bin --exclude=./dist -cf - . | tar -C "$1" --no-same-owner -xf -
cd "$1"
git config user.name test
git config user.email test@example.org
git add .
git commit -qm release
git tag v1.2.3
