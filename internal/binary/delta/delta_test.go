package delta_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mkpatch/mkpatch/internal/binary/delta"
)

func noise(n int, seed byte) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data)
	return data
}

func roundTrip(t *testing.T, old, new []byte) (size int) {
	t.Helper()
	d := delta.Make(old, new)
	if got, err := delta.Apply(old, d); err != nil || !bytes.Equal(got, new) {
		t.Fatalf("the delta does not give the new content: %v", err)
	}
	return len(d)
}

func TestSmallChangesGiveSmallDeltas(t *testing.T) {
	old, zeros := noise(300_000, 1), make([]byte, 300_000)
	for name, pair := range map[string][2][]byte{
		"same":     {old, old},
		"inserted": {old, slices.Concat(old[:1001], []byte("new"), old[1001:])},
		"removed":  {old, slices.Concat(old[:70_003], old[90_000:])},
		"swapped":  {old, slices.Concat(old[150_001:], old[:150_001])},
		"zeros":    {zeros, slices.Concat(zeros[:777], []byte{1}, zeros)},
		"emptied":  {old, nil},
	} {
		if size := roundTrip(t, pair[0], pair[1]); size > 64 {
			t.Errorf("%s: the delta has %d bytes", name, size)
		}
	}
}

func TestApplyRefuses(t *testing.T) {
	claim := func(size uint64, code string) string { return string(binary.AppendUvarint([]byte{4}, size)) + code }
	for name, c := range map[string]struct {
		delta string
		want  error
	}{
		"nothing":           {"", delta.ErrCorrupt},
		"endless size":      {"\x04\xff\xff", delta.ErrCorrupt},
		"zero instruction":  {claim(0, "\x00"), delta.ErrCorrupt},
		"short insertion":   {claim(3, "\x03ab"), delta.ErrCorrupt},
		"short copy":        {claim(1, "\x91\x01"), delta.ErrCorrupt},
		"copy past the end": {claim(4, "\x91\x01\x04"), delta.ErrCorrupt},
		"an empty claim":    {claim(1<<60, "\x01a"), delta.ErrCorrupt},
		"another old size":  {"\x05\x01\x01a", delta.ErrMismatch},
	} {
		if _, err := delta.Apply([]byte("abcd"), []byte(c.delta)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		if err := delta.Check([]byte(c.delta)); (err != nil) != errors.Is(c.want, delta.ErrCorrupt) {
			t.Errorf("%s: Check says %v", name, err)
		}
	}
}

func FuzzDelta(f *testing.F) {
	old := noise(100, 2)
	f.Add(old, delta.Make(old, slices.Concat(old[40:], []byte("more"), old)))
	f.Add(old, slices.Concat(old[3:], old))
	f.Add([]byte{}, []byte("\x00\x01\x01a"))
	f.Fuzz(func(t *testing.T, old, data []byte) {
		if size, err := delta.ResultSize(int64(len(old)), data); err == nil && size < 1<<16 {
			if got, err := delta.Apply(old, data); err != nil || int64(len(got)) != size {
				t.Fatalf("made %d bytes of %d: %v", len(got), size, err)
			}
		}
		roundTrip(t, old, data)
	})
}
