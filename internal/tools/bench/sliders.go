package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

// A slider is a block of added or removed lines that could as well stand higher
// or lower. It is known by its highest place, which all its places share.
type slider struct {
	op         hunk.Op
	top, lines int
}

// A sliderTally counts git's sliders, those that we have too, and those that we
// also put in the same place.
type sliderTally struct{ all, shared, alike int }

// sliders compares where we and git put the blocks that could slide.
func (b *bench) sliders() error {
	b.printSetting()
	printHeader("update", "git's slidable blocks", "placed alike", "placed elsewhere", "matched otherwise")
	tally, err := b.tallySliders(oldLinux, stableLinux)
	if err != nil {
		return err
	}
	share := 100 * float64(tally.alike) / float64(tally.all)
	printRow("old to stable", thousands(tally.all), b.verdict(share >= 98, fmt.Sprintf("%.1f%%", share), "at least 98%"),
		thousands(tally.shared-tally.alike), thousands(tally.all-tally.shared))
	return nil
}

func (b *bench) tallySliders(from, to release) (tally sliderTally, err error) {
	if err := b.fetch(from, to); err != nil {
		return tally, err
	}
	git := tool("git", "diff", "--no-index", "--no-renames", "--no-prefix", "--diff-filter=M", from.name+"/", to.name+"/")
	git.differs = true
	theirs, err := b.output(git.in(b.cache))
	if err != nil {
		return tally, err
	}
	p, err := patch.Parse(strings.NewReader(theirs), nil)
	if err != nil {
		return tally, err
	}
	for _, f := range p.Files {
		if len(f.Hunks) == 0 || f.OldMode == patch.Symlink {
			continue
		}
		old, err := os.ReadFile(filepath.Join(b.cache, f.OldName))
		if err != nil {
			return tally, err
		}
		new, err := os.ReadFile(filepath.Join(b.cache, f.NewName))
		if err != nil {
			return tally, err
		}
		ours, err := hunk.Diff(b.ctx, old, new, nil)
		if err != nil {
			return tally, err
		}
		tally.add(findSliders(old, new, f.Hunks), findSliders(old, new, ours))
	}
	return tally, nil
}

func (t *sliderTally) add(theirs, ours map[slider]int) {
	for s, theirStart := range theirs {
		t.all++
		if start, ok := ours[s]; ok {
			t.shared++
			if start == theirStart {
				t.alike++
			}
		}
	}
}

// findSliders returns the line at which hunks start each slider.
func findSliders(old, new []byte, hunks []hunk.Hunk) map[slider]int {
	oldLines, newLines := slices.Collect(bytes.Lines(old)), slices.Collect(bytes.Lines(new))
	found := make(map[slider]int)
	note := func(op hunk.Op, lines [][]byte, start, n int) {
		top := start
		for top > 0 && bytes.Equal(lines[top-1], lines[top-1+n]) {
			top--
		}
		if top < start || start+n < len(lines) && bytes.Equal(lines[start], lines[start+n]) {
			found[slider{op: op, top: top, lines: n}] = start
		}
	}
	for _, h := range hunks {
		x, y := h.OldStart, h.NewStart
		for i, r := range h.Runs {
			// A block opposite another is a replacement, which holds it in place.
			alone := (i == 0 || h.Runs[i-1].Op == hunk.Equal) && (i == len(h.Runs)-1 || h.Runs[i+1].Op == hunk.Equal)
			switch {
			case alone && r.Op == hunk.Delete:
				note(r.Op, oldLines, x, r.Len())
			case alone && r.Op == hunk.Insert:
				note(r.Op, newLines, y, r.Len())
			}
			if r.Op != hunk.Insert {
				x += r.Len()
			}
			if r.Op != hunk.Delete {
				y += r.Len()
			}
		}
	}
	return found
}
