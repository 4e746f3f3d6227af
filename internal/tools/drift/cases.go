package main

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
	"github.com/mkpatch/mkpatch/patch"
)

// A trial is a patch, the file that it is put to, and what should come of it.
type trial struct {
	patch, target []byte
	base          []byte   // what the patch was made from
	truth         []byte   // nil if the patch has to be refused
	also          []string // other results that are right
	made          bool     // the target lacks what the patch removes, so that -R may put it back
	byGit         bool     // git made the patch, so it has headings
}

func (t *trial) save(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return scratch(dir).write(map[string][]byte{"patch": t.patch, "target": t.target, "truth": t.truth, "base": t.base})
}

// A family takes a few neighbouring hunks of the difference between two trees,
// and puts them to a third version of their file.
type family struct {
	name     string
	from, to string
	// onto is the tree with the third version. If it is empty, derive makes one.
	onto   string
	derive func(rng *rand.Rand, base, changed []byte, chosen []hunk.Hunk) ([]byte, error)
	// absent says that the third version lacks the code that the hunks change.
	absent bool
}

type group struct {
	name     string
	families []family
}

func groups(old, stable, major string) []group {
	return []group{
		{"drifted", []family{
			{name: "backport", from: stable, to: major, onto: old},
			{name: "forwardport", from: old, to: stable, onto: major},
			{name: "halfway", from: stable, to: major, derive: halfway},
		}},
		{"absent, git diff", []family{{name: "absent", from: stable, to: major, derive: withoutFunction, absent: true}}},
	}
}

// files lists, shuffled, the files that differ as the family needs.
func (f family) files() ([]string, error) {
	var names []string
	err := fs.WalkDir(os.DirFS(f.from), ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() {
			return err
		}
		info, err := d.Info()
		differs := func(tree string) bool {
			other, err := os.Lstat(filepath.Join(tree, name))
			return err == nil && other.Mode().IsRegular() && other.Size() != info.Size()
		}
		if err == nil && info.Size() < 1<<20 && filepath.Ext(name) != ".pyc" && differs(f.to) && (f.onto == "" || differs(f.onto)) {
			names = append(names, name)
		}
		return err
	})
	rand.New(rand.NewPCG(*seed, 0)).Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	return names, err
}

// trial makes a case of one file. It returns nil if the hunks have not drifted at
// all, if the merge has conflicts, or if the target has some of the change.
func (f family) trial(dir scratch, name string, n uint64) (*trial, error) {
	rng := rand.New(rand.NewPCG(*seed, n+1))
	base, err1 := os.ReadFile(filepath.Join(f.from, name))
	changed, err2 := os.ReadFile(filepath.Join(f.to, name))
	hunks, err3 := hunk.Diff(context.Background(), base, changed, nil)
	if err := errors.Join(err1, err2, err3); err != nil || len(hunks) == 0 || bytes.IndexByte(base, 0) >= 0 {
		return nil, err
	}
	first, most := rng.IntN(len(hunks)), 3
	if f.absent {
		most = 1
	}
	chosen := hunks[first:min(first+1+rng.IntN(most), len(hunks))]
	t := &trial{base: base, byGit: n%2 == 0}
	var err error
	if f.onto != "" {
		t.target, err = os.ReadFile(filepath.Join(f.onto, name))
	} else {
		t.target, err = f.derive(rng, base, changed, chosen)
	}
	if _, still := place.Stated(t.target, chosen); err != nil || t.target == nil || still || gained(base, t.target, chosen) {
		return nil, err
	}
	edited := applied(base, chosen)
	if err := dir.write(map[string][]byte{"base": base, "edited": edited, "target": t.target}); err != nil {
		return nil, err
	}
	if !f.absent {
		var conflicts int
		t.truth, conflicts, err = dir.run("git", "merge-file", "-p", "target", "base", "edited")
		if err != nil || conflicts != 0 || len(t.truth)-len(t.target) != len(edited)-len(base) || bytes.Equal(t.truth, t.target) ||
			doubled(edited, t.truth, chosen) || strayed(base, edited, t.target, t.truth) {
			return nil, err
		}
	}
	return t, t.diff(dir)
}

