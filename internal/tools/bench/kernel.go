package main

import (
	"fmt"
	"os"
)

// kernel takes Linux through a stable update and a major one, checking the tree
// after every step.
func (b *bench) kernel() error {
	if err := b.fetchAll(); err != nil {
		return err
	}
	b.printSetting()
	printHeader("update", "step", "time", "peak memory", "result")
	for _, to := range []release{stableLinux, majorLinux} {
		if !b.wants(to.name) {
			continue
		}
		if err := b.update(to); err != nil {
			return fmt.Errorf("old to %s: %w", to.name, err)
		}
	}
	return nil
}

// A step is a command and the tree that it has to leave behind, if any.
type step struct {
	label   string
	command command
	fresh   bool // it starts from a new copy of the old tree
	want    *release
}

func (b *bench) update(to release) error {
	old, new, patch, dir := b.tree(oldLinux), b.tree(to), b.path("update.patch"), b.path("tree")
	took, err := b.measure(b.ours("mkpatch", old, new).to(patch))
	if err != nil {
		return err
	}
	info, err := os.Stat(patch)
	if err != nil {
		return err
	}
	printRow("old to "+to.name, "`mkpatch`", took.timeText(), took.memoryText(), "a patch of "+mebibytes(info.Size()))
	steps := []step{
		{"`applypatch`", b.ours("applypatch", "-q", patch), true, &to},
		{"`applypatch` again", b.ours("applypatch", "-q", patch), false, &to},
		{"`applypatch -R`", b.ours("applypatch", "-q", "-R", patch), false, &oldLinux},
		{"`verifypatch`", b.ours("verifypatch", old, new, patch), false, nil},
	}
	if to == stableLinux {
		steps = append(steps,
			step{"`git apply`", gitApply(patch), true, &to},
			step{"GNU `patch`", tool("patch", "-s", "-f", "-p1", "-i", patch), true, &to})
	}
	for _, s := range steps {
		took, result, err := b.takeStep(s, dir)
		if err != nil {
			return fmt.Errorf("%s: %w", s.label, err)
		}
		if s.command.label == "applypatch" {
			b.row = to.name + ", " + s.label
			b.applyMemory(took, info.Size())
		}
		printRow("", s.label, took.timeText(), took.memoryText(), result)
	}
	return nil
}

func (b *bench) takeStep(s step, dir string) (took cost, result string, err error) {
	if s.fresh {
		s.command.prepare = func() error { return b.linkTree(b.tree(oldLinux), dir) }
	}
	if took, err = b.measure(s.command.in(dir)); err != nil || s.want == nil {
		return took, "agrees", err
	}
	return took, "ends on " + s.want.name, b.checkTree(dir, b.tree(*s.want))
}
