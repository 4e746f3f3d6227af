package edit_test

import (
	"io"
	"testing"

	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func TestStrictHoldsForLargeContent(t *testing.T) {
	defer testtree.Shrink(1, 4)()
	old := []byte("a\nb\nc\n")
	p, err := patch.Diff(t.Context(), "f", "f", old, []byte("a\nB\nc\n"), nil)
	if err != nil {
		t.Fatal(err)
	}
	diff := p.Files[0]
	for hash, want := range map[string]edit.Outcome{diff.OldHash: edit.Applied, "1234567": edit.Refused, "": edit.Refused} {
		r := paged.NewReader(t.Context(), paged.Bytes(old), io.Discard)
		diff.OldHash = hash
		got, err := edit.Large(r, diff, edit.Options{Strict: true})
		r.Close()
		if err != nil || got == nil || got.Outcome != want {
			t.Errorf("with the old hash %q: got %+v, %v", hash, got, err)
		}
	}
}
