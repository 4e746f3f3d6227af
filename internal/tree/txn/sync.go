package txn

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"sync"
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
	file  *os.File // any directory on it; nil if it cannot be synced as a whole
	path  string
	dirty bool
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

// note has the next flush cover the entries of d. It reports whether that
// takes care of the content of its files too.
func (s *syncer) note(d *dir) (withContent bool) {
	if s.off {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if v := s.volume(d); v.file != nil {
		v.dirty = true
		return true
	}
	s.dirs[d.path] = true
	return false
}

func (s *syncer) volume(d *dir) *volume {
	v := s.volumes[device(d.info)]
	if v == nil {
		v = &volume{path: d.path}
		s.volumes[device(d.info)] = v
		if s.byVolume && canSyncVolume(d.file) {
			// Without the handle, the slower way still works.
			v.file, _ = d.root.Open(".")
		}
	}
	return v
}

// written has the content of a new file in d durable by the end of the next
// flush.
func (s *syncer) written(d *dir, name string, f *os.File, size int) error {
	if !s.note(d) {
		return d.do("fsync", name, func() error { return syncFile(f) })
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if v := s.volumes[device(d.info)]; v != nil {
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
// once, and may have told a write-back.
func (v *volume) sync() error {
	v.sent.Wait()
	err := cmp.Or(v.sendErr, syncVolume(v.file))
	v.sendErr = nil
	return err
}

// flush waits until all that was noted is on the disk. No worker runs meanwhile.
func (s *syncer) flush() error {
	for _, v := range s.volumes {
		if !v.dirty {
			continue
		}
		if err := s.top.do("syncfs", v.path, v.sync); err != nil {
			return failed("./"+v.path, "sync the file system", err)
		}
		v.dirty = false
	}
	at := cursor{s.top}
	defer at.close()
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

// syncNow makes the entries of d durable, and nothing else.
func (s *syncer) syncNow(d *dir) error {
	if s.off {
		return nil
	}
	return failed("./"+d.path, "sync the directory", d.do("fsync", "", func() error { return syncDir(d.file) }))
}