// gained reports whether the target has come by lines that the hunks add. A merge
// is no truth then: it is often clean and holds those lines twice.
func gained(base, target []byte, hunks []hunk.Hunk) bool {
	for _, h := range hunks {
		for _, r := range h.Runs {
			if r.Op != hunk.Insert {
				continue
			}
			if added := bytes.TrimSpace(r.Text); len(added) > 1 && bytes.Count(target, added) > bytes.Count(base, added) {
				return true
			}
			for line := range bytes.Lines(r.Text) {
				if len(line) > 30 && bytes.Contains(target, line) && !bytes.Contains(base, line) {
					return true
				}
			}
		}
	}
	return false
}

// doubled reports whether a merge holds added lines twice in a row, as it does
// if the hunks move them and the target has moved them already.
func doubled(edited, merged []byte, hunks []hunk.Hunk) bool {
	return slices.ContainsFunc(hunks, func(h hunk.Hunk) bool {
		return slices.ContainsFunc(h.Runs, func(r hunk.Run) bool {
			twice := bytes.Repeat(r.Text, 2)
			return r.Op == hunk.Insert && r.Len() > 1 && bytes.Contains(merged, twice) && !bytes.Contains(edited, twice)
		})
	})
}

// strayed reports whether a merge has moved a change from a function that the target still
// has into another.
func strayed(base, edited, target, merged []byte) bool {
	want, got := growth(base, edited), growth(target, merged)
	for head := range want {
		for other := range got {
			if lost := want[head] - got[head]; lost != 0 && lost == got[other]-want[other] && bytes.Contains(target, []byte("\n"+head)) {
				return true
			}
		}
	}
	return false
}

// growth returns, by the first line of each function, how many lines its body gains.
func growth(old, new []byte) map[string]int {
	gains, none := map[string]int{}, 0
	changes, _ := hunk.Diff(context.Background(), old, new, &hunk.Options{Context: &none}) // Only its context can stop it.
	for _, h := range changes {
		if strings.Contains(h.Heading, "(") && stanza.Depth(bytes.Lines(h.Runs[0].Text)) > 0 {
			gains[h.Heading] += h.NewLen() - h.OldLen()
		}
	}
	return gains
}

// diff makes the patch with git, which writes headings, or with GNU diff.
func (t *trial) diff(dir scratch) error {
	argv := []string{"diff", "-u", "base", "edited"}
	if t.byGit {
		argv = []string{"git", "diff", "--no-index", "base", "edited"}
	}
	out, _, err := dir.run(argv...)
	_, hunks, found := bytes.Cut(out, []byte("\n@@ "))
	if err == nil && !found {
		err = patch.ErrNoPatch
	}
	t.patch = slices.Concat([]byte("--- a/file\n+++ b/file\n@@ "), hunks)
	return err
}

// applied returns base with some of its own hunks.
func applied(base []byte, hunks []hunk.Hunk) []byte {
	placed, _ := place.Stated(base, hunks)
	return match.Append(nil, base, placed.Splices)
}

// halfway returns base with half of the other changes, chosen by lot.
func halfway(rng *rand.Rand, base, changed []byte, chosen []hunk.Hunk) ([]byte, error) {
	changes, err := hunk.Diff(context.Background(), base, changed, &hunk.Options{Context: new(0)})
	last := chosen[len(chosen)-1]
	return applied(base, slices.DeleteFunc(changes, func(h hunk.Hunk) bool {
		return rng.IntN(2) == 0 || chosen[0].OldStart <= h.OldStart && h.OldStart <= last.OldStart+last.OldLen()
	})), err
}

// withoutFunction returns base without the whole top-level definition that the
// hunk lies in, or nil if it lies in none.
func withoutFunction(_ *rand.Rand, base, _ []byte, chosen []hunk.Hunk) ([]byte, error) {
	lines := slices.Collect(bytes.Lines(base))
	starts := func(line []byte) bool { return 'a' <= line[0]|0x20 && line[0]|0x20 <= 'z' }
	from, to := chosen[0].OldStart, chosen[0].OldStart+chosen[0].OldLen()
	if from == len(lines) || slices.ContainsFunc(lines[from:to], starts) {
		return nil, nil
	}
	for from >= 0 && !starts(lines[from]) {
		from--
	}
	for to < len(lines) && !starts(lines[to]) {
		to++
	}
	if from < 0 {
		return nil, nil
	}
	return slices.Concat(slices.Delete(lines, from, to)...), nil
}
