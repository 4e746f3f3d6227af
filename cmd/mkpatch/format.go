package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/operand"
	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/cmd/internal/render/page"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/patch"
)

// show compares the operands and writes the chosen format to w.
func (j *job) show(ctx context.Context, w io.Writer, o render.Options) error {
	switch j.format {
	case "stat":
		return j.feed(ctx, render.NewStat(w, o.Colour), cost{})
	case "inline":
		if j.strings {
			return j.showInlineStrings(ctx, w, o)
		}
		return j.feed(ctx, render.NewInline(w, o), inlineCost)
	case "json":
		return j.feed(ctx, render.NewJSON(w, j.trees(), o), jsonCost)
	case "html":
		oldName, _ := j.header(j.old, 0)
		newName, _ := j.header(j.new, 1)
		return j.feed(ctx, page.NewDiff(w, page.Sides{Old: oldName, New: newName, Read: j.texts}, o), htmlCost)
	case "distance", "graph":
		return j.showSequences(ctx, w, o)
	}
	return j.showPatch(ctx, w, o)
}

func (j *job) feed(ctx context.Context, v render.View, c cost) error {
	err := j.files(ctx, func(f *patch.File) error {
		if err := c.check(f); err != nil {
			return err
		}
		return v.Add(f)
	})
	if err != nil {
		return err
	}
	return v.Close()
}

func (j *job) showPatch(ctx context.Context, w io.Writer, o render.Options) error {
	if !o.Colour && !o.Terminal {
		var d demands
		err := j.files(ctx, func(f *patch.File) error {
			n, err := f.WriteTo(w)
			d.add(f, n)
			return err
		})
		j.warnings = append(j.warnings, d.warnings()...)
		return err
	}
	o.By = render.Word
	v := render.NewPatch(w, o)
	err := j.feed(ctx, v, colourCost)
	if v.Escaped() {
		// Whoever copies it off the terminal must know that it is not the patch.
		j.warnings = append(j.warnings, patch.Warning{
			Name: "terminal",
			Text: "control characters and invalid UTF-8 are shown as escapes; for the exact patch, redirect it or use -o",
		})
	}
	return err
}

func (j *job) showInlineStrings(ctx context.Context, w io.Writer, o render.Options) error {
	j.options.Hunk.Context = new(len(j.old.Data))
	whole := hunk.Hunk{Runs: []hunk.Run{{Op: hunk.Equal, Text: j.old.Data}}}
	err := j.files(ctx, func(f *patch.File) error {
		whole = f.Hunks[0]
		return nil
	})
	if err != nil {
		return err
	}
	return render.InlineText(w, whole, o)
}

// texts returns the content of both sides of f.
func (j *job) texts(f *patch.File) (old, new []byte, err error) {
	if !j.trees() {
		err = operand.Load(j.old, j.new)
		return j.old.Data, j.new.Data, err
	}
	read := func(tree fs.FS, name string) ([]byte, error) {
		f, err := tree.Open(name)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		data, err := whole.File(f)
		return data, whole.Named(name, err)
	}
	if f.NewMode == patch.Symlink {
		read = func(tree fs.FS, name string) ([]byte, error) {
			target, err := fs.ReadLink(tree, name)
			return []byte(target), err
		}
	}
	oldPath, newPath := render.Paths(f)
	if old, err = read(j.old.Tree, oldPath); err == nil {
		new, err = read(j.new.Tree, newPath)
	}
	return old, new, err
}

// showSequences writes the formats that need no patch, but all of both texts.
func (j *job) showSequences(ctx context.Context, w io.Writer, o render.Options) error {
	if j.trees() {
		return cli.Usagef("--format %s is for two files or --strings, not for directories", j.format)
	}
	if err := operand.Load(j.old, j.new); err != nil {
		return err
	}
	for _, side := range []*operand.Operand{j.old, j.new} {
		if !j.options.Text && blob.IsBinary(side.Data) {
			return fmt.Errorf("%s is binary; use -a to compare it as text", side.Name)
		}
	}
	if err := j.checkSequences(o.By); err != nil {
		return err
	}
	old, new := o.Split(string(j.old.Data)), o.Split(string(j.new.Data))
	j.differs = !slices.Equal(old, new)
	if j.format == "graph" {
		return page.Graph(w, old, new, o.By)
	}
	// Distances cannot be cancelled, but an interrupt need not wait for them.
	result := make(chan string, 1)
	go func() { result <- render.Distances(old, new) }()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case text := <-result:
		_, err := io.WriteString(w, text)
		return err
	}
}
