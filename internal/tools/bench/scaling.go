package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A growth is a shape of input whose cost must grow no faster than its size.
type growth struct {
	name, about string
	input       func(n int) input
	n           int // large enough that starting the process hides nothing
	flags       []string
}

var growths = []growth{
	{name: "scale-second", about: "n changes, in every second line", input: changedEvery(2).sized, n: 50_000},
	{name: "scale-line", about: "one line of n bytes", input: shape(longLine).sized, n: 10_000_000},
	{name: "scale-json", about: "n records of repetitive JSON", input: shape(repetitiveJSON).sized, n: 20_000},
	{name: "scale-truncated", about: "n lines, cut in half", input: shape(truncated).sized, n: 300_000},
	{name: "scale-hunks", about: "n hunks in one file", input: changedEvery(10).sized, n: 10_000},
	{name: "scale-shuffled", about: "n distinct lines, shuffled", input: shape(shuffled).sized, n: 50_000},
	{name: "scale-random", about: "n random lines of 16 values", input: shape(sixteenValues).sized, n: 50_000},
	{name: "scale-renames", about: "`-M`, n files moved and edited", input: movedFiles, n: 1_000, flags: []string{"-M"}},
}

func (b *bench) grow(g growth) error {
	var commands []command
	var pairs [][2]string
	for _, n := range []int{g.n, 10 * g.n} {
		old, new, err := g.input(n)(b)
		if err != nil {
			return err
		}
		pairs = append(pairs, [2]string{old, new})
		commands = append(commands, b.mkpatch(g.flags, old, new).to(b.path(fmt.Sprint("patch-", n))))
	}
	costs, err := b.race(b.runs, commands...)
	if err != nil {
		return err
	}
	for i, pair := range pairs {
		if err := b.checkPatch(pair[0], pair[1], commands[i].stdout); err != nil {
			return err
		}
	}
	if slices.Contains(g.flags, "-M") {
		if err := b.checkRenames(commands[1].stdout, 10*g.n); err != nil {
			return err
		}
	}
	// A virtual machine may have to fetch the memory of a large run from its host.
	// That adds to some runs and not to others, so the quickest show the growth best.
	quickest, median := costs[1].least.Seconds()/costs[0].least.Seconds(), costs[1].time.Seconds()/costs[0].time.Seconds()
	printRow(g.name+": "+g.about, thousands(g.n), costs[0].timeText(), costs[1].timeText(), fmt.Sprintf("%.1fx", median),
		b.verdict(quickest <= 12, fmt.Sprintf("%.1fx", quickest), "at most 12x"))
	return os.Remove(commands[1].stdout)
}

// checkRenames makes sure that speed did not come from giving up the search.
func (b *bench) checkRenames(patch string, want int) error {
	count, err := b.output(tool("grep", "-c", "^rename from ", patch))
	if got := strings.TrimSpace(count); err == nil && got != fmt.Sprint(want) {
		return fmt.Errorf("%s renames were found, of %d", got, want)
	}
	return err
}
