package walk

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"sync"
	"syscall"
)

// types holds the kinds of entry that are common. A file system may also say that
// it does not know.
var types = [...]fs.FileMode{syscall.DT_REG: 0, syscall.DT_DIR: fs.ModeDir, syscall.DT_LNK: fs.ModeSymlink}

// A dirBuffer is the memory for reading one directory.
type dirBuffer struct {
	records [32 << 10]byte
	names   []byte // joined
	found   []found
}

type found struct {
	end  int // of the name
	kind byte
}

var dirBuffers = sync.Pool{New: func() any { return new(dirBuffer) }}

// quickList is plainList with two allocations. It gives up at any trouble, and at
// any entry of a rare or unknown kind.
func (d DirFS) quickList(dir string) (mode fs.FileMode, entries []child, ok bool) {
	fd, err := at(d, "open", dir, openDir)
	if err != nil {
		return 0, nil, false
	}
	defer syscall.Close(fd)
	buf, _ := dirBuffers.Get().(*dirBuffer)
	defer dirBuffers.Put(buf)
	var stat syscall.Stat_t
	if syscall.Fstat(fd, &stat) != nil || !buf.read(fd) {
		return 0, nil, false
	}
	names, start := string(buf.names), 0
	entries = make([]child, len(buf.found))
	for i, f := range buf.found {
		entries[i], start = child{names[start:f.end], types[f.kind]}, f.end
	}
	return fs.ModeDir | permissions(&stat), entries, true
}

func (b *dirBuffer) read(fd int) bool {
	// The offsets in a linux_dirent64, as getdents(2) gives them.
	const inodeAt, sizeAt, kindAt, nameAt = 0, 16, 18, 19
	b.names, b.found = b.names[:0], b.found[:0]
	for {
		n, err := syscall.Getdents(fd, b.records[:])
		if n <= 0 {
			return err == nil
		}
		for rest := b.records[:n]; len(rest) > 0; {
			record := rest[:binary.NativeEndian.Uint16(rest[sizeAt:])]
			rest = rest[len(record):]
			name, kind := record[nameAt:nameAt+bytes.IndexByte(record[nameAt:], 0)], record[kindAt]
			switch {
			case string(name) == "." || string(name) == "..":
			case kind != syscall.DT_REG && kind != syscall.DT_DIR && kind != syscall.DT_LNK,
				binary.NativeEndian.Uint64(record[inodeAt:]) == 0:
				return false
			default:
				b.names = append(b.names, name...)
				b.found = append(b.found, found{len(b.names), kind})
			}
		}
	}
}
