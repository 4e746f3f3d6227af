#!/bin/bash
# Runs the tests for Windows under Wine. Any arguments are flags for go test.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
unset DISPLAY
trap 'wineserver -k || true; wineserver -w; rm -rf "$work"' EXIT

# Wine 8 lacks two things that Go needs, so the programs are built with three files of
# Go's library amended. amend FILE SCRIPT edits a copy with sed.
replaced=()
amend() {
	local file copy=$work/${#replaced[@]}.txt
	file=$(go env GOROOT)/src/$1
	sed -E "$2" "$file" >"$copy"
	if cmp -s "$file" "$copy"; then
		echo "$0: $file has changed in this version of Go" >&2
		exit 2
	fi
	replaced+=("\"$file\": \"$copy\"")
}

# Random bytes come from RtlGenRandom, as they did before Go 1.22.
amend runtime/os_windows.go "s/(bcryptprimitivesdll = .*\\{).*/\\1'a', 'd', 'v', 'a', 'p', 'i', '3', '2', 0}/; s/\"ProcessPrng/\"SystemFunction036/"
amend internal/syscall/windows/zsyscall_windows.go 's/modbcryptprimitives.NewProc\(.*/modadvapi32.NewProc("SystemFunction036")/'
# Files are deleted as on FAT, since Wine calls the newer way "not implemented".
amend internal/syscall/windows/at_windows.go 's/^\tif TestDeleteatFallback \{/\tif true {/'
(IFS=,; echo "{\"Replace\": {${replaced[*]}}}") >"$work/overlay.json"

# Wine's services start now and stay, or they would hold a test's output open.
mkdir "$WINEPREFIX"
{ wineserver -p && wineboot -i; } </dev/null >"$work/boot.log" 2>&1 || { cat "$work/boot.log" >&2; exit 2; }

export GOOS=windows GOARCH=amd64 MKPATCH_BIN=Z:$work/bin
go build -overlay "$work/overlay.json" -o "$work/bin/" ./cmd/...
run() { go test -overlay "$work/overlay.json" -exec wine -vet=off -count=1 "$@" </dev/null; }
run ./e2e -run '^Test(Windows|Spelling|ModesThatCannot)' "$@"
# A call to the file system is slow here, so faults strike at a sample of them.
run ./internal/tree/txn -short -rapid.checks=20 "$@"
