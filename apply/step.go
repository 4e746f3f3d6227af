package apply

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// A step is the change to one file, with its names stripped and its commit
// numbered through all the patches.
type step struct {
	*patch.File
	// stowed, if not nil, has the lines of the hunks; File then has only their
	// outline. turned says that the step is the reverse of it.
	stowed *stow.Diff
	turned bool
	// names are the names that the file may have, the likelier first. For a
	// rename or a copy they are its two ends.
	names    []string
	excluded bool
	// nameless says that stripping left nothing of a name.
	nameless bool
	// patch is the index of the step's patch in the run, and label what the report
	// calls that patch and the commit in it.
	patch int
	label string
	// done says that the step is in the part of its series that the tree holds.
	done bool
	// refusal, if not nil, is why the step is not even tried.
	refusal *refusal
	// guessed says that the strip level needs proof, and shown is the step's.
	guessed  bool
	shown    proof
	warnings []string

	// attempt is nil but on the copy that is made each time the step is taken.
	*attempt
}

// An attempt is what comes of taking a step.
type attempt struct {
	result FileResult
	// source is the path that the step reads, and before what stands there.
	source string
	before overlay.Entry
	// moved says that the source of a rename or copy is gone, so that the step
	// reads its destination instead.
	moved bool
	// after is what the step makes of it, if proceed is set.
	after   overlay.Entry
	proceed bool
	// hadContent and hadMode say that this part of the step was there already, even
	// if the step is applied for the sake of another part.
	hadContent, hadMode bool
	// doubt is higher the less the tree confirms that the step belongs there.
	doubt int
}

type refusal struct {
	cause Cause
	text  string
}

// hasSuffixOn reports whether long is short with a suffix, such as ".dist" or "~".
// What only makes a word or a number longer is none: x.c and x.cpp, db1 and db10.
func hasSuffixOn(long, short string) bool {
	suffix, ok := strings.CutPrefix(long, short)
	first, _ := utf8.DecodeRuneInString(suffix)
	last, _ := utf8.DecodeLastRuneInString(short)
	goesOn := unicode.IsLetter(first) || unicode.IsDigit(first) && unicode.IsDigit(last)
	return ok && !goesOn && !strings.Contains(suffix, "/")
}

// newStep strips a file's names, and puts them below dir.
func newStep(f *patch.File, level int, dir string) step {
	cut := func(name string) string {
		if name = strip.Name(name, level); name != "" && dir != "" {
			name = dir + "/" + name
		}
		// Cleaning must not hide a "..", which is refused later.
		if name == "" || strings.Contains("/"+name+"/", "/../") {
			return name
		}
		return path.Clean(name)
	}
	stripped := *f
	stripped.OldName, stripped.NewName = cut(f.OldName), cut(f.NewName)
	old, new := stripped.OldName, stripped.NewName
	s := step{File: &stripped, stowed: stow.Of(f), names: []string{old, new}}
	if s.stowed != nil {
		s.Hunks, s.Binary = s.stowed.Outline, nil
	}
	switch {
	case s.moves():
	case f.Op == patch.Create:
		s.names = []string{cmp.Or(new, old)}
	case f.Op == patch.Delete || old == new || old == "" || new == "":
		s.names = []string{cmp.Or(old, new)}
	case hasSuffixOn(old, new):
		s.names = []string{new, old}
	}
	return s
}

func (s *step) isLink() bool { return isLink(s.File) }

func isLink(f *patch.File) bool { return f.OldMode == patch.Symlink || f.NewMode == patch.Symlink }

// makes reports whether the step puts a file under a new name, and removes
// whether it takes its file away and leaves nothing in its stead.
func (s *step) makes() bool   { return strip.Takes(s.File) }
func (s *step) removes() bool { return s.Op == patch.Delete || s.Undo }

func (s *step) moves() bool { return s.Op == patch.Rename || s.Op == patch.Copy }

// name returns the name under which the step is reported.
func (s *step) name() string {
	if s.moves() && !s.Undo {
		return s.NewName
	}
	if s.moves() {
		return s.OldName
	}
	return s.names[0]
}

// fail ties an error, if there is one, to the step.
func (s *step) fail(err error) error {
	if err == nil {
		return nil
	}
	return &FileError{Name: s.name(), Line: s.Source.Line, Err: err, Patch: s.label}
}

// carried checks that the patch holds all that the step needs.
func (s *step) carried() error {
	switch {
	case s.OldMode == patch.Submodule || s.NewMode == patch.Submodule:
		return s.fail(fmt.Errorf("%w to a submodule", ErrNotCarried))
	case s.Binary != nil && s.Binary.Forward == nil:
		return s.fail(fmt.Errorf("%w: it names the file without its content, as diff does with a binary file", ErrNotCarried))
	case s.Op == patch.Create && s.Binary == nil && len(s.Hunks) == 0 && s.NewHash != "" && !blob.Matches(s.NewHash, nil):
		return s.fail(fmt.Errorf("%w: the content of the file is left out", ErrNotCarried))
	}
	return nil
}

