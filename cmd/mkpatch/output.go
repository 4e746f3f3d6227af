package main

import (
	"bufio"
	"context"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/mkpatch/mkpatch/patch"
)

// A sink shows the changed files one by one.
type sink interface {
	Add(*patch.File) error
	Close() error
}

// write compares the operands and writes the result to out.
func (j *job) write(ctx context.Context, out io.Writer) error {
	j.omit(os.Stdout)
	if f, ok := out.(*os.File); ok {
		j.omit(f)
	}
	w := bufio.NewWriterSize(out, 64<<10)
	if err := j.show(ctx, w, j.wantsColour(out)); err != nil {
		return err
	}
	return w.Flush()
}

// omit keeps the patch from describing itself when it is written into a tree.
func (j *job) omit(f *os.File) {
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		j.options.Omit = append(j.options.Omit, info)
	}
}

func (j *job) wantsColour(out io.Writer) bool {
	if j.colour != "auto" {
		return j.colour == "always"
	}
	f, ok := out.(*os.File)
	return ok && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && term.IsTerminal(int(f.Fd()))
}

func (j *job) show(ctx context.Context, w io.Writer, _ bool) error {
	var s sink = plainPatch{w}
	if err := j.files(ctx, s.Add); err != nil {
		return err
	}
	return s.Close()
}

type plainPatch struct{ w io.Writer }

func (p plainPatch) Add(f *patch.File) error {
	_, err := f.WriteTo(p.w)
	return err
}

func (plainPatch) Close() error { return nil }
