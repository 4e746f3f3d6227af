package txn

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

var (
	// ErrChanged means that the tree is no longer as the planner saw it.
	ErrChanged = errors.New("changed while the patch was being applied")
	// ErrUnfinished means that the tree may be partly changed, and has a
	// journal from which Recover can make it whole.
	ErrUnfinished = errors.New("an unfinished run is left in the tree")
	// ErrWarned is the error of a strict commit that has warnings, which come with it.
	ErrWarned = errors.New("there are warnings")
)

// changed returns ErrChanged for path.
func changed(path string) error {
	return fmt.Errorf("%s: %w", printable.String(path), ErrChanged)
}

// failed says what could not be done to path. It drops the names in the
// system's error, which are mostly those of our temporary files.
func failed(path, what string, err error) error {
	if err == nil || errors.Is(err, ErrChanged) {
		return err
	}
	return fmt.Errorf("%s: cannot %s: %w", printable.String(path), what, cause(err))
}

func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return cause(e.Err)
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return cause(e.Err)
	}
	return err
}

// missing reports whether err says that an entry, or a directory on the way to
// it, is not there.
func missing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, ErrChanged)
}

func unlessMissing(err error) error {
	if missing(err) {
		return nil
	}
	return err
}

// denied reports whether err says that this user may not write there, or nobody may.
func denied(err error) bool { return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) }

// notAllowed reports whether err says that the user or the file system cannot
// do a thing at all, as opposed to having failed at it.
func notAllowed(err error) bool {
	// EINVAL is the answer to an owner that a user namespace does not map.
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL)
}
