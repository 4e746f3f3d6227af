package txn

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/zeebo/xxh3"
)

// clockGrain is the coarsest step of a file system's clock, that of FAT. A file
// written that recently can be written again and keep its times.
const clockGrain = 2 * time.Second

// A moment is when, in the switch of one file, it is checked.
type moment int

const (
	early      moment = iota // a closer look will follow
	lastChance               // right before a rename that overwrites it
	moved                    // after a rename, which has changed its ctime
)

func (w *worker) verifyEarly(s *step) error {
	d, err := w.targets.open(parent(s.path))
	if err == nil {
		err = w.verify(s, d, s.name(), early)
	}
	return failed(s.path, "examine it", err)
}

// verify returns ErrChanged unless name is the entry that the planner saw at
// the step's path. It reads the content only where the metadata leaves doubt.
func (w *worker) verify(s *step, d *dir, name string, when moment) error {
	now, err := d.lstat(name)
	if err != nil {
		return err
	}
	if now == nil || kindOf(now) != s.old.kind {
		return changed(s.path)
	}
	if seen := s.change.Before.Info; seen != nil && fromOS(seen) {
		if !sameAccess(seen, now) {
			return changed(s.path)
		}
		same := os.SameFile(seen, now) && seen.Size() == now.Size() && seen.ModTime().Equal(now.ModTime()) &&
			(when == moved || changeTime(seen) == changeTime(now))
		oldEnough := seen.ModTime().Before(w.tree.locked.Add(-clockGrain))
		if same && (oldEnough || when == early) {
			return nil
		}
	}
	e, err := w.read(d, name)
	if err == nil && e.content != s.old {
		return changed(s.path)
	}
	return err
}

// fromOS reports whether info describes a real file: SameFile is false of all others.
func fromOS(info fs.FileInfo) bool { return os.SameFile(info, info) }

func sameAccess(a, b fs.FileInfo) bool {
	ownerA, _ := ownerOf(a)
	ownerB, _ := ownerOf(b)
	return a.Mode() == b.Mode() && ownerA == ownerB
}

func kindOf(info fs.FileInfo) Kind {
	switch info.Mode().Type() {
	case 0:
		return File
	case fs.ModeSymlink:
		return Symlink
	default:
		return other
	}
}

// An entry is what stands at a name now. The zero value is an absent one.
type entry struct {
	content
	info fs.FileInfo
}

func (w *worker) read(d *dir, name string) (entry, error) {
	info, err := d.lstat(name)
	if err != nil || info == nil {
		return entry{}, err
	}
	e := entry{content{kind: kindOf(info)}, info}
	switch e.kind {
	case File:
		e.sum, err = w.hash(d, name)
	case Symlink:
		var target string
		target, err = d.root.Readlink(name)
		e.sum = xxh3.HashString128(filepath.ToSlash(target))
	default:
	}
	return e, err
}

func (w *worker) hash(d *dir, name string) (xxh3.Uint128, error) {
	f, _, err := d.openRegular(name, os.O_RDONLY)
	if err != nil {
		return xxh3.Uint128{}, err
	}
	defer f.Close()
	h := xxh3.New()
	_, err = io.CopyBuffer(h, struct{ io.Reader }{f}, w.buffer()) // File.WriteTo would not use the buffer.
	return h.Sum128(), err
}
