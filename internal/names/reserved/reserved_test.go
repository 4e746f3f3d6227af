package reserved_test

import (
	"io/fs"
	"runtime"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/internal/names/reserved"
)

func TestNames(t *testing.T) {
	check := func(git, own bool, names ...string) {
		t.Helper()
		for _, name := range names {
			if reserved.Git(name) != git || reserved.Own(name) != own || reserved.Name(name) != (git || own) {
				t.Errorf("%q: Git %v, Own %v, Name %v; want Git %v, Own %v",
					name, reserved.Git(name), reserved.Own(name), reserved.Name(name), git, own)
			}
		}
	}
	check(true, false, ".git", ".GIT", ".gIt", ".git.", ".git . ", "GIT~1", "git~1", ".git::$INDEX_ALLOCATION",
		".g\u200cit", "\ufeff.git", `a\.git`, `.git\config`, ".g\u0131t")
	check(false, true, ".applypatch-txn", ".ApplyPatch-TXN.staging", ".applypatch-txn-0123-7.new", ".apply\u200dpatch-txn")
	check(false, false, "", ".", "git", ".gitignore", ".github", "x.git", ".git~", "git~2", ".git\xff", " .git",
		".applypatch", "applypatch-txn", ".applypatch-msg")
}

func TestRecord(t *testing.T) {
	fsys := fstest.MapFS{"record": {Data: []byte(reserved.RecordMagic + "1\n")}, "script": {Data: []byte("# applypatch is run here\n")}}
	for mode, want := range map[fs.FileMode]bool{
		0o600: true, 0o700: true, 0o755: true, 0o777: true, 0o644: runtime.GOOS == "windows", fs.ModeSymlink | 0o777: false,
	} {
		if got := reserved.Record(fsys, "record", mode); got != want || reserved.Record(fsys, "script", mode) {
			t.Errorf("mode %v: got %v for a record, want %v, and false for a script", mode, got, want)
		}
	}
}

func TestNotOnWindows(t *testing.T) {
	for name, want := range map[string]bool{
		"notes.": true, "notes ": true, "...": true, "a:b": true, "a\tb": true, "what?": true, "caf\xe9": true,
		".": false, ".profile": false, " a.b": false, "café": false,
	} {
		if got := reserved.NotOnWindows(name); got != want {
			t.Errorf("%q: got %v", name, got)
		}
	}
}
