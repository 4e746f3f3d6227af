package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A contest is a workload on which mkpatch has to beat a peer.
type contest struct {
	name, about string
	input       input
	flags       []string
	rivals      []string // the targets are set against the fastest of these
	others      []string // with -others, these run once, for the record
	speedUp     float64
	lessMemory  bool
	minimal     bool // no more changed lines than the rival, and else 1% more
}

const (
	gnuDiff = "diff -u"
	gitDiff = "git diff"
)

var contests = []contest{
	{
		name: "joined-stable", about: "the `.c` files of fs/ and net/ joined, old to stable", input: joined(oldLinux, stableLinux),
		rivals: []string{gnuDiff}, others: []string{gitDiff}, speedUp: 7, lessMemory: true,
	},
	{
		name: "joined-major", about: "the same, stable to major", input: joined(stableLinux, majorLinux),
		rivals: []string{"git diff --patience"}, others: []string{gnuDiff, gitDiff}, speedUp: 6, lessMemory: true,
	},
	{
		name: "shuffled", about: "200,000 distinct lines, shuffled", input: shape(shuffled).sized(200_000),
		rivals: []string{gitDiff}, others: []string{gnuDiff}, speedUp: 10,
	},
	{
		name: "random", about: "200,000 random lines of 16 values", input: shape(sixteenValues).sized(200_000),
		rivals: []string{gitDiff}, others: []string{gnuDiff}, speedUp: 3,
	},
	{
		name: "minimal", about: "50,000 random lines of 16 values", input: shape(sixteenValues).sized(50_000),
		flags: []string{"--minimal"}, rivals: []string{"diff -u -d"}, speedUp: 20, minimal: true,
	},
	{
		name: "trees", about: "whole trees, old to stable", input: trees(oldLinux, stableLinux),
		rivals: []string{"diff -ruN"}, speedUp: 2.5,
	},
}

// A row is a part of a table that -rows can select.
type row struct {
	name string
	run  func() error
}

func (b *bench) speed() error {
	var races, shapes []row
	for _, c := range contests {
		races = append(races, row{c.name, func() error { return b.compete(c) }})
	}
	races = append(races, []row{
		{"merge", b.mergeLarge},
		{"apply", b.applyDurably},
		{"verify", b.verifyStable},
		{"apply-major", b.applyMajor},
		{"large-text", b.makeLargeText},
		{"large-text-apply", b.applyLargeText},
		{"large-binary", b.makeLargeBinary},
		{"large-binary-apply", b.applyLargeBinary},
		{"small", b.smallPair},
	}...)
	for _, g := range growths {
		shapes = append(shapes, row{g.name, func() error { return b.grow(g) }})
	}
	var names []string
	for _, r := range slices.Concat(races, shapes) {
		names = append(names, r.name)
	}
	if !slices.ContainsFunc(names, b.wants) {
		return fmt.Errorf("no row is selected; they are %s", strings.Join(names, ", "))
	}
	b.printSetting()
	if err := b.table(races, "workload", "command", "median time", "peak memory", "changed lines", "beside the next command"); err != nil {
		return err
	}
	return b.table(shapes, "shape", "n", "median for n", "median for 10 n", "ratio", "ratio of the quickest runs")
}

func (b *bench) table(rows []row, titles ...string) error {
	rows = slices.DeleteFunc(rows, func(r row) bool { return !b.wants(r.name) })
	if len(rows) > 0 {
		printHeader(titles...)
	}
	for _, r := range rows {
		b.row = r.name
		if err := r.run(); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	return nil
}

func (b *bench) mkpatch(flags []string, old, new string) command {
	c := b.ours("mkpatch", slices.Concat(flags, []string{old, new})...).to(b.path("mkpatch.patch"))
	c.label = strings.Join(append([]string{"mkpatch"}, flags...), " ")
	return c
}

func (b *bench) peerDiffs(lines []string, old, new string) (commands []command) {
	for _, line := range lines {
		argv := strings.Fields(line)
		if argv[0] == "git" {
			argv = append(argv, "--no-index")
		}
		commands = append(commands, command{label: line, argv: append(argv, old, new), stdout: b.path(line), differs: true, peer: true})
	}
	return commands
}

// A result is how one command did on a workload.
type result struct {
	cost
	label string
	lines int
}

func (r result) print(workload string, findings ...string) {
	lines := ""
	if r.lines > 0 {
		lines = thousands(r.lines)
	}
	printRow(workload, "`"+r.label+"`", r.timeText(), r.memoryText(), lines, strings.Join(findings, "; "))
}

func (b *bench) results(runs int, commands ...command) ([]result, error) {
	costs, err := b.race(runs, commands...)
	if err != nil {
		return nil, err
	}
	results := make([]result, len(commands))
	for i, c := range commands {
		results[i] = result{cost: costs[i], label: c.label}
		if c.stdout != "" && !costs[i].cutOff {
			if results[i].lines, err = changedLines(c.stdout); err != nil {
				return nil, err
			}
		}
	}
	return results, nil
}

func (b *bench) compete(c contest) error {
	old, new, err := c.input(b)
	if err != nil {
		return err
	}
	mkpatch := b.mkpatch(c.flags, old, new)
	results, err := b.results(b.runs, append([]command{mkpatch}, b.peerDiffs(c.rivals, old, new)...)...)
	if err != nil {
		return err
	}
	if !b.others {
		c.others = nil
	}
	others, err := b.results(1, b.peerDiffs(c.others, old, new)...)
	if err != nil {
		return err
	}
	if err := b.checkPatch(old, new, mkpatch.stdout); err != nil {
		return err
	}
	ours, rivals := results[0], results[1:]
	rival := slices.MinFunc(rivals, func(x, y result) int { return cmp.Compare(x.time, y.time) })
	ours.print(c.name+": "+c.about, b.judge(c, ours, rival)...)
	for _, r := range slices.Concat(rivals, others) {
		r.print("")
	}
	return nil
}

func (b *bench) judge(c contest, ours, rival result) []string {
	findings := []string{b.faster(ours, rival, c.speedUp)}
	if rival.cutOff {
		return append(findings, b.verdict(false, "the peer was stopped", "to compare lines with it"))
	}
	allowed := 1.0
	if c.minimal {
		allowed = 0
	}
	more := 100 * float64(ours.lines-rival.lines) / float64(rival.lines)
	findings = append(findings, b.verdict(more <= allowed, fmt.Sprintf("lines %+.1f%%", more), fmt.Sprintf("at most +%g%%", allowed)))
	if c.lessMemory {
		b.within(ours.cost, rival.memory)
	}
	return findings
}

func (b *bench) faster(ours, rival result, target float64) string {
	ratio := rival.time.Seconds() / ours.time.Seconds()
	return b.verdict(ratio >= target, fmt.Sprintf("%.2fx as fast", ratio), fmt.Sprintf("at least %gx", target))
}
