package gnu

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A backupRule says when originals are kept, and under what names.
type backupRule struct {
	always     bool
	ifMismatch bool
	oldForm    bool // the suffix came as "-b SUFFIX"

	// method is "simple", "numbered" or "existing" after setDefaults.
	// methodFrom names the option or variable that gave it.
	method, methodFrom         string
	prefix, basePrefix, suffix string
}

// setDefaults fills in what the options leave open.
func (r *backupRule) setDefaults() error {
	word, err := keyword(cmp.Or(r.method, "existing"), r.methodFrom, "none", "off", "simple", "never", "existing", "nil", "numbered", "t")
	if err != nil && (r.always || r.ifMismatch || r.methodFrom[0] != '$') {
		return usagef("%v; use simple, numbered or existing", err)
	}
	if r.prefix+r.basePrefix+r.suffix != "" {
		r.method = "simple"
		return nil
	}
	r.suffix = cmp.Or(os.Getenv("SIMPLE_BACKUP_SUFFIX"), ".orig")
	switch word {
	case "simple", "never":
		r.method = "simple"
	case "existing", "nil":
		r.method = "existing"
	default:
		r.method = "numbered"
	}
	return nil
}

// backupName returns the name for the backup of a file.
func (s *session) backupName(name string) string {
	r := s.backup
	dir, base := filepath.Split(name)
	if r.method != "simple" {
		if n := s.lastVersion(dir, base); n > 0 || r.method == "numbered" {
			return suffixed(name, ".~"+strconv.Itoa(n+1)+"~", "~")
		}
	}
	return suffixed(r.prefix+dir+r.basePrefix+base, r.suffix, "~")
}

// lastVersion returns the highest N of the files base.~N~ in dir, or 0.
func (s *session) lastVersion(dir, base string) int {
	if s.versions[dir] == nil {
		versions := map[string]int{}
		entries, _ := os.ReadDir(dir + ".") // A new directory has no backups.
		for _, e := range entries {
			rest, marked := strings.CutSuffix(e.Name(), "~")
			if at := strings.LastIndex(rest, ".~"); marked && at >= 0 {
				if n, err := strconv.ParseUint(rest[at+2:], 10, 62); err == nil && rest[at+2] != '0' {
					versions[rest[:at]] = max(versions[rest[:at]], int(n))
				}
			}
		}
		s.versions[dir] = versions
	}
	return s.versions[dir][base]
}

// backUp keeps the original of t, once in a run. An empty backup stands for a
// file that did not exist.
func (s *session) backUp(t *target) error {
	if s.backedUp[t.path] {
		return nil
	}
	e, err := s.tree.Original(t.path)
	if err != nil {
		return err
	}
	b := shelved{name: s.backupName(t.name), perm: 0o666}
	info := s.tree.stat(t.path)
	isFile := e.Kind == txn.File && info != nil
	if isFile {
		e.ModTime = info.ModTime()
	} else if !e.Exists() {
		e = overlay.New(txn.File, nil)
	}
	name, inside := s.tree.relative(b.name)
	if !inside || dangerous(name) {
		if isFile {
			b.perm = txn.PlainPerm(filepath.Join(s.tree.dir, t.path), info)
		}
		b.entry, b.prefix = e, s.backup.prefix
		s.shelved = append(s.shelved, b)
		return nil
	}
	return s.addFile(b.name, e)
}

// addFile puts a backup or a reject file into the tree.
func (s *session) addFile(name string, e overlay.Entry) error {
	at, _ := s.tree.relative(name)
	at, err := s.tree.Resolve(at, false)
	if err == nil {
		err = s.tree.put(at, e)
	}
	if err != nil {
		return s.cannot("create file", name, err)
	}
	return nil
}

// A shelved backup is one that the user's options put outside the tree, where
// the transaction does not reach.
type shelved struct {
	name, prefix string
	entry        overlay.Entry
	perm         fs.FileMode
}

func (b shelved) write() error {
	data, err := b.entry.Read(nil)
	if err != nil {
		return err
	}
	// What the patch adds to the prefix must not lead out of it through a link.
	dir, _ := filepath.Split(b.prefix)
	name := strings.TrimLeft(b.name[len(dir):], "/")
	if b.prefix == "" || !filepath.IsLocal(name) {
		dir, name = filepath.Split(b.name)
	}
	if err := os.MkdirAll(dir+".", 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir + ".")
	if err != nil {
		return err
	}
	defer root.Close()
	if err := root.MkdirAll(path.Dir(name), 0o777); err != nil {
		return err
	}
	if err := root.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if b.entry.Kind == txn.Symlink {
		return root.Symlink(string(data), name)
	}
	f, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, b.perm)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Sync(), f.Close(), root.Chtimes(name, time.Time{}, b.entry.ModTime))
}
