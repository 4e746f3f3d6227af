package patch_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bluekeyes/go-gitdiff/gitdiff"

	"github.com/mkpatch/mkpatch/patch"
)

// BenchmarkFormat writes and parses a patch of 200 files with 5 hunks each.
func BenchmarkFormat(b *testing.B) {
	old, new := fstest.MapFS{}, fstest.MapFS{}
	for i := range 200 {
		text := numberedLines(fmt.Sprint("\tsome code in file ", i, ", line"), 500)
		old[fmt.Sprint("src/", i)] = &fstest.MapFile{Data: []byte(text)}
		new[fmt.Sprint("src/", i)] = &fstest.MapFile{Data: []byte(strings.ReplaceAll(text, "50\n", "50\n\tmore code\n"))}
	}
	ours := diffTrees(b, old, new, nil)
	text := written(b, ours)
	theirs, _, err := gitdiff.Parse(strings.NewReader(text))
	if err != nil {
		b.Fatal(err)
	}
	run := func(name string, once func() error) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if err := once(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("write/mkpatch", func() error {
		_, err := ours.WriteTo(io.Discard)
		return err
	})
	run("write/go-gitdiff", func() (err error) {
		for _, f := range theirs {
			_, err = io.WriteString(io.Discard, f.String())
		}
		return err
	})
	run("parse/mkpatch", func() error {
		_, err := patch.Parse(strings.NewReader(text), nil)
		return err
	})
	run("parse/go-gitdiff", func() error {
		_, _, err := gitdiff.Parse(strings.NewReader(text))
		return err
	})
}
