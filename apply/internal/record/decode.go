package record

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// Decode reads a record's file. maxBinary bounds the binary content in it, unpacked.
func Decode(data []byte, maxBinary int64) (*Record, error) {
	first, _, _ := bytes.Cut(data, []byte("\n"))
	v, ok := bytes.CutPrefix(bytes.TrimSuffix(first, []byte("\r")), []byte(reserved.RecordMagic))
	if !ok {
		return nil, errors.New("is not a record, so it is left alone")
	}
	if string(v) != version {
		return nil, fmt.Errorf("is a record of version %s, which needs a later release", printable.Quote(string(v)))
	}
	head := data[:bytes.Index(data, []byte("\n"+sumWord))+1]
	rest := data[len(head):]
	_, diffs, _ := bytes.Cut(rest, []byte("\n"))
	if len(head) == 0 || !bytes.HasPrefix(rest, sumLine(head, diffs)) {
		return nil, errors.New("is a damaged record: its checksum is wrong")
	}
	r := New()
	var last *txn.Saved
	for i, line := range strings.Split(string(head[:len(head)-1]), "\n")[1:] {
		if last, ok = r.decodeLine(line, last); !ok {
			return nil, fmt.Errorf("is a damaged record: line %d is malformed or has an unsafe path", i+2)
		}
	}
	if err := r.decodeDiffs(diffs, maxBinary); err != nil {
		return nil, fmt.Errorf("is a record that cannot be used: %w", err)
	}
	return r, nil
}

// decodeLine reads a line of the head. An attr line adds to last, the file or
// directory of the line before. It returns that for the next line.
func (r *Record) decodeLine(line string, last *txn.Saved) (_ *txn.Saved, ok bool) {
	var path string
	var bits, newBits uint32
	var attr txn.Attr
	s := new(txn.Saved)
	is := func(_ int, err error) bool { return err == nil }
	switch line += "\n"; {
	case is(fmt.Sscanf(line, "# attr %q %q\n", &attr.Name, &attr.Value)) && last != nil:
		last.Attrs = append(last.Attrs, attr)
		return last, true
	case is(fmt.Sscanf(line, "# file %o %d %d %q\n", &bits, &s.UID, &s.GID, &path)):
		s.Mode, r.Saved[path] = mode(bits), s
	case is(fmt.Sscanf(line, "# dir %o %d %d %q\n", &bits, &s.UID, &s.GID, &path)):
		s.Mode, r.Dirs[path] = mode(bits), s
	case is(fmt.Sscanf(line, "# mode %o %o %q\n", &bits, &newBits, &path)):
		s, r.Modes[path] = nil, ModeChange{mode(bits), mode(newBits)}
	case is(fmt.Sscanf(line, "# fresh %o %q\n", &bits, &path)):
		s, r.Fresh[path] = nil, mode(bits)
	case is(fmt.Sscanf(line, "# made %q\n", &path)):
		s, r.Made[path] = nil, true
	default:
		return nil, false
	}
	return s, isPlain(path) && max(bits, newBits) <= 0o7777
}

func (r *Record) decodeDiffs(diffs []byte, maxBinary int64) error {
	// Text cannot grow out of bounds, since the file is not compressed.
	const perByte, spare, most = 256, 1 << 20, 1 << 59
	limit := perByte*int64(len(diffs)) + 2*min(maxBinary, most) + spare
	if len(diffs) > 0 && !bytes.HasPrefix(diffs, []byte("diff --git ")) {
		return errors.New("it holds no git diff")
	}
	p, err := patch.Parse(bytes.NewReader(diffs), &patch.ParseOptions{MaxSize: limit})
	if err != nil {
		return err
	}
	for _, f := range p.Files {
		old, oldOK := strings.CutPrefix(f.OldName, "a/")
		new, newOK := strings.CutPrefix(f.NewName, "b/")
		if !oldOK || !newOK || !isPlain(old) || !isPlain(new) || f.Op == patch.Copy {
			return fmt.Errorf("the diff of %s is not one that a run records", printable.Quote(f.NewName))
		}
	}
	r.Files = p.Files
	return nil
}

// isPlain reports whether a path is plainly below the root, and not reserved.
func isPlain(path string) bool {
	return !slices.ContainsFunc(strings.Split(path, "/"), func(name string) bool {
		return name == "." || !filepath.IsLocal(name) || filepath.Base(name) != name || strings.ContainsRune(name, 0) || reserved.Name(name)
	})
}
