package main

import (
	"os"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

func TestCountChanges(t *testing.T) {
	long := strings.Repeat("+", 10_000)
	patch := "--- a\n+++ b\n@@ -1,2 +1,2 @@ f\n same\n--- a comment\n+" + long + "\n\\ No newline at end of file\n" +
		"--- c\n+++ d\n@@ -0,0 +1 @@\n+@@ -1 +1 @@\n"
	if got, err := countChanges(strings.NewReader(patch)); got != 3 || err != nil {
		t.Errorf("got %d, %v; want 3", got, err)
	}
}

func TestPickVersion(t *testing.T) {
	const offers = "p | 6.1.9-1 | security\np | 6.1.5-2 | security\np | 6.1.2-3 | main\n"
	if oldest, newest := pickVersion(offers, true), pickVersion(offers, false); oldest != "6.1.2-3" || newest != "6.1.9-1" {
		t.Errorf("got %q and %q", oldest, newest)
	}
}

func TestWrongPatchIsCaught(t *testing.T) {
	testenv.Peer(t, "patch")
	b := &bench{ctx: t.Context(), work: t.TempDir()}
	for name, text := range map[string]string{
		"old": "a\n", "new": "b\n",
		"right": "--- old\n+++ new\n@@ -1 +1 @@\n-a\n+b\n",
		"wrong": "--- old\n+++ new\n@@ -1 +1 @@\n-a\n+c\n",
	} {
		if err := os.WriteFile(b.path(name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := b.checkPatch(b.path("old"), b.path("new"), b.path("right")); err != nil {
		t.Error(err)
	}
	if b.checkPatch(b.path("old"), b.path("new"), b.path("wrong")) == nil {
		t.Error("a patch with another result passed")
	}
}
