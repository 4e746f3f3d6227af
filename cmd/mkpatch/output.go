package main

import (
	"bufio"
	"context"
	"io"
	"os"
)

// write compares the operands and writes the result to out.
func (j *job) write(ctx context.Context, out io.Writer) error {
	j.omit(os.Stdout)
	if f, ok := out.(*os.File); ok {
		j.omit(f)
	}
	options := j.renderOptions(out)
	out, stop := j.startProgress(out)
	defer stop()
	size := 64 << 10
	if read := len(j.old.Data) + len(j.new.Data); read > 0 {
		size = min(size, max(read, 4<<10)) // A large buffer shows in the time of a small job.
	}
	w := bufio.NewWriterSize(out, size)
	if err := j.show(ctx, w, options); err != nil {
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
