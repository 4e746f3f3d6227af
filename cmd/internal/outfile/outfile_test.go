//go:build unix

package outfile_test

import (
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/mkpatch/mkpatch/cmd/internal/outfile"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", name, got, err, want)
	}
}

func TestFailureChangesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", []byte("old"), 0o600))
	failure := errors.New("failure")
	for _, name := range []string{"out", "absent"} {
		err := outfile.Write(name, func(w io.Writer) error { return errors.Join(writeNew(w), failure) })
		if !errors.Is(err, failure) {
			t.Errorf("got %v", err)
		}
	}
	wantContent(t, "out", "old")
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Errorf("the directory holds %v", left)
	}
}

func TestModeAndLinksAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("sub", 0o777), os.WriteFile("out", []byte("old"), 0o600), os.Chmod("out", 0o750),
		os.Link("out", "hard"), os.Symlink("../out", "sub/link"), os.Symlink("made", "sub/dangling"))
	must(t, outfile.Write("sub/link", writeNew), outfile.Write("sub/dangling", writeNew))
	wantContent(t, "out", "new")
	wantContent(t, "sub/made", "new")
	wantContent(t, "hard", "old")
	if info, err := os.Stat("out"); err != nil || info.Mode() != 0o750 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestPipeIsWrittenDirectly(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o600))
	r, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer r.Close()
	must(t, outfile.Write("pipe", writeNew))
	if got, err := io.ReadAll(r); string(got) != "new" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestErrorNamesTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := outfile.Write("nowhere/out", writeNew); err == nil || !strings.Contains(err.Error(), "nowhere/out:") {
		t.Errorf("got %v", err)
	}
}
