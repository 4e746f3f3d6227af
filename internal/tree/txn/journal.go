package txn

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/names/reserved"
)

const (
	journalName = reserved.Prefix
	// A user who cannot write to the top puts the journal one level down.
	// The name tells it from that of a run whose top is that subdirectory.
	subdirJournalName = reserved.Prefix + ".parent"
	// Every run has to look for such a journal, so the search is bounded. It
	// goes twice as far as trySubdirs does, in case the directory has grown.
	maxSubdirs = 1000
	// The journal of a million files takes about 160 MiB.
	maxJournalSize = 512 << 20
)

// A journal is the open file that records a run.
type journal struct {
	at   cursor // ends at its directory
	name string
	file *os.File
}

func (j *journal) dir() *dir    { return j.at.last() }
func (j *journal) path() string { return j.dir().join(j.name) }

func (j *journal) close() {
	_ = j.file.Close()
	j.at.close()
}

// createJournal makes an empty journal. Only its owner can read it, since a
// hash can give away a short secret.
func createJournal(top *dir, steps []*step) (*journal, error) {
	j := &journal{at: cursor{top}, name: journalName}
	create := func(d *dir) (err error) {
		j.file, err = d.create(j.name, 0o600)
		return err
	}
	err := failed(top.root.Name(), "create the journal", create(top))
	if !denied(err) {
		return j, err
	}
	if j.name = subdirJournalName; trySubdirs(&j.at, steps, create) {
		return j, nil
	}
	j.at.close()
	return nil, fmt.Errorf("%w; it needs a writable directory: the root, or one directly in the root that the patch touches", err)
}

// trySubdirs calls try for each directory that may hold the journal in place of the
// top. It reports whether a call succeeded, and then leaves the cursor there.
func trySubdirs(at *cursor, steps []*step, try func(*dir) error) bool {
	if names, err := (*at)[0].names(); err != nil || len(names) > maxSubdirs {
		return false
	}
	tried := map[string]bool{}
	for _, s := range steps {
		name, _, below := strings.Cut(s.path, "/")
		if !below || tried[name] {
			continue
		}
		tried[name] = true
		if d, err := at.open(name); err == nil && !sticky(d.info) && try(d) == nil {
			return true
		}
	}
	return false
}

// sticky reports whether a directory is one, like /tmp, where users who do not
// trust each other can all make files.
func sticky(dir fs.FileInfo) bool { return dir.Mode()&fs.ModeSticky != 0 }

// findJournal returns the path of a journal, or "" if there is none.
func findJournal(fsys fs.FS) (string, error) {
	if _, err := fs.Lstat(fsys, journalName); !errors.Is(err, fs.ErrNotExist) {
		return journalName, err
	}
	f, err := fsys.Open(".")
	if err != nil {
		return "", err
	}
	defer f.Close()
	top, ok := f.(fs.ReadDirFile)
	if !ok {
		return "", nil
	}
	entries, err := top.ReadDir(2 * maxSubdirs)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	for _, e := range entries {
		if !e.IsDir() || reserved.Name(e.Name()) {
			continue
		}
		path := e.Name() + "/" + subdirJournalName
		if _, err := fs.Lstat(fsys, path); err != nil {
			continue
		}
		if info, err := e.Info(); err == nil && !sticky(info) {
			return path, nil
		}
	}
	return "", nil
}

// openJournal opens and reads the journal that an earlier run left at path.
func openJournal(top *dir, path string) (*journal, *record, error) {
	home, name := split(path)
	j := &journal{at: cursor{top}, name: name}
	rec, err := j.read(home)
	if err != nil {
		j.close()
		return nil, nil, fmt.Errorf("%s: cannot use the journal: %w", printable.String(path), cause(err))
	}
	return j, rec, nil
}

func (j *journal) read(home string) (*record, error) {
	d, err := j.at.open(home)
	if err != nil {
		return nil, err
	}
	var info fs.FileInfo
	j.file, info, err = d.openRegular(j.name, os.O_RDWR)
	if errors.Is(err, ErrChanged) {
		return nil, errors.New("it is not a regular file")
	}
	if err != nil {
		return nil, err
	}
	// Whoever could put the journal there must have been able to do what it asks.
	if own, ok := ownerOf(info); ok && own.uid != os.Geteuid() && (home != "" || sticky(d.info)) {
		return nil, fmt.Errorf("it belongs to user %d, who has to recover it", own.uid)
	}
	if info.Size() > maxJournalSize {
		return nil, errors.New("it is too large")
	}
	data := make([]byte, info.Size())
	if _, err := io.ReadFull(j.file, data); err != nil {
		return nil, err
	}
	return decode(data)
}

// unshare replaces the journal with a copy if it has other hard links, as it does
// in a tree that was copied with cp -al. The state that we write is true of one
// tree only.
func (j *journal) unshare(rec *record) error {
	d, copyName := j.dir(), reserved.Prefix+"-"+rec.id+".journal"
	if err := d.remove(copyName); err != nil {
		return err
	}
	if info, err := j.file.Stat(); err != nil || links(info) == 1 {
		return err
	}
	f, err := d.create(copyName, 0o600)
	if err != nil {
		return err
	}
	_ = j.file.Close()
	j.file = f
	if err := j.append(append(rec.head(), rec.tail()...)); err != nil {
		return err
	}
	if err := d.sync(copyName, f.Sync); err != nil {
		return err
	}
	return d.rename(copyName, d, j.name)
}

func (j *journal) append(data []byte) error {
	err := j.dir().do("write", j.name, func() error {
		end, err := j.file.Seek(0, io.SeekEnd)
		if err == nil && end+int64(len(data)) > maxJournalSize {
			return errors.New("too many files change")
		}
		if err == nil {
			_, err = j.file.Write(data)
		}
		return err
	})
	return failed(j.path(), "write the journal", err)
}

func (j *journal) setState(s state) error {
	err := j.dir().do("state", j.name, func() error {
		_, err := j.file.WriteAt([]byte{byte(s)}, int64(stateOffset))
		return err
	})
	return failed(j.path(), "write the journal", err)
}

func (j *journal) remove() error {
	// NFS and Windows keep a name for a file that is removed while open.
	_ = j.file.Close()
	return failed(j.path(), "remove the journal", j.dir().remove(j.name))
}
