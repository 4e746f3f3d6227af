package txn

import (
	"cmp"
	"errors"
	"maps"
	"os"
	"slices"
	"sync"
	"syscall"
)

// writeBackSize is how much is staged before the disk is set to work on it, so
// that it writes while we compute. A request for each file costs more in system
// calls than it saves.
const writeBackSize = 16 << 20

// A syncer makes changes durable in batches. For many files it syncs each file
// system as a whole. For a few it syncs just those files and their
// directories, so as not to wait for what other programs have written.
type syncer struct {
	top      *dir
	off      bool
	byVolume bool

	mu      sync.Mutex
	dirs    map[string]bool // to be synced one by one
	volumes map[uint64]*volume
}

// A volume is a file system that the run has touched.
type volume struct {
	file *os.File // any directory on it; nil if it cannot be synced as a whole
	path string
	// dirs and files are what its next sync is to cover.
	dirs  map[string]bool
	files []string
	// unsent counts the bytes staged since the last write-back began.
	unsent  int
	sending bool
	sent    sync.WaitGroup
	sendErr error
}

func newSyncer(t *Tree, steps int) *syncer {
	return &syncer{
		top:      t.top,
		off:      t.noSync,
		byVolume: steps > t.fewSteps,
		dirs:     map[string]bool{},
		volumes:  map[uint64]*volume{},
	}
}

func (s *syncer) close() {
	for _, v := range s.volumes {
		if v.file != nil {
			v.sent.Wait()
			_ = v.file.Close()
		}
	}
}

// note marks d to be synced by the next flush. It reports whether that will sync
// the content of the files in d too.
func (s *syncer) note(d *dir) (withContent bool) {
	if s.off {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if v := s.volume(d); v.file != nil {
		v.dirs[d.path] = true
		return true
	}
	s.dirs[d.path] = true
	return false
}

func (s *syncer) volume(d *dir) *volume {
	v := s.volumes[device(d.info)]
	if v == nil {
		v = &volume{path: d.path, dirs: map[string]bool{}}
		s.volumes[device(d.info)] = v
		if s.byVolume && canSyncVolume(d.file) {
			// Without the handle, the slower way still works.
			v.file, _ = d.root.Open(".")
		}
	}
	return v
}

// written makes sure that a new file in d is on the disk by the end of the next
// flush. It syncs the file at once unless the whole file system will be synced.
func (s *syncer) written(d *dir, name string, f *os.File, size int) error {
	if !s.note(d) {
		return d.sync(name, func() error { return syncFile(f) })
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if v := s.volumes[device(d.info)]; v != nil {
		v.files = append(v.files, d.join(name))
		if v.unsent += size; v.unsent >= writeBackSize && !v.sending {
			v.unsent, v.sending = 0, true
			v.sent.Go(func() { s.writeBack(v) })
		}
	}
	return nil
}

func (s *syncer) writeBack(v *volume) {
	err := syncVolume(v.file)
	s.mu.Lock()
	defer s.mu.Unlock()
	v.sending, v.sendErr = false, cmp.Or(v.sendErr, err)
}

// sync waits for the whole file system. The kernel reports a failed write only
// once, so an error from an earlier write-back counts too.
func (v *volume) sync() error {
	v.sent.Wait()
	err := cmp.Or(v.sendErr, syncVolume(v.file))
	v.sendErr = nil
	return err
}

// flush waits until all that was noted is on the disk. No worker runs meanwhile.
func (s *syncer) flush() error {
	at := cursor{s.top}
	defer at.close()
	for _, v := range s.volumes {
		if len(v.dirs) == 0 {
			continue
		}
		err := s.top.do("syncfs", v.path, v.sync)
		if notAllowed(err) {
			err = s.giveUp(v, &at)
		} else {
			err = failed("./"+v.path, "sync the file system", err)
		}
		if err != nil {
			return err
		}
		clear(v.dirs)
		v.files = nil
	}
	for _, path := range slices.Sorted(maps.Keys(s.dirs)) {
		d, err := at.open(path)
		if err == nil {
			err = s.syncNow(d)
		} else {
			err = failed(path, "open the directory", err)
		}
		if err != nil && !missing(err) {
			return err
		}
		delete(s.dirs, path)
	}
	return nil
}

// giveUp turns to syncing one by one, since a sandbox has refused to sync v as a whole.
func (s *syncer) giveUp(v *volume, at *cursor) error {
	slices.Sort(v.files)
	for _, path := range v.files {
		if err := syncAgain(at, path); err != nil && !missing(err) {
			return failed(path, "sync it", err)
		}
	}
	maps.Copy(s.dirs, v.dirs)
	v.sent.Wait()
	_ = v.file.Close()
	v.file = nil
	return nil
}

// syncAgain syncs a file that has been written and closed.
func syncAgain(at *cursor, path string) error {
	f, _, err := at.openRegular(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, name := split(path)
	return at.last().sync(name, func() error { return syncFile(f) })
}

// sync makes the call that syncs an entry of d, or d itself for "".
func (d *dir) sync(name string, call func() error) error {
	return unlessUnsyncable(d.do("fsync", name, call))
}

// unlessUnsyncable drops the error with which some network file systems say that
// they have nothing to sync.
func unlessUnsyncable(err error) error {
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// syncNow makes the entries of d durable, and nothing else.
func (s *syncer) syncNow(d *dir) error {
	if s.off {
		return nil
	}
	return failed("./"+d.path, "sync the directory", d.sync("", func() error { return syncDir(d.file) }))
}
