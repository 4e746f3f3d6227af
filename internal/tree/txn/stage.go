package txn

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/zeebo/xxh3"
)

// stageAll makes every new entry under its temporary name.
func (r *run) stageAll(ctx context.Context) error {
	at := cursor{r.tree.top}
	defer at.close()
	for _, private := range privateDirs(r.steps) {
		home, name := split(private)
		d, err := r.openToChange(&at, home)
		if err == nil {
			err = d.mkdir(name, 0o700)
		}
		if err != nil {
			return failed("./"+home, "write to the directory", err)
		}
	}
	return r.inParallel(ctx, r.only(opRmdir, opMkdir, opCreate, opEdit, opReplace), (*worker).stage)
}

func (w *worker) stage(s *step) error {
	switch s.op {
	case opMkdir:
		return failed(s.path, "make the directory", w.stageDir(s))
	case opRmdir:
		return failed(s.path, "prepare to remove the directory", w.stageEmptyDir(s))
	case opEdit, opReplace:
		if err := w.chooseSwitch(s); err != nil {
			return failed(s.path, "write the new content", err)
		}
	default:
	}
	if s.change.Stream != nil {
		return w.stageStream(s)
	}
	data, err := s.change.Content(w.buffer()[:0])
	if err != nil {
		// If the content is made from a file that has changed, that is the cause.
		if s.op != opCreate && errors.Is(w.verifyEarly(s), ErrChanged) {
			return changed(s.path)
		}
		return err
	}
	s.new = content{s.change.After, xxh3.Hash128(data)}
	if s.change.After == Symlink {
		return failed(s.path, "make the link", w.stageLink(s, s.staged(), string(data)))
	}
	return failed(s.path, "write the new content", w.stageFile(s, func(f *os.File) (int, error) { return f.Write(data) }))
}

// stageDir makes a new directory, with the metadata in Change.Saved if there is any.
func (w *worker) stageDir(s *step) error {
	d, err := w.tempDir(s)
	if err != nil {
		return err
	}
	if s.change == nil || s.change.Saved == nil {
		return d.mkdir(s.staged(), 0o777)
	}
	like := *s.change.Saved
	if os.Geteuid() > 0 {
		like.Mode |= 0o700 // or it could be neither moved into place nor filled
	}
	return w.mkdirLike(d, s.staged(), &like, w.warnings.about(s.path))
}

// stageEmptyDir makes an empty copy of a directory, for undoing its removal. The
// directory cannot be moved aside instead: overlayfs refuses that.
func (w *worker) stageEmptyDir(s *step) error {
	old, err := w.targets.open(s.path)
	if err != nil {
		return err
	}
	like, err := readMetadata(old.file, old.info)
	if err != nil {
		return err
	}
	if s.up > 0 && os.Geteuid() > 0 {
		like.Mode |= 0o200 // or it could not be moved out of the private directory
	}
	d, err := w.tempDir(s)
	if err != nil {
		return err
	}
	return w.mkdirLike(d, s.saved(), like, dropWarning)
}

func (w *worker) mkdirLike(d *dir, name string, like *Saved, warn func(string)) error {
	if err := d.mkdir(name, 0o700); err != nil {
		return err
	}
	made, err := d.child(name)
	if err != nil {
		return err
	}
	defer made.close()
	w.syncer.note(made)
	return d.do("metadata", name, func() error { return like.give(made.file, warn) })
}

// stageLink makes a link, with the saved owner or that of the link that it replaces.
func (w *worker) stageLink(s *step, name, target string) error {
	d, err := w.tempDir(s)
	if err != nil {
		return err
	}
	if err := w.makeLink(s, d, name, target); err != nil {
		return err
	}
	own := s.change.Saved
	if s.old.kind == Symlink && (own == nil || name == s.saved()) {
		old, err := d.lstat(s.name())
		if err != nil || old == nil {
			return err
		}
		own = Describe(old)
	}
	if own == nil || own.UID < 0 {
		return nil
	}
	err = d.do("metadata", name, func() error { return d.root.Lchown(name, own.UID, own.GID) })
	if notAllowed(err) {
		w.warnings.add(s.path, lostOwner)
		return nil
	}
	return err
}

func (w *worker) stageFile(s *step, fill func(*os.File) (int, error)) error {
	c := s.change
	file := newFile{fill: fill, perm: 0o666, mtime: c.ModTime, warn: w.warnings.about(s.path)}
	if c.Exec == SetExec {
		file.perm = 0o777
	}
	if c.Saved != nil {
		file.like = new(*c.Saved)
	} else if c.Like != "" {
		var err error
		if file.like, err = w.metadataOf(c.Like); err != nil {
			return err
		}
	}
	switch {
	case file.like != nil:
		file.like.Mode = c.Exec.Apply(*cmp.Or(c.Mode, &file.like.Mode))
	case c.Mode != nil:
		file.perm, file.exact = c.Exec.Apply(*c.Mode), true
	}
	d, err := w.tempDir(s)
	if err != nil {
		return err
	}
	info, err := w.write(d, s.staged(), file)
	if err != nil {
		return err
	}
	s.perm, s.mtime = info.Mode().Perm(), info.ModTime().UnixNano()
	return nil
}

func (w *worker) metadataOf(path string) (*Saved, error) {
	f, info, err := w.targets.openRegular(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return readMetadata(f, info)
}

// A newFile is a regular file to be written.
type newFile struct {
	// fill writes the content, and returns its size.
	fill  func(*os.File) (int, error)
	like  *Saved      // may be nil
	perm  fs.FileMode // without like; the umask or a default ACL narrows it
	exact bool        // perm is set again, whatever has narrowed it
	mtime time.Time   // may be zero
	warn  func(string)
}

func (w *worker) write(d *dir, name string, file newFile) (info fs.FileInfo, err error) {
	if file.like != nil {
		// Nobody else may open it before it has its owner, group and ACL.
		file.perm = file.like.Mode & 0o600
	}
	f, err := d.create(name, file.perm.Perm())
	if err != nil {
		return nil, err
	}
	defer func() {
		if closeErr := f.Close(); err == nil {
			err = closeErr
		}
	}()
	size := 0
	err = d.do("write", name, func() (err error) {
		size, err = file.fill(f)
		return err
	})
	if err == nil && !file.mtime.IsZero() {
		err = d.do("metadata", name, func() error { return d.root.Chtimes(name, time.Time{}, file.mtime) })
		if notAllowed(err) {
			file.warn(lostTime)
			err = nil
		}
	}
	if err == nil && file.like != nil {
		err = d.do("metadata", name, func() error { return file.like.give(f, file.warn) })
	}
	if err == nil && file.exact {
		if err = d.do("metadata", name, func() error { return f.Chmod(file.perm) }); notAllowed(err) {
			file.warn(lostMode)
			err = nil
		}
	}
	if err == nil {
		err = w.syncer.written(d, name, f, size)
	}
	if err != nil {
		return nil, err
	}
	return f.Stat()
}
