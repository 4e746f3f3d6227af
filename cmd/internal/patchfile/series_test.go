package patchfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestSeriesAsEditorsSaveIt(t *testing.T) {
	const plain = "# list\none.patch\n\ttwo.patch  -p0 # why\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{plain, "\uFEFF" + plain, wide, strings.ReplaceAll(plain, "\n", "\r\n"), strings.ReplaceAll(plain, "\n", "\r")} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "series"), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		got, err := List(dir)
		if err != nil || len(got) != 2 || got[0].Name != filepath.Join(dir, "one.patch") || got[0].Strip != nil ||
			got[1].Name != filepath.Join(dir, "two.patch") || got[1].Strip == nil || *got[1].Strip != 0 {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}
