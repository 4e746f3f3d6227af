//go:build unix

package txn

import (
	"io/fs"
	"os"
	"testing"
)

var (
	dirsBefore = listing{"stays/made": "644 x", "left": plainDir, "swap": "644 file"}
	dirsAfter  = listing{"stays": plainDir, "back": "dir 710", "back/key": "600 k", "swap": "dir 750", "wide": "666 w"}
)

func dirChanges(t tester, top string) []Change {
	saved := func(mode fs.FileMode) *Saved { return &Saved{Mode: mode, UID: os.Getuid(), GID: os.Getgid()} }
	changes := plan(t, top, dirsBefore, listing{"back/key": "644 k", "wide": "644 w"})
	for i, c := range changes {
		switch c.Path {
		case "back/key":
			changes[i].Saved = saved(0o600)
		case "wide":
			changes[i].Mode = new(fs.FileMode(0o666))
		}
	}
	return append(changes, Change{Path: "stays", Dir: KeepDir}, Change{Path: "left", Dir: PruneDir},
		Change{Path: "back", Dir: KeepDir, Saved: saved(0o710)}, Change{Path: "swap", Dir: KeepDir, Saved: saved(0o750)})
}

func TestCrashWithChangesToDirectories(t *testing.T) {
	everyCall(t, 20, func(f *fault) {
		top := plant(t, dirsBefore)
		f.lasting = true
		err := commit(t, top, f.gate, dirChanges(t, top))
		_, failure := recoverTree(t, top, nil)
		must(t, failure)
		if err == nil || list(t, top)["wide"] != "" {
			expect(t, f.struck, top, dirsAfter)
		} else {
			expect(t, f.struck, top, dirsBefore)
		}
	})
}

// Every release has to recover this journal, so it is never made anew.
const cleaningVersion2 = `applypatch journal 2
state N
run 0123456789abcdef
prune 0 "left"
keep 0 "stays"
remove 0 "stays/made"
end 954d2cc4
`

func TestVersion2IsRecovered(t *testing.T) {
	top := plant(t, listing{
		journalName: "600 " + cleaningVersion2, "left": plainDir, "stays/.applypatch-txn-0123456789abcdef-2.old": "644 x",
	})
	_, err := recoverTree(t, top, nil)
	must(t, err)
	expect(t, "recovered", top, listing{"stays": plainDir})
	r, err := decode([]byte(cleaningVersion2))
	must(t, err)
	if got := string(r.head()); got != cleaningVersion2 {
		t.Errorf("written as\n%s", got)
	}
}
