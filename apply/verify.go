package apply

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"path"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/internal/tree/walk"
	"github.com/mkpatch/mkpatch/patch"
)

// A MismatchError says that a patch fits, but does not give what it should.
type MismatchError struct {
	Name string `json:"name"`
	Text string `json:"text"`
	// Difference is the first line that differs, if the content does.
	Difference *Difference `json:"difference,omitempty"`
}

func (e *MismatchError) Error() string { return printable.String(e.Name + ": " + e.Text) }

// Verify checks that p, applied exactly, turns the tree old into new, and that
// its reverse turns new into old. It writes nothing, and like [patch.DiffFS] it
// compares only what a patch can carry. Of opts it uses Strip, Include, Exclude
// and MaxBinarySize.
//
// A failed check is a [MismatchError] for the first file that differs, or a
// [MisfitError]. The report is that of the reverse if only the reverse fails.
func Verify(ctx context.Context, old, new fs.FS, opts *Options, p *patch.Patch) (*Report, error) {
	o := verifying(opts)
	o.Target = ""
	filter, err := glob.NewFilter(o.Include, o.Exclude)
	if err != nil {
		return newReport(), err
	}
	names, err := mayDiffer(ctx, old, new, filter)
	if err != nil {
		return newReport(), err
	}
	return bothWays(o, func(o *Options) (*Report, error) {
		plan, err := NewPlan(ctx, old, o, p)
		var got *overlay.Tree
		if err == nil {
			got, err = plan.tree.Spelled()
		}
		if err == nil {
			err = compareTrees(ctx, got, old, new, append(names, got.Touched()...))
			// The other files are now known to be equal.
			old, new, names = new, old, got.Touched()
		}
		return plan.Report(), err
	})
}

// VerifyBytes is [Verify] for the content of one file. [Options.Target] names it
// in the report.
func VerifyBytes(ctx context.Context, old, new []byte, opts *Options, p *patch.Patch) (*Report, error) {
	return bothWays(verifying(opts), func(o *Options) (*Report, error) {
		got, report, err := Bytes(ctx, old, o, p)
		report.Changed, report.Pending = false, report.Changed
		if err == nil {
			err = compareContent(o.Target, new, got)
		}
		old, new = new, old
		return report, err
	})
}

func verifying(opts *Options) Options {
	o := Options{Exact: true, Target: "content", verifying: true}
	if opts != nil {
		o.Strip, o.Include, o.Exclude, o.MaxBinarySize = opts.Strip, opts.Include, opts.Exclude, opts.MaxBinarySize
		o.Target = cmp.Or(opts.Target, o.Target)
	}
	return o
}

func bothWays(o Options, check func(*Options) (*Report, error)) (*Report, error) {
	forward, err := check(&o)
	if err != nil {
		return forward, err
	}
	o.Reverse = true
	if backward, err := check(&o); err != nil {
		backward.Reversed = true
		return backward, err
	}
	return forward, nil
}

// mayDiffer returns the names of all in either tree that is no directory, less the
// files that a quick look shows to be the same in both.
func mayDiffer(ctx context.Context, old, new fs.FS, f glob.Filter) (names []string, _ error) {
	trees := walk.Trees{Old: old, New: new}
	all, err := trees.List(ctx, f.Exclude, reserved.Name)
	if err != nil {
		return nil, err
	}
	rest, err := trees.Sieve(ctx, all, func(int) {})
	isFile := func(e walk.Entry) bool { return e.Path != "" && !e.Mode.IsDir() }
	for _, p := range append(rest, all.Others...) {
		if name := p.Path(); (isFile(p.Old) || isFile(p.New)) && !reserved.Name(path.Base(name)) && !f.Excludes(name) {
			names = append(names, name)
		}
	}
	return names, err
}

// compareTrees returns the first of the names under which got, which lies over old,
// differs from new. Records do not count.
func compareTrees(ctx context.Context, got *overlay.Tree, old, new fs.FS, names []string) error {
	want := overlay.AsListed(new)
	isRecord := func(fsys fs.FS, name string, e overlay.Entry) bool {
		mode, _ := e.Mode()
		return e.Kind == txn.File && reserved.Record(fsys, name, mode)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	pairs := make([]struct{ got, want overlay.Entry }, len(names))
	for i, name := range names {
		var err error
		if pairs[i].got, err = got.Get(name); err == nil {
			pairs[i].want, err = want.Get(name)
		}
		if err != nil {
			return err
		}
	}
	return parallel.Each(ctx, len(names), func(i int) error {
		err := compareEntries(ctx, names[i], pairs[i].want, pairs[i].got)
		if err != nil && (isRecord(old, names[i], pairs[i].got) || isRecord(new, names[i], pairs[i].want)) {
			return nil
		}
		return err
	})
}

func compareEntries(ctx context.Context, name string, want, got overlay.Entry) error {
	if want.Kind != got.Kind || want.Executable != got.Executable && want.KeepsMode() && got.KeepsMode() {
		return &MismatchError{Name: name, Text: fmt.Sprintf("comes out as %s, and should be %s", what(got), what(want))}
	}
	mode, _ := got.Mode()
	if wanted, _ := want.Mode(); got.HasExactMode() && wanted.Perm() != mode.Perm() && want.KeepsMode() {
		return &MismatchError{Name: name, Text: fmt.Sprintf("comes out with mode %o, and should have %o", mode.Perm(), wanted.Perm())}
	}
	return compareFiles(ctx, name, want, got)
}

// compareFiles returns a MismatchError if two entries differ in content.
func compareFiles(ctx context.Context, name string, want, got overlay.Entry) error {
	if large, err := compareLarge(ctx, name, want, got); large || err != nil {
		return err
	}
	buf, _ := spareBuffers.Get().(*buffers)
	defer buf.release()
	wantData, gotData, err := readBoth(want, got, buf)
	if err != nil {
		return err
	}
	return compareContent(name, wantData, gotData)
}

func compareContent(name string, want, got []byte) error {
	if bytes.Equal(want, got) {
		return nil
	}
	return mismatchAt(name, edit.FirstDifference(want, got))
}

func mismatchAt(name string, d *edit.Difference) error {
	return &MismatchError{name, fmt.Sprintf("comes out different at line %d", d.Line), (*Difference)(d)}
}

func what(e overlay.Entry) string {
	switch {
	case e.Kind == txn.Absent:
		return "absent"
	case e.Kind == txn.Symlink:
		return "a symbolic link"
	case e.Executable:
		return "an executable file"
	}
	return "a plain file"
}
