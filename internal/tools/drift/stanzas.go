package main

import (
	"context"
	"os"
	"path/filepath"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tools/lookalike"
)

// A maker writes the patch from a/file to b/file.
type maker struct {
	name string
	argv []string
}

func makers(tools []tool) []maker {
	return []maker{
		{"mkpatch", []string{filepath.Join(filepath.Dir(tools[0].argv[0]), "mkpatch"), "a/file", "b/file"}},
		{"git diff", []string{"git", "diff", "--no-index", "--no-prefix", "a/file", "b/file"}},
		{"diff -u", []string{"diff", "-u", "a/file", "b/file"}},
	}
}

// measureStanzas puts a maker's patches for files of look-alike stanzas to the tools.
func measureStanzas(ctx context.Context, m maker, tools []tool, scores []score) error {
	job := func(_ context.Context, i int) (verdicts [][]verdict, size int, err error) {
		dir, err := os.MkdirTemp("", "drift-")
		if err != nil {
			return nil, 0, err
		}
		defer os.RemoveAll(dir)
		t, err := m.trial(scratch(dir), lookalike.Draw(*seed, uint64(i)))
		for k := 0; k < len(tools) && err == nil; k++ {
			verdicts = append(verdicts, nil)
			verdicts[k], err = tools[k].judge(scratch(dir), t)
		}
		return verdicts, 0, err
	}
	return parallel.Ordered(ctx, *count, job, func(_ int, verdicts [][]verdict) error {
		for k, v := range verdicts {
			scores[k].add(v)
		}
		return nil
	})
}

func (m maker) trial(dir scratch, c lookalike.Case) (_ *trial, err error) {
	for side, text := range map[string]string{"a": c.Old, "b": c.New} {
		if err := os.Mkdir(filepath.Join(string(dir), side), 0o777); err != nil {
			return nil, err
		}
		if err := dir.write(map[string][]byte{side + "/file": []byte(text)}); err != nil {
			return nil, err
		}
	}
	t := &trial{base: []byte(c.Old), target: []byte(c.Target), also: c.Right}
	if len(c.Right) > 0 {
		t.truth = []byte(c.Right[0])
	}
	t.patch, _, err = dir.run(m.argv...)
	return t, err
}
