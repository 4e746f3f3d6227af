package overlay

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// ErrUnsafe is a name that a patch may not use.
var ErrUnsafe = errors.New("unsafe name")

func unsafe(reason string) error { return fmt.Errorf("%w: %s", ErrUnsafe, reason) }

// maxLinks bounds the symbolic links that one name may pass through.
const maxLinks = 40

// Resolve returns the path below the root that a name from a patch leads to in
// the planned tree. It follows the links among the name's directories, and with
// follow a link at its end too, but never out of the root or into a reserved
// directory: that is ErrUnsafe.
func (t *Tree) Resolve(name string, follow bool) (string, error) {
	if reason := flaw(name); reason != "" {
		return "", unsafe(reason)
	}
	at, link, links := ".", "", 0
	for rest := strings.Split(name, "/"); len(rest) > 0; {
		part := rest[0]
		rest = rest[1:]
		switch {
		case part == ".." && at == ".":
			return "", unsafe("the symbolic link " + link + " leads out of the root")
		case reserved.Name(part):
			return "", unsafe("the symbolic link " + link + " leads into " + part)
		}
		next := path.Join(at, part)
		if next == at || part == ".." || len(rest) == 0 && !follow {
			at = next
			continue
		}
		target, isLink, err := t.readLink(next)
		if err != nil {
			return "", err
		}
		if !isLink {
			at = next
			continue
		}
		if link, links = next, links+1; links > maxLinks {
			return "", unsafe("too many levels of symbolic links")
		}
		if path.IsAbs(target) || filepath.VolumeName(target) != "" {
			return "", unsafe("the symbolic link " + link + " leads to an absolute path, which counts as out of the root")
		}
		rest = append(strings.Split(target, "/"), rest...)
	}
	if at == "." {
		return "", unsafe("it names the root itself")
	}
	return at, nil
}

func (t *Tree) readLink(name string) (target string, isLink bool, err error) {
	e, err := t.Get(name)
	if err != nil || e.Kind != txn.Symlink {
		return "", false, err
	}
	data, err := e.Read(nil)
	return filepath.ToSlash(string(data)), true, err
}

// maxName is longer than the paths of any system. It keeps the work on one name
// small.
const maxName = 4096

// flaw says what is wrong with a name whatever the tree holds.
func flaw(name string) string {
	parts := strings.Split(filepath.ToSlash(name), "/")
	if i := slices.IndexFunc(parts, reserved.Name); i >= 0 {
		return parts[i] + " is not for patches to change"
	}
	switch {
	case path.IsAbs(name):
		return "it is an absolute path"
	case slices.Contains(parts, ".."):
		return `it contains ".."`
	case len(name) > maxName:
		return "it is too long"
	case strings.Contains(name, "\x00") || filepath.ToSlash(name) != name || !filepath.IsLocal(name),
		runtime.GOOS == "windows" && slices.ContainsFunc(parts, reserved.NotOnWindows):
		return "it is not a file name on this system"
	}
	return ""
}