// includedNames returns the likeliest name of each step that is not excluded.
func includedNames(steps []step) []string {
	names := make([]string, 0, len(steps))
	for _, s := range steps {
		if !s.excluded && !s.nameless {
			names = append(names, s.names[0])
		}
	}
	return names
}

// reversed returns the steps that undo steps.
func reversed(steps []step) []step {
	var p patch.Patch
	for _, s := range steps {
		p.Files = append(p.Files, s.File)
	}
	back := slices.Clone(steps)
	slices.Reverse(back)
	for i, f := range p.Reverse().Files {
		back[i].File, back[i].turned = f, !back[i].turned
	}
	return back
}

// steps turns the patches into steps for the tree below dir.
func (pl *planner) steps(patches []*patch.Patch, levels []level, dir string) ([]step, error) {
	var all []step
	commit := 0
	for k, p := range patches {
		steps := pl.stripped(p, levels[k].n, dir)
		for i := range steps {
			if i == 0 || p.Files[i].Commit != p.Files[i-1].Commit {
				commit++
			}
			s := &steps[i]
			s.Commit, s.patch, s.label, s.guessed = commit, k, label(patches, k, p.Files[i]), levels[k].needs != noProof
			if levels[k].failed && !filepath.IsLocal(s.name()) {
				// The name is no attack: it only lacks the right level.
				s.refusal = &refusal{Missing, "no such file below the root"}
			}
		}
		if err := pl.name(steps, p); err != nil {
			return nil, err
		}
		if k == 0 {
			all = steps // A large patch has too many to copy.
		} else {
			all = append(all, steps...)
		}
	}
	if pl.opts.Reverse {
		all = reversed(all)
	}
	for _, s := range all {
		if err := s.carried(); err != nil && !s.excluded {
			return nil, err
		}
	}
	return all, nil
}

// label returns what a report calls the patch that holds f, which is the kth, and
// its commit if there are several. A lone patch without a name needs no label.
func label(patches []*patch.Patch, k int, f *patch.File) string {
	p := patches[k]
	name := p.Name
	if name == "" && len(patches) > 1 {
		name = fmt.Sprintf("patch %d", k+1)
	}
	if p.Files[0].Commit == p.Files[len(p.Files)-1].Commit {
		return name
	}
	commit := fmt.Sprintf("commit %d", f.Commit+1)
	if f.Commit >= 0 && f.Commit < len(p.Commits) && p.Commits[f.Commit].Subject != "" {
		commit += " (" + p.Commits[f.Commit].Subject + ")"
	}
	if name == "" {
		return commit
	}
	return commit + " of " + name
}

func (pl *planner) stripped(p *patch.Patch, level int, dir string) []step {
	steps := make([]step, len(p.Files))
	for i, f := range p.Files {
		steps[i] = newStep(f, level, dir)
		pl.chooseTree(&steps[i])
		steps[i].excluded = pl.filter.Excludes(steps[i].names...)
	}
	return steps
}

// chooseTree has a file of "diff -rN old new" created and deleted in the tree in
// which the others are changed, if the level leaves both: in old, if that exists.
func (pl *planner) chooseTree(s *step) {
	old, new, differ := strip.Roots(s.File)
	switch {
	case !differ || s.Op != patch.Create && s.Op != patch.Delete:
		return
	case pl.isDir(old):
		s.NewName = s.OldName
	case pl.isDir(new):
		s.OldName = s.NewName
	default:
		return
	}
	s.names = []string{s.NewName}
}

// name sees to it that each step of a patch names a file: Options.Target, if
// that is set.
func (pl *planner) name(steps []step, p *patch.Patch) error {
	target, given := pl.opts.Target, "a target was given"
	if pl.fsys == nil {
		given = "the content of one file was given"
	}
	known := map[string]bool{}
	for i := range steps {
		s, f := &steps[i], p.Files[i]
		switch {
		case s.excluded:
			continue
		case target == "" && f.OldName == "" && f.NewName == "":
			text := "the patch names no file; name one with Options.Target"
			if i := slices.IndexFunc(p.Warnings, func(w patch.Warning) bool { return w.Line == f.Source.Line }); i >= 0 {
				text = p.Warnings[i].Text + "; " + text
			}
			return s.fail(errors.New(text))
		case target == "":
			continue
		case len(known) > 0 && !slices.ContainsFunc(s.names, func(name string) bool { return known[name] }):
			return s.fail(errors.New(given + ", but the patch is for more than one file"))
		}
		for _, name := range s.names {
			known[name] = true
		}
		if s.moves() {
			pl.warn(s.name(), "only the content is changed, as "+given+"; the "+s.Op.String()+" is left out")
			s.Op, s.Undo = patch.Modify, false
		}
		s.OldName, s.NewName, s.names = target, target, []string{target}
	}
	for i := range steps {
		// A name with too few components is reported whole, and never found.
		if s, f := &steps[i], p.Files[i]; slices.Contains(s.names, "") {
			s.names, s.nameless = []string{cmp.Or(f.NewName, f.OldName)}, true
			s.OldName, s.NewName = s.names[0], s.names[0]
		}
	}
	return nil
}
