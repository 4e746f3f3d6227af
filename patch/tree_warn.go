package patch

import (
	"fmt"
	"io/fs"

	"github.com/mkpatch/mkpatch/internal/tree/walk"
)

// uncarried warns of what differs at a path and is neither a file nor a link.
func (t *treePair) uncarried(p walk.Pair) (warnings []Warning) {
	warn := func(text string) { warnings = append(warnings, Warning{Name: p.Path(), Text: text}) }
	switch {
	case p.New.Empty && !p.Old.Empty:
		warn("a patch cannot carry an empty directory")
	case p.Old.Empty && !p.New.Mode.IsDir():
		warn("a patch cannot remove an empty directory")
	case p.New.Mode.IsDir():
		warnings = t.permissionWarning(p.Old, p.New)
	}
	oldKind, newKind := specialKind(p.Old.Mode), specialKind(p.New.Mode)
	switch {
	case oldKind == "" && newKind == "":
	case newKind == "":
		warn("a patch cannot remove " + oldKind)
	case p.Old.Mode.Type() != p.New.Mode.Type() || !t.sameDevice(p.Path()):
		warn("a patch cannot carry " + newKind)
	}
	return warnings
}

// specialKind is empty for files, links and directories.
func specialKind(mode fs.FileMode) string {
	switch {
	case mode.Type()&^(fs.ModeDir|fs.ModeSymlink) == 0:
		return ""
	case mode&fs.ModeDevice != 0:
		return "a device"
	case mode&fs.ModeNamedPipe != 0:
		return "a named pipe"
	case mode&fs.ModeSocket != 0:
		return "a socket"
	}
	return "a special file"
}

func (t *treePair) sameDevice(path string) bool {
	old, oldErr := fs.Lstat(t.Old, path)
	new, newErr := fs.Lstat(t.New, path)
	return oldErr == nil && newErr == nil && walk.SameDevice(old, new)
}

// permissionWarning warns if the patch would not give a file or directory its
// new permissions.
func (t *treePair) permissionWarning(old, new walk.Entry) []Warning {
	have, want := chmodBits(old.Mode), chmodBits(new.Mode)
	if t.opts.Modes && new.IsRegular() && want <= 0o777 && (have <= 0o777 || !old.IsRegular()) {
		return nil
	}
	var text string
	if old.Path == "" || old.Mode.Type() != new.Mode.Type() {
		if usualPermissions(new.Mode) {
			return nil
		}
		text = fmt.Sprintf("a patch cannot carry the mode %o", want)
	} else {
		got := have
		if new.IsRegular() && gitMode(old) != gitMode(new) {
			got &^= 0o111
			if gitMode(new) == Executable {
				got |= have & 0o444 >> 2
			}
		}
		if got == want {
			return nil
		}
		text = fmt.Sprintf("a patch cannot carry the change of mode from %o to %o", have, want)
	}
	return []Warning{{Name: new.Path, Text: text}}
}

// usualPermissions reports whether something new could well get this mode from
// the umask, or from a file system that keeps no modes.
func usualPermissions(mode fs.FileMode) bool {
	if mode.IsDir() {
		mode &^= fs.ModeSetgid // A new directory inherits it.
	}
	switch chmodBits(mode) {
	case 0, 0o644, 0o664, 0o666, 0o755, 0o775, 0o777:
		return true
	case 0o555:
		return mode.IsDir()
	}
	return false
}

// chmodBits returns the permissions of mode as chmod numbers them.
func chmodBits(mode fs.FileMode) uint32 {
	bits := uint32(mode.Perm())
	for i, flag := range [...]fs.FileMode{fs.ModeSticky, fs.ModeSetgid, fs.ModeSetuid} {
		if mode&flag != 0 {
			bits |= 0o1000 << i
		}
	}
	return bits
}
