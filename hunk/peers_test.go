package hunk_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// peerHunks returns what a diff program prints from its first hunk on.
func peerHunks(t *testing.T, old, new, program string, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"old": old, "new": new} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), testenv.Peer(t, program), append(args, "old", "new")...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "LC_ALL=C", "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
		t.Fatal(err)
	}
	if at := strings.Index(string(out), "@@"); at >= 0 {
		return string(out[at:])
	}
	return ""
}

// distinctPair returns texts with only one shortest diff, since no line repeats
// or moves.
func distinctPair(r *rand.Rand) (old, new string) {
	for i := range r.IntN(80) {
		line := fmt.Sprintf("%s%d\n", []string{"func ", "\t", " ", "_", "{"}[r.IntN(5)], i)
		side := r.IntN(12)
		if side != 0 {
			old += line
		}
		if side != 1 {
			new += line
		}
	}
	if r.IntN(4) == 0 {
		old = strings.TrimSuffix(old, "\n")
	}
	if r.IntN(4) == 0 {
		new = strings.TrimSuffix(new, "\n")
	}
	return old, new
}

func withoutHeadings(hunks []hunk.Hunk) []hunk.Hunk {
	for i := range hunks {
		hunks[i].Heading = ""
	}
	return hunks
}

func TestHunksAreThoseOfDiffAndGit(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for i := range 60 {
		old, new := distinctPair(r)
		around := i % 5
		flag := fmt.Sprint("-U", around)
		hunks := mustDiff(t, old, new, &hunk.Options{Context: &around})
		if got, want := unified(hunks), peerHunks(t, old, new, "git", "diff", "--no-index", flag); got != want {
			t.Fatalf("got\n%s\ngit diff %s gives\n%s", got, flag, want)
		}
		if got, want := unified(withoutHeadings(hunks)), peerHunks(t, old, new, "diff", flag); got != want {
			t.Fatalf("got\n%s\ndiff %s gives\n%s", got, flag, want)
		}
	}
}

func TestWhiteSpaceOptionsAreThoseOfDiff(t *testing.T) {
	spellings := []string{"%s", "%s ", " %s", "\t %s", "%s\r", "%s\r\r", "%s \r", "%s\v\f", "%s x", "%s\t x", "%sx", "%s\rx", "%s\xa0"}
	var old, new string
	for i, a := range spellings {
		for j, b := range spellings {
			word := fmt.Sprintf("%d.%d", i, j)
			old, new = old+fmt.Sprintf(a+"\n", word), new+fmt.Sprintf(b+"\n", word)
		}
	}
	pairs := [][2]string{
		{old, new},
		{"a\n", "a"},
		{"a ", "a\n"},
		{"a\r\n", "a"},
		{"a\r", "a"},
		{"a\r", "a\n"},
		{"a\n ", "a\n"},
		{"a\n\n", "a\n \n"},
		{"a\n\n", "a\n "},
		{"a", "a\nb\n"},
		{"a \nb\n", "a\nc"},
	}
	for flags, opts := range map[string]hunk.Options{
		"-w":                     {IgnoreAllSpace: true},
		"-b":                     {IgnoreSpaceChange: true},
		"-b -w":                  {IgnoreSpaceChange: true, IgnoreAllSpace: true},
		"--strip-trailing-cr":    {StripTrailingCR: true},
		"--strip-trailing-cr -b": {StripTrailingCR: true, IgnoreSpaceChange: true},
	} {
		for _, p := range pairs {
			got := unified(withoutHeadings(mustDiff(t, p[0], p[1], &opts)))
			want := peerHunks(t, p[0], p[1], "diff", strings.Fields("-u "+flags)...)
			// diff drops the CR from what it prints; hunks hold the text as it is.
			if strings.ReplaceAll(got, "\r", "") != strings.ReplaceAll(want, "\r", "") {
				t.Errorf("got\n%q\ndiff %s gives\n%q", got, flags, want)
			}
		}
	}
}
