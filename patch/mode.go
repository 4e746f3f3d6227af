package patch

import "io/fs"

const typeBits, plainFile Mode = 0o170000, 0o100000

// Perm returns the permission bits of a regular file's mode, such as 0o644 for
// [Regular]. For any other mode it returns 0.
func (m Mode) Perm() fs.FileMode {
	if m&typeBits != plainFile {
		return 0
	}
	return fs.FileMode(m).Perm()
}

// git returns what git keeps of a mode: the type, and the owner's executable bit.
func (m Mode) git() Mode {
	switch {
	case m&typeBits != plainFile:
		return m
	case m&0o100 != 0:
		return Executable
	}
	return Regular
}

// Modes returns the modes as the header states them, with all permission bits.
// Where OldMode is Regular, old may thus be 0o100600.
func (f *File) Modes() (old, new Mode) {
	whole := func(git, stated Mode) Mode {
		if stated.git() == git {
			return stated
		}
		return git
	}
	return whole(f.OldMode, f.OldTrueMode), whole(f.NewMode, f.NewTrueMode)
}

// SetModes is the inverse of [File.Modes].
func (f *File) SetModes(old, new Mode) {
	f.OldMode, f.OldTrueMode = old.split()
	f.NewMode, f.NewTrueMode = new.split()
}

// split returns git's mode for m, and m itself unless that is the same.
func (m Mode) split() (git, other Mode) {
	if m.git() == m {
		return m, 0
	}
	return m.git(), m
}
