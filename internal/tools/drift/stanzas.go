package main

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"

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

// modelCases draws cases from the model-written formats.
func modelCases(string) ([]lookalike.Case, error) {
	cases := make([]lookalike.Case, *count)
	for i := range cases {
		cases[i] = lookalike.Draw(*seed, uint64(i))
	}
	return cases, nil
}

var configuration = regexp.MustCompile(`\.(ya?ml|json|toml|xml|ini|cfg|conf|tf|dts)$|^Kconfig$`)

// realCases draws cases from the configuration files of a tree. Each kind of file gets its
// turn, since most trees have far more of one kind than of the others.
func realCases(tree string) (cases []lookalike.Case, err error) {
	const largest, triesPerCase = 128 << 10, 200
	byKind := map[string][]string{}
	err = filepath.WalkDir(tree, func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.Type().IsRegular() && configuration.MatchString(d.Name()) {
			byKind[filepath.Ext(name)] = append(byKind[filepath.Ext(name)], name)
		}
		return err
	})
	rng, kinds := rand.New(rand.NewPCG(*seed, 0)), slices.Sorted(maps.Keys(byKind))
	for n := 0; err == nil && len(kinds) > 0 && len(cases) < *count && n < triesPerCase**count; n++ {
		names := byKind[kinds[n%len(kinds)]]
		if n/len(kinds) >= len(names) {
			continue // A few files must not give most of the cases.
		}
		var text []byte
		if text, err = os.ReadFile(names[rng.IntN(len(names))]); err == nil && len(text) <= largest {
			if c, ok := lookalike.DrawFrom(string(text), *seed, uint64(n)); ok {
				cases = append(cases, c)
			}
		}
	}
	return cases, err
}

// measureStanzas puts a maker's patches for files of look-alike stanzas to the tools.
func measureStanzas(ctx context.Context, label string, m maker, cases []lookalike.Case, tools []tool, scores []score) error {
	job := func(_ context.Context, i int) (judged, int, error) {
		return judge(tools, func(dir scratch) (*trial, error) { return m.trial(dir, cases[i]) })
	}
	return parallel.Ordered(ctx, len(cases), job, func(i int, j judged) error {
		return j.count(tools, scores, fmt.Sprintf("%s-%d-%s", label, i, m.name))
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
	if t.made = c.Made; c.Made {
		t.also = []string{c.Target}
	}
	t.patch, _, err = dir.run(m.argv...)
	return t, err
}
