//go:build unix

package gnu_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

var trials = flag.Int("trials", 100, "the number of random cases that go through GNU patch and through us")

// TestAgreesOnDriftedFiles makes a patch, edits the file that it is for, and
// applies it with a random mix of options.
func TestAgreesOnDriftedFiles(t *testing.T) {
	for seed := range *trials {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := random{rand.New(rand.NewPCG(uint64(seed), 0)), 0}
			r.words = pick(r, 2, 4, 12, 1000)
			format := pick(r, "-U3", "-U3", "-U3", "-U3", "-U0", "-U1", "-U2", "-U5", "-C3", "-C1", "--normal")
			tr := trial{scene: r.scene(t, format), line: r.options()}
			theirs, ours := tr.both(t)
			if gnuGarbles(tr, theirs) && !joinedLines.MatchString(ours.tree["work/f"]+ours.tree["work/out"]) {
				t.Skip("GNU patch garbles this one")
			}
			for name, text := range ours.tree {
				if strings.HasSuffix(name, "rej") {
					ours.tree[name], theirs.tree[name] = asGNURejects(text), asGNURejects(theirs.tree[name])
				}
			}
			if !tr.agree(t, theirs, ours) {
				t.Logf("the scene: %v", outcome{tree: snapshot(t, tr.scene)})
			}
		})
	}
}

var joinedLines = regexp.MustCompile(`\dw`)

// gnuGarbles reports whether GNU patch has run two lines together, or may have
// written other lines under #ifndef than the file had.
func gnuGarbles(tr trial, theirs outcome) bool {
	inexact := strings.Contains(tr.line, "-l") || strings.Contains(theirs.tree["p"], "No newline")
	return joinedLines.MatchString(theirs.tree["work/f"]+theirs.tree["work/out"]) || inexact && strings.Contains(tr.line, "-D")
}

// asGNURejects takes out of rejects what GNU patch loses: the note on a missing
// newline, and the place of an empty range in context format.
func asGNURejects(text string) string {
	text = strings.ReplaceAll(text, "\n\\ No newline at end of file\n", "")
	return loneNumber.ReplaceAllString(text, "$1 N")
}

var loneNumber = regexp.MustCompile(`(\*\*\*|---) \d+\b`)

type random struct {
	*rand.Rand
	words int // the number of different lines; few make many places fit
}

func pick[T any](r random, choices ...T) T { return choices[r.IntN(len(choices))] }

func (r random) lines(n int) []string {
	lines := make([]string, n)
	for i := range lines {
		lines[i] = fmt.Sprintf("w%s%d\n", pick(r, " ", " ", " ", " ", " ", " ", " ", "\t"), r.IntN(r.words))
	}
	return lines
}

func (r random) edited(lines []string, edits int) []string {
	for range edits {
		at := r.IntN(len(lines) + 1)
		lines = slices.Concat(lines[:at], r.lines(r.IntN(4)), lines[min(at+r.IntN(3), len(lines)):])
	}
	return lines
}

func (r random) write(t *testing.T, name string, lines []string) {
	t.Helper()
	text := strings.Join(lines, "")
	if r.IntN(10) == 0 {
		text = strings.TrimSuffix(text, "\n")
	}
	check(t, os.WriteFile(name, []byte(text), 0o666))
}

func (r random) scene(t *testing.T, format string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "scene")
	check(t, os.MkdirAll(filepath.Join(dir, "work"), 0o777))
	old := r.lines(r.IntN(pick(r, 8, 60, 60)))
	new := r.edited(old, 1+r.IntN(6))
	r.write(t, filepath.Join(dir, "old"), old)
	r.write(t, filepath.Join(dir, "new"), new)
	r.write(t, filepath.Join(dir, "work", "f"), r.edited(pick(r, old, old, old, new), r.IntN(6)))

	cmd := exec.Command(testenv.Peer(t, "diff"), format, "--label", "a/f", "--label", "b/f", "old", "new")
	cmd.Dir = dir
	text, err := cmd.Output()
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() > 1 {
		t.Fatal(err)
	}
	if format == "--normal" && len(text) > 0 {
		text = append([]byte("Index: f\n"), text...)
	}
	check(t, os.WriteFile(filepath.Join(dir, "p"), text, 0o666))
	return dir
}

func (r random) options() string {
	var line []string
	for _, group := range [][]string{
		{"-f", "-f", "-t", "-N"},
		{"-f"},
		{"-R"},
		{"-l"},
		{"-E"},
		{"-F0", "-F1", "-F3", "-F9"},
		{"-s", "--verbose"},
		{"-b", "-bVt", "-b -B .pc/", "--no-backup-if-mismatch", "--posix"},
		{"--dry-run", "-o out", "-r all.rej", "-r -", "--reject-format=context", "--reject-format=unified", "-D X"},
	} {
		if r.IntN(4) == 0 {
			line = append(line, pick(r, group...))
		}
	}
	return strings.Join(line, " ")
}
