package txn

import (
	"errors"
	"io/fs"
	"sync"
)

// exchanges remembers of each file system whether it can exchange two names.
type exchanges struct {
	mu    sync.Mutex
	works map[uint64]bool // by device
}

// chooseSwitch decides whether a step is to be switched by an exchange. It uses the
// step's temporary names, so it has to come before staging.
func (w *worker) chooseSwitch(s *step) error {
	if !hasExchange {
		s.noExchange = true
		return nil
	}
	d, err := w.tempDir(s)
	if err != nil {
		return err
	}
	known := &w.exchanges
	known.mu.Lock()
	defer known.mu.Unlock()
	works, tried := known.works[device(d.info)]
	if !tried {
		if works, err = d.tryExchange(s.staged(), s.saved()); err != nil {
			return err
		}
		known.works[device(d.info)] = works
	}
	s.noExchange = !works
	return nil
}

// tryExchange reports whether two files of our own trade places. Some FUSE file
// systems take the request for a plain rename, which destroys one of them.
func (d *dir) tryExchange(a, b string) (works bool, err error) {
	for _, name := range []string{a, b} {
		f, err := d.create(name, 0o600)
		if err != nil {
			return false, err
		}
		err = d.do("write", name, func() error {
			_, err := f.WriteString(name)
			return err
		})
		if err := errors.Join(err, f.Close()); err != nil {
			return false, err
		}
	}
	if err = d.exchange(a, b); err != nil && !notAllowed(err) {
		return false, err
	}
	works = err == nil && d.holds(a, b) && d.holds(b, a)
	// The kernel believes in the exchange, and may answer a read from its cache.
	// A removal has to reach the file system.
	for _, name := range []string{a, b} {
		err := d.do("remove", name, func() error { return d.root.Remove(name) })
		if errors.Is(err, fs.ErrNotExist) {
			works = false
		} else if err != nil {
			return false, err
		}
	}
	return works, nil
}

func (d *dir) holds(name, content string) bool {
	data, err := d.root.ReadFile(name)
	return err == nil && string(data) == content
}
