//go:build unix

package gnu_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// TestMergeOfDriftedFiles judges --merge by git's three-way merge, which sees
// the whole old file. Where a hunk's surroundings have changed much, GNU patch
// draws its conflicts otherwise than we do, so agreement with it is only logged.
func TestMergeOfDriftedFiles(t *testing.T) {
	clean, alike, n := 0, 0, *trials/4
	for seed := range n {
		r := random{rand.New(rand.NewPCG(uint64(seed), 1)), math.MaxInt32}
		tr := trial{scene: r.scene(t, "-U3"), line: "--merge --no-backup-if-mismatch f"}
		theirs, ours := tr.both(t)
		if string(theirs.comparable()) == string(ours.comparable()) {
			alike++
		}
		_, got, _ := strings.Cut(ours.tree["work/f"], "\n")
		if marked := strings.Contains(got, "<<<<<<<\n"); marked != (ours.code == 1) && !strings.Contains(ours.stdout, "The next patch") {
			t.Errorf("seed %d: the exit code and the markers disagree:\n%v", seed, ours)
		}
		checkConflictLines(t, ours.stdout, got)

		// A hunk without old lines fits anywhere, and any number of times.
		git := exec.Command(testenv.Peer(t, "git"), "merge-file", "-p", "work/f", "old", "new")
		git.Dir = tr.scene
		if want, err := git.Output(); err == nil && ours.code == 0 && !strings.Contains(ours.tree["p"], "@@ -0,0 ") {
			if clean++; got != string(want) {
				t.Errorf("seed %d: git merges to\n%s\nwe:\n%v", seed, want, ours)
			}
		}
	}
	if clean < n/4 {
		t.Errorf("only %d of %d merges were clean", clean, n)
	}
	t.Logf("of %d merges, %d are clean and %d are as those of GNU patch", n, clean, alike)
}

var firstConflict = regexp.MustCompile(`NOT MERGED at (\d+)-(\d+)`)

// checkConflictLines checks that the markers stand where the report says.
func checkConflictLines(t *testing.T, report, result string) {
	t.Helper()
	lines := strings.Split(result, "\n")
	for _, m := range firstConflict.FindAllStringSubmatch(report, -1) {
		from, _ := strconv.Atoi(m[1]) // Both are digits.
		to, _ := strconv.Atoi(m[2])
		if got := fmt.Sprint(lines[from-1], lines[to-1]); got != "<<<<<<<>>>>>>>" {
			t.Errorf("%s, but those lines hold %s", m[0], got)
		}
	}
}
