//go:build unix

package gnu_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// TestReadsEditedPatches edits random patches as people do. Whatever GNU patch
// then applies in full, we apply too; and whenever we exit with 0, under any name,
// no line has been lost.
func TestReadsEditedPatches(t *testing.T) {
	var ran, full atomic.Int64
	t.Cleanup(func() {
		t.Logf("GNU patch applied %d of %d in full", full.Load(), ran.Load())
		if ran.Load() >= 100 && full.Load() < ran.Load()/2 {
			t.Error("too few patches survive their edits")
		}
	})
	for seed := range 2 * *trials {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := random{rand.New(rand.NewPCG(uint64(seed), 1)), 1000}
			dir, want, edits := r.editedScene(t)
			inFull := func(o outcome) bool {
				for name, text := range want {
					if _, got, _ := strings.Cut(o.tree["work/"+name], "\n"); got != text {
						return false
					}
				}
				return o.code == 0
			}
			theirs, ours := trial{scene: dir, line: "-p1 -f"}.both(t)
			if ran.Add(1); inFull(theirs) {
				full.Add(1)
			}
			// Where an edit has changed what GNU patch makes of a line, we may do the same.
			if !inFull(ours) && (inFull(theirs) || ours.code == 0 && !slices.Contains(edits, "lost second space")) {
				t.Errorf("after %q, exit %d:\n%s%s%s", edits, ours.code, ours.stdout, ours.stderr, ours.tree["p"])
			}
			args := pick(r, "-p1", "-p1 --recount")
			if native := (trial{scene: dir, line: args, name: "applypatch"}).run(t, testenv.Command("applypatch")); native.code == 0 && !inFull(native) {
				t.Errorf("after %q, applypatch %s loses a change:\n%s%s", edits, args, native.stderr, native.tree["p"])
			}
		})
	}
}

// editedScene returns a scene, the files that its patch is meant to give, and the
// edits that were made to that patch.
func (r random) editedScene(t *testing.T) (dir string, want map[string]string, edits []string) {
	t.Helper()
	dir, want = filepath.Join(t.TempDir(), "scene"), map[string]string{"same": "same\n"}
	check(t, os.MkdirAll(filepath.Join(dir, "work", "src"), 0o777))
	check(t, os.WriteFile(filepath.Join(dir, "work", "same"), []byte(want["same"]), 0o666))
	style := pick(r, "git", "git", "git", "bare", "recursive", "quilt", "context")
	var drafts []*draft
	for _, name := range []string{"Makefile", "src/main.c", "src/z.h"}[r.IntN(3):] {
		var d *draft
		d, want[name] = r.draft(t, dir, name, style)
		drafts = append(drafts, d)
	}
	for range 1 + r.IntN(3) {
		e := pick(r, handEdits...)
		e.edit(r, pick(r, drafts...))
		edits = append(edits, e.name)
	}
	text := pick(r, "", "", "Fix it.\n\nSigned-off-by: A <a@example.org>\n", "From: A <a@example.org>\nSubject: Fix\n\n- one\n---\n x | 2 +-\n\n")
	for _, d := range drafts {
		if r.IntN(12) == 0 && regexp.MustCompile(`\n .+\n$`).MatchString(text) && len(d.names) == 2 && strings.HasPrefix(d.String(), "diff") {
			text, edits = strings.TrimSuffix(text, "\n"), append(edits, "joined")
		}
		text += d.String()
	}
	switch r.IntN(20) {
	case 0:
		text = strings.ReplaceAll(text, "\n", "\r\n")
	case 1:
		text = regexp.MustCompile(`(?m)^-`).ReplaceAllString(text, "- -")
	case 2:
		text = regexp.MustCompile(`(?m)^.`).ReplaceAllString(text, "  $0")
	}
	check(t, os.WriteFile(filepath.Join(dir, "p"), []byte(text), 0o666))
	return dir, want, edits
}

// draft writes a file into the scene, unless it is to be created, and returns a
// diff for it and the content that this gives.
func (r random) draft(t *testing.T, dir, name, style string) (d *draft, want string) {
	t.Helper()
	line := func(i int) string {
		return fmt.Sprintf(pick(r, "w%d\n", "w%d\n", "\tw%d\n", "\tw%d\n", "  w%d\n", "-- w%d\n", "# w%d\n"), i)
	}
	var old, new string
	created := style != "context" && r.IntN(6) == 0
	for i := range 12 + r.IntN(30) {
		text := line(i)
		if i%5 == 4 && r.IntN(3) == 0 {
			text = "\n"
		}
		if !created {
			old += text
		}
		if i == 5 || i%5 != 4 && r.IntN(14) == 0 {
			text = pick(r, line(100+i), text+line(100+i), "")
		}
		new += text
	}
	format, from, label := "-u", filepath.Join(dir, "work", name), "a/"+name
	if style == "context" {
		format = "-c"
	}
	if created {
		from, label = os.DevNull, os.DevNull
	} else {
		check(t, os.WriteFile(from, []byte(old), 0o666))
	}
	date := map[bool]string{true: "\t2020-01-01 10:00:00.000000000 +0000"}[style != "git"]
	cmd := exec.Command(testenv.Peer(t, "diff"), format, "--label", label+date, "--label", "b/"+name+date, from, "-")
	cmd.Stdin = strings.NewReader(new)
	out, _ := cmd.Output() // It exits with 1, as the files differ.
	lines := strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
	d = &draft{name: name, context: style == "context", names: lines[:2:2]}
	for _, l := range lines[2:] {
		if strings.HasPrefix(l, "@@") || strings.HasPrefix(l, "*****") {
			d.hunks = append(d.hunks, nil)
		}
		*d.last() = append(*d.last(), l)
	}
	switch both := " a/" + name + " b/" + name; {
	case style == "git" && created:
		d.lead = []string{"diff --git" + both, "new file mode 100644", "index 0000000..89abcde"}
	case style == "git":
		d.lead = []string{"diff --git" + both, "index 1234567..89abcde 100644"}
	case style == "quilt":
		d.lead = []string{"Index: b/" + name, strings.Repeat("=", 67)}
	case style != "bare":
		d.lead = []string{"diff -rN " + format + both}
	}
	return d, new
}
