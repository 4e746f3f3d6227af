package apply

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/mkpatch/mkpatch/apply/internal/rewrite"
	"github.com/mkpatch/mkpatch/internal/tree"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// A PatchFile is a patch on disk, for [Refresh].
type PatchFile struct {
	Name string // its path on this system
	// Strip and Reverse are as a quilt series may state them.
	Strip   *int
	Reverse bool
	Parse   patch.ParseOptions
}

// Refresh rewrites patch files so that they fit the tree below dir with no offset and
// no fuzz, each after those before it. It does not change the tree. opts say how the
// patches are placed or merged; Reverse, Strict, OnMisfit, Backup and Record must be unset.
//
// A diff that fits already, the text around the diffs and the compression stay. Hunks
// that the tree has are dropped, but a patch or commit that it has as a whole is left.
// Each gets a warning, and so does a hunk that is placed with fuzz.
//
// [Report.Rewritten] lists the files, which are replaced with the guarantees of [Dir]:
// after an error, none is. The journal is kept in the nearest directory above them all.
func Refresh(ctx context.Context, dir string, opts *Options, files ...PatchFile) (*Report, error) {
	o, err := opts.checked()
	if err == nil && (o.Reverse || o.OnMisfit != Refuse || o.Strict || o.Backup || o.Record != "") {
		err = errors.New("patches are refreshed forwards, not strictly, and with no fallback, backup or record")
	}
	if err != nil || len(files) == 0 {
		return newReport(), err
	}
	shelf, err := openShelf(ctx, files, o)
	if err != nil {
		return newReport(), err
	}
	reading := o
	reading.DryRun, reading.refreshing, reading.keepEntries = true, true, true
	if !o.hasBase() {
		reading.OnMisfit = Reject // Refuse would refuse a diff of which upstream has some hunks.
	}
	patches := shelf.patches()
	report, err := inLockedTree(ctx, dir, &reading, firstFile(patches, false), func(root *tree.Root, opts *Options) (*Report, error) {
		pl, err := newPlanner(root, opts)
		if err != nil {
			return newReport(), err
		}
		return pl.refresh(ctx, shelf, patches)
	})
	report.Recovery = shelf.recovery
	if err != nil {
		return report, err
	}
	plan := &Plan{report: report, opts: o}
	if plan.changes, err = shelf.tree.Changes(); err == nil && len(plan.changes) > 0 {
		if report.Pending = true; !o.DryRun {
			err = plan.Commit(ctx, shelf.dir)
		}
	}
	if err != nil {
		report.Rewritten = nil
	}
	return report, err
}

// refresh plans the patches, and puts on the shelf those that have to change.
func (pl *planner) refresh(ctx context.Context, sh *shelf, patches []*patch.Patch) (*Report, error) {
	d, err := pl.draft(ctx, patches)
	if err != nil {
		return newReport(), err
	}
	for _, s := range d.steps {
		s.result.refuseRejects()
	}
	plan, err := pl.conclude(d, nil)
	report, steps := plan.report, d.steps
	if err != nil {
		return report, err
	}
	var rewritten []string
	for _, f := range sh.files {
		own := slices.Clone(steps[:len(f.parsed.Files)])
		if steps = steps[len(own):]; f.Reverse {
			slices.Reverse(own)
		}
		diffs, warnings, err := f.refreshed(ctx, own)
		if err == nil && !slices.Equal(diffs, f.parsed.Files) {
			err = sh.replace(f, diffs)
			rewritten = append(rewritten, f.Name)
		}
		if err != nil {
			return report, &FileError{Name: f.Name, Err: err}
		}
		report.Warnings = append(report.Warnings, warnings...)
	}
	report.Rewritten = rewritten
	return report, nil
}

// refuseRejects says "refused" for "rejected", where no reject is written.
func (f *FileResult) refuseRejects() {
	if f.Outcome == Rejected {
		f.Outcome = Refused
	}
	for i, h := range f.Hunks {
		if h.Outcome == Rejected {
			f.Hunks[i].Outcome = Refused
		}
	}
}

// A shelf is the patch files of a run, as a planned tree of their own.
type shelf struct {
	dir      string // the nearest directory above them all
	tree     *overlay.Tree
	files    []shelved
	recovery string
}

type shelved struct {
	PatchFile
	path   string // in the shelf's tree
	data   []byte
	parsed *patch.Patch
}

// openShelf reads the files, once a run that died while it rewrote them is mended.
func openShelf(ctx context.Context, files []PatchFile, o Options) (*shelf, error) {
	sh := &shelf{files: make([]shelved, len(files))}
	for i, f := range files {
		real, err := realFile(f.Name)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			sh.dir = filepath.Dir(real)
		}
		for !filepath.IsLocal(below(sh.dir, real)) && sh.dir != filepath.Dir(sh.dir) {
			sh.dir = filepath.Dir(sh.dir)
		}
		sh.files[i] = shelved{PatchFile: f, path: real}
	}
	recovered, err := Recover(ctx, sh.dir, &Options{DryRun: o.DryRun, NoSync: o.NoSync, Waiting: o.Waiting})
	if err != nil {
		return nil, err
	}
	sh.tree, sh.recovery = overlay.Over(patch.DirFS(sh.dir)), recovered.Recovery
	for i := range sh.files {
		if err := sh.read(&sh.files[i]); err != nil {
			return nil, fmt.Errorf("%s: %w", files[i].Name, err)
		}
	}
	return sh, nil
}

// realFile returns the absolute path of a regular file, without links.
func realFile(name string) (string, error) {
	info, err := os.Stat(name)
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s: only a regular file can be refreshed", name)
	}
	if err != nil {
		return "", err
	}
	if !filepath.IsAbs(name) {
		wd, err := os.Getwd()
		if err != nil {
			return "", err
		}
		name = wd + string(filepath.Separator) + name // not Join: ".." after a link is the system's to resolve
	}
	return filepath.EvalSymlinks(name)
}

func (sh *shelf) read(f *shelved) error {
	f.path = below(sh.dir, f.path)
	e, err := sh.tree.Get(f.path)
	if err == nil {
		f.data, err = e.Read(nil)
	}
	if err == nil {
		f.parsed, err = patch.Parse(bytes.NewReader(f.data), &f.Parse)
	}
	return err
}

// patches returns the patches as they are to be applied.
func (sh *shelf) patches() []*patch.Patch {
	patches := make([]*patch.Patch, len(sh.files))
	for i, f := range sh.files {
		if patches[i] = f.parsed; f.Reverse {
			patches[i] = f.parsed.Reverse()
		}
		patches[i].Name, patches[i].Strip = f.Name, f.Strip
	}
	return patches
}

func (sh *shelf) replace(f shelved, diffs []*patch.File) error {
	if slices.Contains(sh.tree.Touched(), f.path) {
		return errors.New("it is listed twice, and cannot fit in both places")
	}
	data, err := rewrite.File(f.data, f.parsed.Files, diffs, f.Parse)
	if err != nil {
		return err
	}
	e, err := sh.tree.Get(f.path)
	sh.tree.Set(f.path, e.With(data))
	return err
}
