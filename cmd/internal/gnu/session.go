package gnu

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/outfile"
	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A session is one run. It plans every diff and reports as it goes, and writes
// only at the end.
type session struct {
	*config
	messages io.Writer
	tree     *workTree

	result   []byte                    // for -o
	rejects  map[string][]byte         // by the name of their file
	backedUp map[string]bool           // by path in the tree
	versions map[string]map[string]int // the last numbered backups, by directory and base name
	shelved  []shelved
	removed  []string
	leavers  map[string]*patch.File // of the current commit; see leaving

	binaryRoom edit.Budget

	changed bool // some diff has found something to do
	failed  bool // some diff has not been applied in full

	privateRejects bool // some are from a file that not all may read
}

func newSession(c *config) *session {
	s := &session{config: c, binaryRoom: edit.Budget{Limit: maxBinary}, messages: os.Stdout, rejects: map[string][]byte{}, backedUp: map[string]bool{}, versions: map[string]map[string]int{}}
	if c.output != nil && *c.output == "-" {
		s.messages = os.Stderr
	}
	if c.backup.oldForm {
		s.say(normal, "warning: the '-b %[1]s' option is obsolete; use '-b -z %[1]s' instead", literal.quote(c.backup.suffix))
	}
	return s
}

// say prints a line from the given verbosity on.
func (s *session) say(from verbosity, format string, args ...any) {
	if s.verbosity >= from {
		fmt.Fprintf(s.messages, format+"\n", args...)
	}
}

func (s *session) run(ctx context.Context, in *input) (code int, err error) {
	if s.tree, err = openTree(ctx, s.origFile, !s.dryRun && s.output == nil); err != nil {
		return 0, err
	}
	defer s.tree.root.Close()
	err = s.plan(ctx, in)
	if err == nil {
		err = s.write(ctx)
	}
	switch {
	case err != nil && s.changed && !s.dryRun && !errors.Is(err, txn.ErrUnfinished):
		// The messages so far have told of changes.
		return 0, fmt.Errorf("%w; no file was patched", err)
	case err != nil:
		return 0, err
	case s.failed:
		return cli.No, nil
	case s.dryRun && s.reverse && !s.changed && len(in.files) > 0:
		// Ansible takes success here for "already applied". Renames and mode
		// changes have no hunks that could fail on an unpatched tree.
		s.say(quiet, "Unreversed patch detected!  There is nothing to undo.")
		return cli.No, nil
	}
	return cli.OK, nil
}

func (s *session) plan(ctx context.Context, in *input) error {
	in.files = strip.Native(in.files)
	s.chooseSpellings(in.files)
	first := true
	for _, commit := range commits(in.files) {
		s.tree.startCommit()
		s.leavers = s.leaving(commit)
		for _, f := range s.ordered(commit) {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if s.verbosity == verbose {
				fmt.Fprint(s.messages, "Hmm...") // The job goes on with this line.
			}
			j := &job{session: s, diff: f, first: first, cut: f.Source.Cut && in.endsInsideLine()}
			if err := j.run(); err != nil {
				return err
			}
			first = false
		}
	}
	if len(in.files) == 0 && s.output != nil && s.origFile != "" {
		// No diff is a diff that changes nothing, so the output is a copy.
		return (&job{session: s, diff: &patch.File{}}).copyOut()
	}
	if len(in.files) > 0 {
		if in.endsInGarbage() {
			s.say(verbose, "Hmm...  Ignoring the trailing garbage.")
		}
		s.say(verbose, "done")
	}
	return nil
}

// write writes the files that the user named, which may be anywhere, and then
// the tree, so that the tree stays as it was if any of them fails.
func (s *session) write(ctx context.Context) error {
	if s.output != nil {
		if err := s.writePrivate(*s.output, s.result); err != nil {
			return err
		}
	}
	if s.dryRun {
		return nil
	}
	if name := s.sharedRejectFile(); s.rejects[name] != nil {
		write := s.writeTyped
		if s.privateRejects {
			write = s.writePrivate
		}
		if err := write(name, s.rejects[name]); err != nil {
			return err
		}
	}
	for _, b := range s.shelved {
		if err := b.write(); err != nil {
			return s.cannot("create file", b.name, err)
		}
	}
	if err := s.tree.commit(ctx); err != nil {
		return err
	}
	s.tellRemovals()
	return nil
}

// writePrivate is writeTyped for data from files that may be private. If it makes
// a new file, so is that.
func (s *session) writePrivate(name string, data []byte) error {
	if name != "-" {
		f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err == nil {
			err = f.Close()
		}
		if err != nil && !os.IsExist(err) {
			return s.cannot("create file", name, err)
		}
	}
	return s.writeTyped(name, data)
}

func (s *session) writeTyped(name string, data []byte) error {
	err := outfile.Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if err != nil {
		return s.cannot("create file", name, err)
	}
	return nil
}

func (s *session) tellRemovals() {
	if s.verbosity < verbose {
		return
	}
	last := map[string]int{} // for each directory, the removal that emptied it
	for i, name := range s.removed {
		for dir := range overlay.Parents(name) {
			last[dir] = i
		}
	}
	for i, name := range s.removed {
		s.say(verbose, "Removing file %s", s.quoting.quote(name))
		for dir := range overlay.Parents(name) {
			if last[dir] == i && !isDir(dir) {
				s.say(verbose, "Removed empty directory %s", s.quoting.quote(dir))
			}
		}
	}
}
