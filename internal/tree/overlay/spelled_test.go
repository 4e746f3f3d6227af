package overlay_test

import (
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/unicode/norm"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A looseFS finds a file under every name with the same key, and lists it as it is.
type looseFS struct {
	files fstest.MapFS
	key   func(string) string
}

func (l looseFS) find(name string) string {
	for path := range l.files {
		for at := range overlay.Parents(path + "/.x") {
			if l.key(at) == l.key(name) {
				return at
			}
		}
	}
	return name
}

func (l looseFS) Open(name string) (fs.File, error) { return l.files.Open(l.find(name)) }

const composed, decomposed = "caf\u00e9", "cafe\u0301"

var (
	heedsAll    = func(name string) string { return name }
	ignoresCase = strings.ToLower
	ignoresForm = norm.NFD.String
	ignoresBoth = func(name string) string { return strings.ToLower(norm.NFD.String(name)) }
)

// plan takes steps, which are "-NAME" to remove a file and "+NAME" to write one, and
// returns the changes in the same form, with "=NAME" for a file that is replaced.
func plan(t *testing.T, fsys fs.FS, steps string) string {
	t.Helper()
	var ends overlay.Ends
	for step := range strings.FieldsSeq(steps) {
		if step[0] == '-' {
			ends.Add(step[1:], "")
		} else {
			ends.Add("", step[1:])
		}
	}
	tree := overlay.Over(fsys).Readings(ends)[0]
	for step := range strings.FieldsSeq(steps) {
		if _, err := tree.Get(step[1:]); err != nil {
			t.Fatal(err)
		}
		tree.Set(step[1:], map[byte]overlay.Entry{'+': overlay.New(txn.File, []byte("new"))}[step[0]])
	}
	changes, err := tree.Changes()
	if err != nil {
		return "clash"
	}
	var words []string
	for _, c := range changes {
		sign := map[[2]txn.Kind]string{{txn.File, txn.Absent}: "-", {txn.Absent, txn.File}: "+", {txn.File, txn.File}: "="}
		words = append(words, sign[[2]txn.Kind{c.Before.Kind, c.After}]+c.Path)
	}
	return strings.Join(words, " ")
}

func TestTheFileSystemSaysWhichSpellingsAreOne(t *testing.T) {
	// c and d stand for the two normal forms of one name.
	spell := strings.NewReplacer("(c)", composed, "(d)", decomposed, "(C)", strings.ToUpper(composed)).Replace
	for i, c := range []struct {
		key                 func(string) string
		stored, steps, want string
	}{
		{heedsAll, "(c)", "+(d)", "+(d)"},
		{ignoresCase, "(c)", "+(d)", "+(d)"},
		{ignoresForm, "(c)", "+(d)", "=(c)"},
		{ignoresForm, "(c)", "+(C)", "+(C)"},
		{ignoresBoth, "(d)", "+(C)", "=(d)"},
		{ignoresForm, "(c)", "+(d) -(c)", "+(d) -(c)"},
		{ignoresForm, "(d)/f", "-(d)/f +(c)/f", "-(d)/f +(c)/f"},
		{ignoresForm, "(d)/f (d)/g", "-(d)/f +(c)/f", "=(d)/f"},
		{ignoresForm, "(d)/f", "-(c)/f +(c)/g", "-(d)/f +(d)/g"},
		{ignoresForm, "(c)", "+(c) +(d)", "clash"},
		{ignoresForm, "\u00fc", "+(c) +(d)", "clash"},
		{ignoresCase, "\u00fc", "+(c) +(d)", "+(d) +(c)"},
		{heedsAll, "a A", "-a +A", "=A -a"},
		{heedsAll, "a A", "+b +B", "+B +b"},
		{ignoresCase, "a", "+b +B", "clash"},
		{ignoresCase, "a/1", "-a/1 +A/1", "+A/1 -a/1"},
	} {
		files := fstest.MapFS{}
		for name := range strings.FieldsSeq(spell(c.stored)) {
			files[name] = &fstest.MapFile{Data: fmt.Append(nil, "old ", name)}
		}
		if got := plan(t, looseFS{files, c.key}, spell(c.steps)); got != spell(c.want) {
			t.Errorf("%d: %s on %s gives %+q, want %s", i, c.steps, c.stored, got, c.want)
		}
	}
}

func TestLinksKnowWhetherTheyWillLeadToADirectory(t *testing.T) {
	tree := overlay.Over(fstest.MapFS{"kept/f": {}, "file": {}})
	tree.Set("made/f", overlay.New(txn.File, nil))
	want := map[string]bool{"../made": true, "../kept": true, "0": true, "../made/f": false, "../file": false, "nowhere": false}
	targets := map[string]string{}
	for i, target := range []string{"../made", "../kept", "0", "../made/f", "../file", "nowhere"} {
		targets[fmt.Sprint("links/", i)] = target
		tree.Set(fmt.Sprint("links/", i), overlay.New(txn.Symlink, []byte(target)))
	}
	changes, err := tree.Changes()
	if err != nil || len(changes) != len(want)+1 {
		t.Fatalf("%d changes, %v", len(changes), err)
	}
	for _, c := range changes {
		if c.LeadsToDir != want[targets[c.Path]] {
			t.Errorf("%s to %q: got %v", c.Path, targets[c.Path], c.LeadsToDir)
		}
	}
}
