package apply_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"hash/crc32"
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/patch"
)

const zipped = "listen 443\n"

// zipWith returns an archive of one file, with a header that need not be true.
func zipWith(t *testing.T, size uint64, sum uint32) fs.FS {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	f, err := w.CreateRaw(&zip.FileHeader{Name: "f", CRC32: sum, CompressedSize64: uint64(len(zipped)), UncompressedSize64: size})
	if err == nil {
		_, err = f.Write([]byte(zipped))
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(b.Bytes()), int64(b.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return archive
}

func TestDamagedArchivesAreErrors(t *testing.T) {
	size, sum := uint64(len(zipped)), crc32.ChecksumIEEE([]byte(zipped))
	plain := fstest.MapFS{"f": {Data: []byte(zipped)}}
	for name, c := range map[string]struct {
		archive fs.FS
		sound   bool
	}{
		"sound":         {zipWith(t, size, sum), true},
		"wrong sum":     {zipWith(t, size, sum+1), false},
		"too small":     {zipWith(t, size-1, sum), false},
		"huge":          {zipWith(t, 1<<60, sum), false},
		"largest":       {zipWith(t, 1<<63-1, sum), false},
		"beyond signed": {zipWith(t, 1<<63, sum), false},
	} {
		_, created := patch.DiffFS(t.Context(), fstest.MapFS{}, c.archive, nil)
		_, compared := patch.DiffFS(t.Context(), plain, c.archive, nil)
		_, verified := apply.Verify(t.Context(), plain, c.archive, nil, &patch.Patch{})
		if (created == nil) != c.sound || (compared == nil) != c.sound || (verified == nil) != c.sound {
			t.Errorf("%s: got %v, %v and %v", name, created, compared, verified)
		}
	}
}
