package txn

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Another program may write at any moment. Its write is never lost, and if it
// came before the file was switched, the run stops.
func TestWriteByAnotherAtEveryStep(t *testing.T) {
	needUnix(t, "exchanges")
	old := listing{"a": "644 a", "edit": "644 mine", "remove": "644 gone", "z": "644 z"}
	new := listing{"a": "644 A", "edit": "644 MINE", "create": "644 made", "z": "644 Z"}
	for _, path := range []string{"edit", "remove", "create"} {
		everyCall(t, 25, func(f *fault) {
			top, early := plant(t, old), false
			f.do = func() {
				early = list(t, top)[path] == old[path]
				put(t, top, path, "644 your")
			}
			err := commit(t, top, f.gate, plan(t, top, old, new))
			if early && !errors.Is(err, ErrChanged) || !early && err != nil {
				t.Fatalf("%s written at %s, before its switch: %v; error: %v", path, f.struck, early, err)
			}
			want := map[bool]listing{true: old, false: new}[early]
			if f.struck != "" {
				want = want.with(listing{path: "644 your"})
			}
			expect(t, path+" written at "+f.struck, top, want)
		})
	}
}

func TestChangeSincePlanning(t *testing.T) {
	needUnix(t, "modes and links")
	old, new := listing{"d/f": "644 old"}, listing{"d/f": "644 new", "d/made": "644 x", "e/made": "644 x"}
	long := time.Unix(1e9, 0)
	for name, c := range map[string]struct {
		meddle   func(top, f string) error
		harmless bool
	}{
		"same size and time": {meddle: func(_, f string) error {
			// Let the clock behind ctime tick.
			time.Sleep(20 * time.Millisecond)
			return errors.Join(os.WriteFile(f, []byte("odd"), 0), os.Chtimes(f, long, long))
		}},
		"mode":         {meddle: func(_, f string) error { return os.Chmod(f, 0o600) }},
		"deleted":      {meddle: func(_, f string) error { return os.Remove(f) }},
		"to a link":    {meddle: func(_, f string) error { return errors.Join(os.Remove(f), os.Symlink("old", f)) }},
		"to a dir":     {meddle: func(_, f string) error { return errors.Join(os.Remove(f), os.Mkdir(f, 0o755)) }},
		"dangling":     {meddle: func(top, _ string) error { return os.Symlink("nowhere", top+"/d/made") }},
		"file for dir": {meddle: func(top, _ string) error { return os.WriteFile(top+"/e", nil, 0o644) }},
		"touched":      {meddle: func(_, f string) error { return os.Chtimes(f, time.Now(), time.Now()) }, harmless: true},
	} {
		for _, sys := range systems {
			top := plant(t, old)
			must(t, os.Chtimes(top+"/d/f", long, long))
			changes := plan(t, top, old, new)
			must(t, c.meddle(top, top+"/d/f"))
			want, wantErr := list(t, top), ErrChanged
			if c.harmless {
				want, wantErr = new, nil
			}
			if _, err := sys.commit(t, top, nil, changes); !errors.Is(err, wantErr) {
				t.Errorf("%s, %s: got %v, want %v", name, sys.name, err, wantErr)
			}
			expect(t, name, top, want)
		}
	}
}

// On a file system that ignores case, making one name takes the other too.
func TestNamesThatCollide(t *testing.T) {
	needUnix(t, "directories that heed case")
	eachSystem(t, systems, func(t *testing.T, sys system) {
		top := plant(t, nil)
		changes := plan(t, top, nil, listing{"README": "644 one", "readme": "644 two"})
		_, err := sys.commit(t, top, func(_, _ string, call func() error) error {
			err := call()
			if list(t, top)["README"] == "" {
				_ = os.Remove(top + "/readme")
			} else {
				_ = os.Link(top+"/README", top+"/readme")
			}
			return err
		}, changes)
		if !errors.Is(err, ErrChanged) || !strings.Contains(err.Error(), "readme: the name is taken") {
			t.Fatalf("got %v", err)
		}
		expect(t, "after the collision", top, nil)
	})
}

func TestDirectorySwappedForLinkAtEveryStep(t *testing.T) {
	needUnix(t, "links")
	bait := listing{"edit": "644 old", "remove": "644 gone", "sub/remove": "644 gone too"}
	old, new := listing{}, listing{"d/edit": "644 new", "d/create": "644 x", "d/made/f": "644 y"}
	for path, value := range bait {
		old["d/"+path], old[".git/"+path], new[".git/"+path] = value, value, value
	}
	outside := plant(t, bait)
	for _, target := range []string{".git", outside, "../" + filepath.Base(outside)} {
		everyCall(t, 25, func(f *fault) {
			top := plant(t, old)
			f.do = func() {
				must(t, os.Rename(top+"/d", top+"/moved"))
				must(t, os.Symlink(target, top+"/d"))
			}
			err := commit(t, top, f.gate, plan(t, top, old, new))
			if err != nil && !errors.Is(err, ErrChanged) || err == nil && f.n == 1 {
				t.Fatalf("swapped at %s: %v", f.struck, err)
			}
			expect(t, "outside, swapped at "+f.struck, outside, bait)
			expect(t, ".git, swapped at "+f.struck, top+"/.git", bait)
		})
	}
}
