package apply_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

// stack returns the patches that lead from each version of a file to the next.
func stack(t rapid.TB, versions []string, hashes bool) []*patch.Patch {
	var patches []*patch.Patch
	for i := range versions[1:] {
		p, err := patch.DiffFS(ctx, fstest.MapFS{"f": {Data: []byte(versions[i])}}, fstest.MapFS{"f": {Data: []byte(versions[i+1])}}, nil)
		check(t, err)
		for _, f := range p.Files {
			if !hashes {
				f.Format, f.OldHash, f.NewHash = patch.Unified, "", ""
			}
		}
		patches = append(patches, p)
	}
	return patches
}

// services returns stanzas that differ only in their names and counts.
func services(counts []int) string {
	var b strings.Builder
	for i, n := range counts {
		fmt.Fprintf(&b, "[service%d]\nuser=www\nport=80\nstart=yes\ncount=%d\nstop=10\nlog=no\nnice=0\n\n", i, n)
	}
	return b.String()
}

func TestEachPrefixAmongTwins(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := []int{1, 1, 1}
		versions := []string{services(counts)}
		for range rapid.IntRange(2, 6).Draw(t, "patches") {
			i := rapid.IntRange(0, 2).Draw(t, "stanza")
			counts[i] = (counts[i] + rapid.IntRange(1, 2).Draw(t, "step")) % 3
			versions = append(versions, services(counts))
		}
		patches := stack(t, versions, rapid.Bool().Draw(t, "hashes"))
		for k, from := range versions {
			for reverse, want := range map[bool]string{false: versions[len(patches)], true: versions[0]} {
				if got, _, err := apply.Bytes(ctx, []byte(from), &apply.Options{Reverse: reverse}, patches...); err != nil || string(got) != want {
					t.Fatalf("from version %d, reverse %v: %v\n%s", k, reverse, err, got)
				}
			}
		}
	})
}

// treeVersions draws trees that follow from one another, and the patches between them.
func treeVersions(t *rapid.T, n int) (versions []fstest.MapFS, patches []*patch.Patch) {
	first, second := testtree.Trees(t, false)
	versions = []fstest.MapFS{first, second}
	for len(versions) <= n {
		versions = append(versions, testtree.Next(t, versions[len(versions)-1]))
	}
	for i := range n {
		made, err := patch.DiffFS(ctx, versions[i], versions[i+1], &patch.Options{Renames: patch.SimilarRenames})
		patches = append(patches, parse(t, written(t, made, err)))
	}
	return versions, patches
}

func TestEachPrefixOfTrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		versions, patches := treeVersions(t, 3)
		for k, from := range versions {
			plan, err := apply.NewPlan(ctx, from, nil, patches...)
			if err == nil {
				err = testtree.Compare(plan.FS(), versions[len(patches)])
			}
			if err != nil {
				t.Fatalf("from version %d: %v", k, err)
			}
		}
	})
}

func numbered(edits map[int]string) string {
	var b strings.Builder
	for i := range 40 {
		fmt.Fprintf(&b, "line %d%s\n", i, edits[i])
	}
	return b.String()
}

func TestSeriesOnOtherTrees(t *testing.T) {
	versions := []string{
		numbered(nil), numbered(map[int]string{5: "a"}), numbered(map[int]string{5: "b"}),
		numbered(map[int]string{5: "b", 20: "c"}), numbered(map[int]string{5: "b", 20: "c", 30: "d"}),
	}
	for _, hashes := range []bool{false, true} {
		patches := stack(t, versions, hashes)
		for _, c := range []struct{ name, old, new, blames string }{
			{"a prefix that has moved", "top\n" + versions[2], "top\n" + versions[4], ""},
			{"a prefix and a later patch", numbered(map[int]string{5: "b", 30: "d"}), versions[4], ""},
			{"only a later patch", numbered(map[int]string{20: "c"}), versions[4], ""},
			{"the next patch does not fit", numbered(map[int]string{5: "b", 20: "local"}), "", "patch 3"},
			{"the last patch does not fit", numbered(map[int]string{5: "b", 30: "local"}), "", "patch 4"},
		} {
			got, _, err := apply.Bytes(ctx, []byte(c.old), nil, patches...)
			if m, ok := errors.AsType[*apply.MisfitError](err); ok != (c.blames != "") || ok && m.Patch != c.blames || !ok && string(got) != c.new {
				t.Errorf("%s, hashes %v: %v\n%s", c.name, hashes, err, got)
			}
		}
	}
}

// The second patch's hash matches the file, but says nothing of the first patch.
func TestHashOfAnIndependentPatch(t *testing.T) {
	base, one, two := numbered(nil), numbered(map[int]string{5: "a"}), numbered(map[int]string{30: "b"})
	patches := slices.Concat(stack(t, []string{base, one}, true), stack(t, []string{base, two}, true))
	got, _, err := apply.Bytes(ctx, []byte(two), nil, patches...)
	if want := numbered(map[int]string{5: "a", 30: "b"}); err != nil || string(got) != want {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestPrefixThatLacksAMode(t *testing.T) {
	first := header("f", "f") + "old mode 100644|new mode 100755|" + modify("a/f", "b/f", "1", "2")
	plan, err := apply.NewPlan(ctx, tree("f=3|"), nil, parse(t, lines(first)), parse(t, lines(gitModify("f", "2", "3"))))
	check(t, err)
	check(t, testtree.Compare(plan.FS(), fstest.MapFS{"f": {Data: []byte("3\n"), Mode: 0o755}}))
}

// bumps returns n+1 versions of a file, each with one of a few lines changed.
func bumps(n int) []string {
	edits := map[int]string{}
	versions := []string{numbered(edits)}
	for i := range n {
		edits[5+i%4*10] = fmt.Sprint(" version ", i)
		versions = append(versions, numbered(edits))
	}
	return versions
}

// Allocations stand for work here, since they do not depend on the machine's load.
func TestLongSeriesCostsAFewPasses(t *testing.T) {
	work := func(n int) float64 {
		versions := bumps(n)
		patches := stack(t, versions, false)
		return testing.AllocsPerRun(1, func() {
			got, _, err := apply.Bytes(ctx, []byte("moved\n"+versions[n/2]), nil, patches...)
			if err != nil || string(got) != "moved\n"+versions[n] {
				t.Fatalf("%v\n%s", err, got)
			}
		})
	}
	if short, long := work(50), work(500); long > 20*short {
		t.Errorf("ten times the patches take %.0f times the work", long/short)
	}
}
