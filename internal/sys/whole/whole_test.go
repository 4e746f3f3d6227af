package whole_test

import (
	"bytes"
	"errors"
	"io"
	"testing"
	"testing/iotest"

	"github.com/mkpatch/mkpatch/internal/sys/whole"
)

type direct struct{ io.Reader }

func (direct) Direct() {}

func TestAWrongSizeLosesNothing(t *testing.T) {
	want := bytes.Repeat([]byte("0123456789"), 2000)
	for _, size := range []int64{-1, 0, 1, 19999, 20000, 20001, 50000} {
		sized, _ := whole.Sized(direct{bytes.NewReader(want)}, size)
		for _, r := range []io.Reader{sized, iotest.OneByteReader(bytes.NewReader(want))} {
			if got, err := whole.Read([]byte("stale"), r, size); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%T of size %d: got %d bytes, %v", r, size, len(got), err)
			}
		}
	}
}

func TestATruncatedStreamIsAnError(t *testing.T) {
	r := io.MultiReader(bytes.NewReader([]byte("abc")), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := whole.Read(nil, r, 3); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
}

func TestSizedSavesTheLastRead(t *testing.T) {
	r := iotest.TimeoutReader(bytes.NewReader([]byte("abc"))) // fails the second read
	r, size := whole.Sized(direct{r}, 3)
	if got, err := whole.Read(nil, r, size); err != nil || string(got) != "abc" {
		t.Errorf("got %q, %v", got, err)
	}
}
