package main

import (
	"fmt"
	"os"
	"time"
)

// The rows that apply and verify patches of Linux trees.

// updatePatch makes the patch from the old tree to another, unless an earlier row has.
func (b *bench) updatePatch(to release) (old, new, patch string, err error) {
	old, new, err = trees(oldLinux, to)(b)
	if patch = b.path(to.name + ".patch"); err == nil && fileSize(patch) == 0 {
		err = b.do(b.ours("mkpatch", old, new).to(patch))
	}
	return old, new, patch, err
}

// fileSize is 0 for a file that is not there.
func fileSize(name string) int64 {
	info, err := os.Stat(name)
	if err != nil {
		return 0
	}
	return info.Size()
}

func (b *bench) applyDurably() error {
	old, new, patch, err := b.updatePatch(stableLinux)
	if err != nil {
		return err
	}
	ours, rival, err := b.raceApplying(b.runs, old, new, patch)
	if err != nil {
		return err
	}
	size := fileSize(patch)
	b.applyMemory(ours.cost, size)
	ours.print("apply: that patch of "+mebibytes(size)+", durably", b.faster(ours, rival, 1.2))
	rival.print("")
	return nil
}

func (b *bench) applyMajor() error {
	old, new, patch, err := b.updatePatch(majorLinux)
	if err != nil {
		return err
	}
	ours, err := b.applyOnce(old, new, patch)
	if err != nil {
		return err
	}
	size := fileSize(patch)
	b.applyMemory(ours.cost, size)
	ours.print("apply-major: old to major, a patch of " + mebibytes(size) + ", durably")
	return nil
}

func (b *bench) verifyStable() error {
	old, new, patch, err := b.updatePatch(stableLinux)
	if err != nil {
		return err
	}
	costs, err := b.race(b.fewRuns(), b.ours("verifypatch", "-q", old, new, patch), b.mkpatch(nil, old, new))
	if err != nil {
		return err
	}
	ours, maker := result{cost: costs[0], label: "verifypatch"}, result{cost: costs[1], label: "mkpatch"}
	b.within(ours.cost, 150<<20)
	ours.print("verify: old to stable", b.atMost(ours.time, maker.time, 1.5))
	maker.print("")
	return nil
}

func (b *bench) atMost(ours, other time.Duration, target float64) string {
	ratio := ours.Seconds() / other.Seconds()
	return b.verdict(ratio <= target, fmt.Sprintf("%.2f times the time", ratio), fmt.Sprint("at most ", target))
}

// raceApplying applies a patch to copies of old, by GNU patch and by applypatch.
func (b *bench) raceApplying(runs int, old, new, patch string) (ours, rival result, _ error) {
	gnu := tool("sh", "-c", `patch -s -f -p1 -i "$0" && sync -f .`, patch)
	gnu.label = "patch -p1 && sync -f ."
	results, err := b.onCopies(runs, old, new, gnu, b.ours("applypatch", "-q", patch))
	if err != nil {
		return ours, rival, err
	}
	return results[1], results[0], nil
}

func (b *bench) applyOnce(old, new, patch string) (result, error) {
	results, err := b.onCopies(1, old, new, b.ours("applypatch", "-q", patch))
	if err != nil {
		return result{}, err
	}
	return results[0], nil
}

// onCopies runs each command in a fresh copy of old. The last has to leave new.
func (b *bench) onCopies(runs int, old, new string, commands ...command) ([]result, error) {
	dir := b.path("tree")
	defer os.RemoveAll(dir)
	for i := range commands {
		commands[i].dir, commands[i].prepare = dir, func() error { return b.linkTree(old, dir) }
	}
	results, err := b.results(runs, commands...)
	if err != nil {
		return nil, err
	}
	return results, b.checkTree(dir, new)
}
