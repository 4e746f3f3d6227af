package gnu

import (
	"bytes"
	"fmt"
	"syscall"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// patch applies the diff to the content, and plans what becomes of the file.
func (j *job) patch() error {
	j.announce()
	splices, ok, err := j.edit()
	if err != nil {
		return err
	}
	if !ok {
		j.skip()
		return nil
	}
	if j.origFile != "" && !j.source.exists() && len(j.rejected) > 0 && newExtent(j.diff) != absent {
		return j.cannot("reopen file", j.origFile, syscall.ENOENT)
	}
	if j.output != nil {
		j.result, j.changed = match.Append(j.result, j.content, splices), true
		return nil
	}
	e, err := j.outcome(splices)
	if err != nil {
		return err
	}
	old := j.dest.entry
	j.changed = j.changed || len(splices) > 0 || j.source != j.dest || e.Kind != old.Kind || !e.SameMode(old)
	if j.diff.Op == patch.Rename && j.source != j.dest {
		if err := j.vacate(); err != nil {
			return err
		}
	}
	return j.replace(j.dest, e)
}

// copyOut adds the file that the user named to the output, as it is.
func (j *job) copyOut() (err error) {
	if j.source, err = j.choose(j.diff); err != nil {
		return err
	}
	if j.dest = j.source; j.source.entry.Kind == txn.Symlink {
		if err := j.follow(); err != nil {
			return err
		}
	}
	j.announce()
	if j.result, err = j.source.entry.Read(nil); err != nil {
		return j.cannot("open file", j.source.name, err)
	}
	return nil
}

// edit returns the changes to the content, or false if the diff is skipped.
func (j *job) edit() (_ []match.Splice, ok bool, err error) {
	switch {
	case j.diff.Binary == nil:
		if f := j.diff; len(f.Hunks) == 0 && f.Op != patch.Delete && f.NewHash != "" && f.NewHash != f.OldHash && !blob.Matches(f.NewHash, nil) {
			warn(fmt.Sprintf("warning: the header at line %d tells of new content for %s, and no hunk follows it", f.Source.Line, j.dest.name))
		}
		splices, ok := j.applyHunks()
		return splices, ok, nil
	case j.diff.Binary.Forward == nil && j.diff.Binary.Backward == nil:
		warn(fmt.Sprintf("warning: the patch does not carry the content of the binary file %s", j.dest.name))
		return nil, true, nil
	}
	return j.applyBinary()
}

// outcome returns the patched file, which is absent if it is to be removed.
func (j *job) outcome(splices []match.Splice) (overlay.Entry, error) {
	e := j.source.entry
	if !e.Exists() {
		if len(j.rejected) > 0 && len(splices) == 0 {
			return e, nil
		}
		if e = overlay.New(txn.File, nil); j.aboutLink() {
			e.Kind = txn.Symlink
		}
	}
	if gone, err := j.removes(splices); gone || err != nil {
		return overlay.Entry{}, err
	}
	if len(splices) > 0 {
		var err error
		if e, err = e.Edited(j.content, func(dst, old []byte) ([]byte, error) { return match.Append(dst, old, splices), nil }); err != nil {
			return e, err
		}
	}
	if was, mode := j.diff.Modes(); e.Kind == txn.File && mode.Perm() != 0 && mode != was {
		e = e.WithMode(mode.Perm())
	}
	if len(j.rejected) == 0 || len(splices) > 0 {
		e.ModTime = j.newTime()
	}
	return e, nil
}

// removes reports whether the file goes, and complains if it should and cannot.
func (j *job) removes(splices []match.Splice) (bool, error) {
	size := len(j.content)
	for _, s := range splices {
		size += len(s.Text) - (s.End - s.Start)
	}
	meant := j.diff.Op == patch.Delete && !j.posix
	switch {
	case j.original != nil:
		original, err := j.original.entry.Read(nil)
		if err != nil || j.original.exists() && bytes.Equal(original, match.Append(nil, j.content, splices)) {
			return true, err
		}
	case size == 0:
		return meant || j.removeEmpty, nil
	case !meant || j.merge && j.failed:
		return false, nil
	}
	j.failed = true
	j.say(normal, "Not deleting file %s as content differs from patch", j.quoting.quote(j.dest.name))
	return false, nil
}

// replace puts e in the place of t, after making the backup that is due.
func (j *job) replace(t *target, e overlay.Entry) error {
	if !j.dryRun && (j.backup.always || j.backup.ifMismatch && j.inexact) {
		if err := j.backUp(t); err != nil {
			return err
		}
	}
	// What a diff has written is no original, so a later one does not keep it.
	j.backedUp[t.path] = true
	if !e.Exists() && t.entry.Exists() {
		j.removed = append(j.removed, t.name)
	}
	if err := j.tree.put(t.path, e); err != nil {
		return j.cannot("create file", t.name, err)
	}
	return nil
}
