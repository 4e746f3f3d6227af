package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/operand"
	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/patch"
)

// files passes each changed file to add, under --verify only once the whole
// patch has proved sound.
func (j *job) files(ctx context.Context, add func(*patch.File) error) error {
	if !j.verify {
		return j.diff(ctx, add)
	}
	made := &patch.Patch{}
	err := j.diff(ctx, func(f *patch.File) error {
		made.Files = append(made.Files, f)
		return nil
	})
	if err != nil {
		return err
	}
	if err := j.try(ctx, made); err != nil {
		return fmt.Errorf("the patch failed --verify and was not written: %w", err)
	}
	for _, f := range made.Files {
		if err := add(f); err != nil {
			return err
		}
	}
	return nil
}

// try applies the text of the patch, since that is what users will have. The
// limits on size guard against strangers' patches, and are lifted for our own.
func (j *job) try(ctx context.Context, made *patch.Patch) error {
	const unlimited = 1 << 60
	// Through a pipe, only the parser holds the text, and it asks for the memory.
	text, w := io.Pipe()
	defer text.Close()
	go func() {
		_, err := made.WriteTo(w)
		w.CloseWithError(err)
	}()
	p, err := patch.Parse(text, &patch.ParseOptions{MaxSize: unlimited})
	if err != nil {
		return fmt.Errorf("reading the patch from %s to %s: %w", j.old.Name, j.new.Name, err)
	}
	opts := &apply.Options{MaxBinarySize: unlimited}
	if !j.trees() {
		opts.Target = j.old.Name
		_, err := operand.Verify(ctx, j.old, j.new, opts, p)
		return err
	}
	opts.Strip, opts.Exclude = new(1), slices.Clone(j.options.Exclude)
	for {
		_, err := apply.Verify(ctx, j.old.Tree, j.new.Tree, opts, p)
		// Where the output lies in a tree, if it does, shows only by tripping over it.
		m, ok := errors.AsType[*apply.MismatchError](err)
		if !ok || !j.isOutput(m.Name) || slices.Contains(opts.Exclude, glob.Literal(m.Name)) {
			return err
		}
		opts.Exclude = append(opts.Exclude, glob.Literal(m.Name))
	}
}

// isOutput reports whether either tree has an output file under that name.
func (j *job) isOutput(name string) bool {
	return slices.ContainsFunc([]fs.FS{j.old.Tree, j.new.Tree}, func(tree fs.FS) bool {
		info, err := fs.Lstat(tree, name)
		return err == nil && slices.ContainsFunc(j.options.Omit, func(out fs.FileInfo) bool { return os.SameFile(out, info) })
	})
}
