package patchfile

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
)

func TestALargePatchThatIsEmptiedMeanwhileIsAnError(t *testing.T) {
	defer testtree.Shrink(1000, 1000)()
	const files = 100
	var text strings.Builder
	for i := range files {
		text.WriteString(strings.ReplaceAll("diff --git a/N b/N\n--- a/N\n+++ b/N\n@@ -1 +1 @@\n-a\n+b\n", "N", strconv.Itoa(i)))
	}
	name := filepath.Join(t.TempDir(), "x.patch")
	if err := os.WriteFile(name, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	before, err := f.Stat()
	if err = errors.Join(err, os.Truncate(name, 0)); err != nil {
		t.Fatal(err)
	}
	if p, err := parse(f, before, name, nil); !errors.Is(err, stow.ErrChanged) {
		t.Errorf("got %+v, %v", p, err)
	}
}
