// Package patch models a patch, makes one from files or trees, and writes and
// parses it in the formats of diff and git.
//
// [DiffText] gives the diff of two strings in one call. [Diff] and [DiffFS] make
// a [Patch] from two files or two trees, and [Parse] reads one. A Patch is a list
// of [File] changes, each with its hunks; package apply applies it.
package patch

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/mkpatch/mkpatch/hunk"
)

// A Patch is a list of changes to files, in the order in which they apply.
type Patch struct {
	Files []*File
	// Commits describe the changes of a series, from mail, git log or hg export.
	// After Parse, that of a file f is Commits[f.Commit], and is blank if the input
	// says nothing of it. A mail without a diff, such as a cover letter, has none.
	Commits []Commit
	// Warnings tell of differences that the patch does not carry, and of
	// anything else in its input that a user should hear about.
	Warnings []Warning
	// Name, if not empty, is what reports call the patch, such as the name of its
	// file. Strip, if not nil, is the number of leading components to take off its
	// names, as a quilt series states it. Neither is parsed or written.
	Name  string
	Strip *int
}

// A Warning is something amiss that does not stop the work.
type Warning struct {
	Name string // the file that it concerns, if any
	Line int    // the line of the parsed input, counted from 1; 0 if none
	Text string
}

// String returns the warning with its file and line.
func (w Warning) String() string {
	text := w.Text
	if w.Name != "" {
		text = w.Name + ": " + text
	}
	if w.Line > 0 {
		text += " (line " + strconv.Itoa(w.Line) + " of the patch)"
	}
	return text
}

// An Op says what happens to a file as a whole.
type Op uint8

// The things that can happen to a file. A change of type, such as from a
// regular file to a symbolic link, is a Delete followed by a Create.
const (
	Modify Op = iota
	Create
	Delete
	Rename
	Copy
)

var opNames = [...]string{Modify: "modify", Create: "create", Delete: "delete", Rename: "rename", Copy: "copy"}

// String returns "modify", "create", "delete", "rename" or "copy".
func (o Op) String() string {
	if int(o) >= len(opNames) {
		return "Op(" + strconv.Itoa(int(o)) + ")"
	}
	return opNames[o]
}

// MarshalText returns what String does.
func (o Op) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText is the inverse of MarshalText.
func (o *Op) UnmarshalText(text []byte) error {
	i := slices.Index(opNames[:], string(text))
	if i < 0 {
		return fmt.Errorf("unknown operation %q", text)
	}
	*o = Op(i)
	return nil
}

// A Mode is a file's type and executable bit as git records them. Zero means
// that the patch does not say. [File.Modes] has the other permission bits too.
type Mode uint32

// The modes that git knows.
const (
	Regular    Mode = 0o100644
	Executable Mode = 0o100755
	Symlink    Mode = 0o120000 // the content is the link's target
	Submodule  Mode = 0o160000
)

// A Format is a way to write down the change to a file.
type Format uint8

// The formats that are read. Context and Normal are written as Unified.
const (
	Unified Format = iota
	Git            // unified, under a "diff --git" header
	Context
	Normal
)

// A File is the change to one file.
type File struct {
	Op     Op
	Format Format
	// OldName and NewName are unquoted and keep their prefixes, such as "a/"
	// and "b/", in renames and copies too. A name is empty where the patch
	// gives none but /dev/null; only Op tells whether a side exists.
	OldName, NewName string
	// OldVersion and NewVersion are what follows each name on its header line: a
	// date in any spelling, a revision, or nothing.
	OldVersion, NewVersion string
	// OldMode and NewMode are equal if the mode is stated and does not change.
	OldMode, NewMode Mode
	// OldTrueMode and NewTrueMode are set where the patch states a mode that git
	// does not know, such as 0o100600. Each counts only while the field above has
	// git's mode for it. [File.Modes] joins the two.
	OldTrueMode, NewTrueMode Mode
	// OldHash and NewHash are git blob hashes in lower-case hexadecimal,
	// perhaps abbreviated. They are empty if unknown or if the side is absent.
	OldHash, NewHash string
	// Similarity is the percentage of content that a Rename or Copy keeps.
	Similarity int
	// Undo marks a Copy that is taken back, as [File.Reverse] makes it. OldName
	// is the copy: it is removed, provided that the change turns its content
	// into that of NewName, which stays. No format can express this.
	Undo bool
	// Commit is the place in a series of the commit that holds this change.
	// Renames and copies read the tree as it was before their commit.
	Commit int

	// At most one of Hunks and Binary is set.
	Hunks  []hunk.Hunk
	Binary *Binary

	// Source tells how the change stood in parsed input.
	Source Source
}

// A Binary is a change to content that is not text. Forward is nil if the
// patch only announces the change ("Binary files … differ"), and Backward is
// nil if the change cannot be reversed.
type Binary struct {
	Forward, Backward *Payload
}

// A Payload is one direction of a binary change.
type Payload struct {
	// Delta says that Data is a git delta against the other side's content,
	// and not the content itself.
	Delta bool
	Data  []byte
}

// A Source tells where and in what state the parser found a File.
type Source struct {
	// Line is the line of its first header in the input, counted from 1.
	Line int
	// EndLine is its last line.
	EndLine int
	// BodyLine is the line on which its first hunk starts, or 0 if it has none.
	//
	// Deprecated: It serves only to imitate GNU patch's messages. Use Line.
	BodyLine int
	// Lead is the text between the diff before it and its first hunk, its own
	// header included, with the line ends and indentation that it came in.
	//
	// Deprecated: It serves only to imitate GNU patch's messages.
	Lead []byte
	// CRLF says that its header lines ended in CRLF, so that one CR was taken
	// off each line. Whether the content had CRs of its own may be lost.
	CRLF bool
	// Cut says that the input ended just short of the end of the last hunk,
	// and that the parser supplied a final newline or blank context lines.
	// Editors trim those, but so does a broken download.
	Cut bool
	// Unnumbered says that some hunk stated no line numbers, which only
	// ParseOptions.Recount allows. The hunks' starts then give their order and no
	// more, and a hunk applies only where its place is beyond doubt.
	Unnumbered bool
	// Backslash says that a name has a backslash and is not in quotes, so that it
	// may be a path of Windows.
	Backslash bool
}
