package apply_test

import (
	"bytes"
	"errors"
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/patch"
)

// FuzzApply puts any patch to any file, in a tree with a link that leads out.
func FuzzApply(f *testing.F) {
	const file = "a|b|c|one|m|local|n|o|two|d|e|f|"
	for flags, text := range []string{
		"--- a/f|+++ b/f|@@ -1,11 +1,11 @@ head| a| b| c|-one|+1| m| n| o|-two|+2| d| e| f|",
		"--- a/f|+++ b/f|@@ -2,0 +3 @@|+x~|@@ -12 +13 @@|-f|+g|\\ No newline|",
		gitMove("rename", "f", "d/g") + gitCreate("f", "1") + gitLink("l", "d") + gitModify("l/x", "1", "2"),
		gitMove("copy", "f", "g") + gitDelete("d/x", "1") + gitCreate("out/x", "1"),
	} {
		f.Add([]byte(lines(text)), []byte(lines(file)), uint8(flags*37))
		f.Add([]byte(lines(text)), []byte(lines("\ufeffa~|b~|f")), uint8(flags))
	}
	f.Fuzz(func(t *testing.T, text, content []byte, flags uint8) {
		p, err := patch.Parse(bytes.NewReader(text), &patch.ParseOptions{MaxSize: 1 << 20})
		if err != nil {
			return
		}
		opts := &apply.Options{
			Reverse: flags&1 != 0, IgnoreSpaceChange: flags&2 != 0, Nearest: flags&4 != 0, Backup: flags&8 != 0,
			OnMisfit: apply.Fallback(flags >> 4 & 3 % 3), Fuzz: new(int(flags >> 6)), MaxBinarySize: 1 << 20,
		}
		files := tree("d/x=1| out>..")
		files["f"] = &fstest.MapFile{Data: content}
		plan, misfit := apply.NewPlan(ctx, files, opts, p)
		if plan == nil {
			return
		}
		got, err := plan.ReadFile("f")
		if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, apply.ErrUnsafeName) {
			t.Fatal(err)
		}
		if misfit != nil && opts.OnMisfit == apply.Refuse && plan.Report().Pending {
			t.Fatalf("a refused plan has changes: %v", misfit)
		}
		if !plan.Report().Pending && !bytes.Equal(got, content) {
			t.Fatalf("a plan without changes makes %q of %q", got, content)
		}
	})
}
