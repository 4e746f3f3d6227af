package txn

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// switchOver puts the staged entries in place. Nothing is destroyed until it
// has returned: every old entry lives on under a temporary name.
func (r *run) switchOver(ctx context.Context) error {
	if err := r.enter(stateMixed); err != nil {
		return err
	}
	// Removals come first, since a new entry may need the name.
	if err := r.inParallel(ctx, r.only(opRemove), (*worker).moveAside); err != nil {
		return err
	}
	if dirs := r.only(opRmdir); len(dirs) > 0 {
		// A directory must not leave the disk before its files have left it.
		if err := r.syncer.flush(); err != nil {
			return err
		}
		if err := r.inOrder(ctx, reversed(dirs), (*worker).removeDir); err != nil {
			return err
		}
	}
	if err := r.inOrder(ctx, r.only(opMkdir), (*worker).moveIn); err != nil {
		return err
	}
	if err := r.createAll(ctx); err != nil {
		return err
	}
	if err := r.replaceAll(ctx); err != nil {
		return err
	}
	if err := r.syncer.flush(); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return r.enter(stateNew)
}

func (r *run) replaceAll(ctx context.Context) error {
	steps := r.only(opEdit, opReplace)
	if err := r.inParallel(ctx, steps, (*worker).exchange); err != nil {
		return err
	}
	steps = slices.DeleteFunc(steps, func(s *step) bool { return !s.noExchange })
	if len(steps) == 0 {
		return nil
	}
	if err := r.inParallel(ctx, steps, (*worker).save); err != nil {
		return err
	}
	if err := r.syncer.flush(); err != nil {
		return err
	}
	// In order, so that of two names for one file the second finds it changed.
	return r.inOrder(ctx, steps, (*worker).overwrite)
}

func (w *worker) moveAside(s *step) error {
	target, tempDir, err := w.both(s)
	if err == nil {
		err = w.verify(s, target, s.name(), early)
	}
	if err == nil {
		err = target.rename(s.name(), tempDir, s.saved())
	}
	if err == nil {
		err = w.verify(s, tempDir, s.saved(), moved)
	}
	return switchError(s, "remove it", err)
}

func (w *worker) removeDir(s *step) error {
	d, err := w.target(s)
	if err == nil {
		err = d.rmdir(s.name())
	}
	if errors.Is(err, fs.ErrExist) {
		return changed(s.path)
	}
	return switchError(s, "remove the directory", err)
}

func (w *worker) moveIn(s *step) error {
	target, tempDir, err := w.both(s)
	linked := false
	if err == nil {
		linked, err = tempDir.move(s.staged(), target, s.name())
	}
	if linked {
		err = tempDir.remove(s.staged())
	}
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s: the name is taken, perhaps in another letter case; the directory %w",
			printable.String(s.path), ErrChanged)
	}
	return switchError(s, "create it", err)
}

// exchange swaps the old entry with the new. Checking the old one afterwards
// leaves no gap in which an edit could be lost.
func (w *worker) exchange(s *step) error {
	if s.noExchange {
		return nil
	}
	d, err := w.target(s)
	if err == nil {
		err = w.verify(s, d, s.name(), early)
	}
	if err == nil {
		err = d.exchange(s.staged(), s.name())
		if errors.Is(err, errors.ErrUnsupported) {
			s.noExchange = true
			return nil
		}
	}
	if err == nil {
		if err = w.verify(s, d, s.staged(), moved); err != nil {
			// If this fails as well, the rollback tries again.
			_ = d.exchange(s.staged(), s.name())
		}
	}
	return switchError(s, "replace it", err)
}

// save gives the old entry a second name, or else copies it.
func (w *worker) save(s *step) error {
	d, err := w.target(s)
	if err == nil {
		err = refuseHeld(d, s.name())
	}
	if err == nil && d.do("link", s.saved(), func() error { return link(d, s.name(), d, s.saved()) }) != nil {
		err = w.saveCopy(s, d)
	}
	return switchError(s, "keep the old content", err)
}

func (w *worker) saveCopy(s *step, d *dir) error {
	if s.old.kind == Symlink {
		target, err := d.root.Readlink(s.name())
		if err != nil {
			return err
		}
		return w.stageLink(s, s.saved(), target)
	}
	f, info, err := d.openRegular(s.name(), os.O_RDONLY)
	if err != nil {
		return err
	}
	defer f.Close()
	file := newFile{mtime: info.ModTime(), warn: dropWarning}
	if file.like, err = readMetadata(f, info); err != nil {
		return err
	}
	file.fill = func(out *os.File) (int, error) {
		n, err := io.Copy(out, f)
		return int(n), err
	}
	_, err = w.write(d, s.saved(), file)
	return err
}

func (w *worker) overwrite(s *step) error {
	d, err := w.target(s)
	if err == nil {
		err = w.verify(s, d, s.name(), lastChance)
	}
	if err == nil {
		err = d.overwrite(s.staged(), s.name(), s.saved())
	}
	return switchError(s, "replace it", err)
}

func switchError(s *step, what string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return changed(s.path)
	case held(err):
		return fmt.Errorf("%w; another program has it open", failed(s.path, what, err))
	case errors.Is(err, syscall.EBUSY), errors.Is(err, syscall.EXDEV):
		return fmt.Errorf("%w; a mount point, such as a bind-mounted file, cannot be renamed", failed(s.path, what, err))
	}
	return failed(s.path, what, err)
}
