// Drift measures how well hunks are placed in files that have changed since their
// patch was made, beside GNU patch and git apply. It is behind "make drift".
//
//	drift [flags] OLD STABLE MAJOR
//
// The operands are three releases of one project, in order. It prints a Markdown
// table, and exits with 1 if applypatch makes a wrong file or changes one twice,
// where the patch says enough to avoid it.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tools/lookalike"
)

var (
	count    = flag.Int("n", 700, "the number of cases of each family")
	seed     = flag.Uint64("seed", 1, "chooses the files and the hunks")
	bin      = flag.String("bin", "bin", "the `directory` of the built commands")
	keep     = flag.String("keep", "", "write the cases that applypatch misses to this `directory`")
	all      = flag.Bool("all", false, "with -keep, write every case")
	peers    = flag.Bool("peers", true, "measure GNU patch and git apply too")
	withBase = flag.Bool("base", false, "measure only applypatch, and give it the file that each patch was made from")
	only     = flag.String("family", "", "make only the cases of this family")
)

var errMiss = errors.New("applypatch made a wrong file, or changed one twice")

func main() {
	flag.Parse()
	if err := run(context.Background(), flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "drift:", err)
		if errors.Is(err, errMiss) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

func run(ctx context.Context, trees []string) error {
	if len(trees) != 3 {
		return errors.New("usage: drift [flags] OLD STABLE MAJOR")
	}
	tools, err := newTools(*bin)
	if err != nil {
		return err
	}
	if !*peers {
		tools = tools[:1]
	}
	fmt.Println("| cases | tool | right | refused | wrong | changed by a second run | changed by a wrong -R |\n| --- | --- | --: | --: | --: | --: | --: |")
	miss := false
	for _, group := range groups(trees[0], trees[1], trees[2]) {
		scores, bare := make([]score, len(tools)), make([]score, len(tools))
		for _, f := range group.families {
			if err := measure(ctx, f, tools, scores, bare); err != nil {
				return fmt.Errorf("%s: %w", f.name, err)
			}
		}
		miss = report(group.name, tools, scores) || miss
		report("absent, diff -u", tools, bare)
	}
	for _, source := range []struct {
		name  string
		cases func(tree string) ([]lookalike.Case, error)
		fair  bool // mkpatch's patches always say enough
	}{{"stanzas", modelCases, true}, {"real-stanzas", realCases, false}} {
		if *only != "" && *only != source.name {
			continue
		}
		cases, err := source.cases(trees[2])
		for _, m := range makers(tools) {
			scores := make([]score, len(tools))
			if err == nil {
				err = measureStanzas(ctx, source.name, m, cases, tools, scores)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", source.name, err)
			}
			miss = report(source.name+", "+m.name, tools, scores) && source.fair && m.name == "mkpatch" || miss
		}
	}
	if miss {
		return errMiss
	}
	return nil
}

// report prints the rows of a group, and reports whether applypatch made a wrong file.
func report(group string, tools []tool, scores []score) (miss bool) {
	for i, s := range scores {
		if s.cases > 0 {
			fmt.Printf("| %d %s | %s | %.2f%% | %d | %d | %d | %d |\n", s.cases, group, tools[i].name,
				100*float64(s.counts[right])/float64(s.cases), s.counts[refused], s.counts[wrong], s.counts[twice], s.counts[undone])
		}
		miss = miss || tools[i].ours && s.counts[wrong]+s.counts[twice] > 0
	}
	return miss
}

// A score counts the verdicts on one tool.
type score struct {
	cases  int
	counts map[verdict]int
}

func (s *score) add(verdicts []verdict) {
	if s.counts == nil {
		s.counts = map[verdict]int{}
	}
	s.cases++
	for _, v := range verdicts {
		s.counts[v]++
	}
}

// measure puts the cases of one family to the tools. Absent hunks without headings
// count in bare: nothing in them tells their own code from an exact copy of it.
func measure(ctx context.Context, f family, tools []tool, scores, bare []score) error {
	if *only != "" && *only != f.name {
		return nil
	}
	names, err := f.files()
	if err != nil {
		return err
	}
	job := func(_ context.Context, i int) (judged, int, error) {
		return judge(tools, func(dir scratch) (*trial, error) { return f.trial(dir, names[i%len(names)], uint64(i)) })
	}
	enough := errors.New("enough cases")
	seen := map[string]bool{}
	const triesPerFile = 20
	err = parallel.Ordered(ctx, triesPerFile*len(names), job, func(i int, j judged) error {
		if j.trial == nil || seen[string(j.patch)] {
			return nil
		}
		seen[string(j.patch)] = true
		counted := scores
		if f.absent && !j.byGit {
			counted = bare
		}
		if err := j.count(tools, counted, fmt.Sprintf("%s-%d-%s", f.name, i, filepath.Base(names[i%len(names)]))); err != nil {
			return err
		}
		if len(seen) == *count {
			return enough
		}
		return nil
	})
	if errors.Is(err, enough) {
		return nil
	}
	return err
}

type judged struct {
	*trial               // nil if the file gave no case
	verdicts [][]verdict // for each tool
}

// count adds the verdicts to the scores, and keeps the case under a label if that is wanted.
func (j judged) count(tools []tool, scores []score, label string) error {
	for k, t := range tools {
		scores[k].add(j.verdicts[k])
		if v := j.verdicts[k]; t.ours && *keep != "" && (*all || len(v) > 1 || v[0] != right) {
			if err := j.save(filepath.Join(*keep, string(v[len(v)-1]), strings.ReplaceAll(label, " ", "_"))); err != nil {
				return err
			}
		}
	}
	return nil
}

// judge makes a case, and puts it to the tools. size is the memory that it holds.
func judge(tools []tool, draw func(scratch) (*trial, error)) (j judged, size int, err error) {
	dir, err := os.MkdirTemp("", "drift-")
	if err != nil {
		return j, 0, err
	}
	defer os.RemoveAll(dir)
	if j.trial, err = draw(scratch(dir)); j.trial == nil || err != nil {
		return j, 0, err
	}
	for _, t := range tools {
		v, err := t.judge(scratch(dir), j.trial)
		if err != nil {
			return j, 0, err
		}
		j.verdicts = append(j.verdicts, v)
	}
	return j, len(j.target), nil
}
