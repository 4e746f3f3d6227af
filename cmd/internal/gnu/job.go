package gnu

import (
	"bytes"
	"io/fs"
	"path/filepath"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A job is the work on one diff.
type job struct {
	*session
	diff   *patch.File // in the direction in which it is applied
	turned bool        // that direction is not the one asked for
	first  bool        // it is the first of the input
	cut    bool        // its last line has no end

	// source is read and dest is written. They differ in a rename or a copy.
	source, dest *target
	content      []byte // of source
	note         string // on where the content comes from
	// original is the file of which source is a copy, if that copy is undone.
	original *target

	inexact  bool // a hunk had an offset or fuzz, or failed
	rejected []hunk.Hunk
	skipped  bool // no hunk was tried
}

func (j *job) run() error {
	ok, err := j.prepare()
	if err != nil {
		return err
	}
	if ok {
		err = j.patch()
	} else {
		j.skip()
	}
	if err != nil {
		return err
	}
	return j.reject()
}

// prepare finds and reads the file, and reports whether to patch it. If not,
// rejects are saved only where dest is set.
func (j *job) prepare() (ok bool, err error) {
	if ok, err = j.findFiles(); !ok || err != nil {
		return false, err
	}
	if j.source == nil {
		j.introduce()
		j.tellNotFound()
		return false, nil
	}
	if j.followLinks && j.source.entry.Kind == txn.Symlink {
		if err := j.follow(); err != nil {
			return false, err
		}
	}
	if j.content, err = j.source.entry.Read(nil); err != nil {
		return false, j.cannot("open file", j.source.name, err)
	}
	if j.source == j.dest && j.rightKind() && !j.checkExtent() {
		j.dest = nil
		return false, nil
	}
	j.introduce()
	j.showLead(verbose, j.diff)
	if !j.rightKind() {
		noun := "regular file"
		if j.aboutLink() {
			noun = "symbolic link"
		}
		j.say(quiet, "File %s is not a %s -- refusing to patch", j.quoting.quote(j.source.name), noun)
		return false, nil
	}
	return j.checkWritable(), j.checkVersion(j.diff, j.content)
}

// findFiles sets source and dest, or leaves them nil if no name fits. It reports
// false if it has refused the diff.
func (j *job) findFiles() (ok bool, err error) {
	stated := j.diff
	if j.reverse {
		j.diff = stated.Reverse()
	}
	if j.origFile == "" && (stated.Op == patch.Rename || stated.Op == patch.Copy) {
		return j.findMove()
	}
	if j.source, err = j.choose(stated); err != nil || j.source == nil {
		return true, err
	}
	j.dest = j.source
	return j.checkRoom()
}

// checkRoom reports whether dest exists or can be made.
func (j *job) checkRoom() (ok bool, err error) {
	if j.dest.exists() {
		return true, nil
	}
	if j.dest.path != "" {
		if obstacle, err := j.tree.Obstacle(j.dest.path); obstacle == "" {
			return true, err
		}
	}
	j.say(quiet, "Invalid file name %s -- skipping patch", j.quoting.quote(j.dest.name))
	j.dest, j.diff = nil, &patch.File{} // Its hunks are not counted.
	return false, nil
}

func (j *job) tellNotFound() {
	source := j.diff.Source
	line := source.BodyLine
	if line == 0 {
		// There is no hunk, so the last line of the header is named.
		header := source.Lead[max(bytes.LastIndex(source.Lead, []byte("diff --git")), 0):]
		line = source.Line + bytes.Count(header, []byte("\n")) - 1
	}
	j.say(normal, "can't find file to patch at input line %d", line)
	switch {
	case j.diff.Format == patch.Normal:
	case j.strip == baseName:
		j.say(normal, "Perhaps you should have used the -p or --strip option?")
	default:
		j.say(normal, "Perhaps you used the wrong -p or --strip option?")
	}
	j.showLead(quiet, j.diff)
	if j.force || j.batch {
		j.say(quiet, "No file to patch.  Skipping patch.")
		return
	}
	j.say(quiet, "File to patch: \nSkip this patch? [y] ")
	j.say(normal, "Skipping patch.")
}

func (j *job) aboutLink() bool {
	return j.diff.OldMode == patch.Symlink || j.diff.NewMode == patch.Symlink
}

// rightKind reports whether the source, if it exists, is of the kind that the
// diff is about.
func (j *job) rightKind() bool {
	// A diff without hunks need not say that it is about a link.
	unstated := len(j.diff.Hunks) == 0 && j.diff.OldMode == 0 && j.diff.NewMode == 0
	return !j.source.special && (!j.source.exists() || unstated || j.aboutLink() == (j.source.entry.Kind == txn.Symlink))
}

// follow makes the source read as the file that it links to.
func (j *job) follow() error {
	path, err := j.tree.Resolve(j.source.path, true)
	if err == nil {
		j.source.entry, err = j.tree.Get(path)
	}
	return err
}

func (j *job) checkWritable() bool {
	info := j.tree.stat(j.source.path)
	if j.readOnly == "ignore" || info == nil || info.Mode()&fs.ModeSymlink != 0 ||
		writable(filepath.Join(j.tree.dir, j.source.path), info) {
		return true
	}
	if j.readOnly == "fail" {
		j.say(quiet, "File %s is read-only; refusing to patch", j.quoting.quote(j.source.name))
		return false
	}
	j.say(quiet, "File %s is read-only; trying to patch anyway", j.quoting.quote(j.source.name))
	return true
}

// announce prints the line that names the file.
func (j *job) announce() {
	verb, name, note := "patching", j.dest.name, j.note
	if j.dryRun {
		verb = "checking"
	}
	if j.output != nil {
		if name = *j.output; note == "" && name != j.source.name {
			note = "read from " + literal.quote(j.source.name)
		}
	}
	if note != "" {
		note = " (" + note + ")"
	}
	noun := "file"
	if j.aboutLink() {
		noun = "symbolic link"
	}
	j.say(normal, "%s %s %s%s", verb, noun, j.quoting.quote(name), note)
	j.say(verbose, "Using Plan A...")
}
