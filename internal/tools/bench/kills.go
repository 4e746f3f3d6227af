package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// The phases in which a kill can land, as the journal tells them.
const (
	planning  = "reading and planning"
	staging   = "staging"
	switching = "switching"
	cleaning  = "cleaning up"
	tooLate   = "after the end (not counted)"
)

// A killing is a series of kernel updates, each killed once and run again.
type killing struct {
	*bench
	patch, dir string
	old, new   inventory
	touched    []string
}

// killRuns kills applypatch at random moments of the stable update. After each
// kill no file may be missing or torn, and the next run has to end on the new
// tree with nothing left over.
func (b *bench) killRuns() error {
	k, err := b.newKilling()
	if err != nil {
		return err
	}
	// Each moment is drawn from the length of the last whole run, so that the
	// kills cover all phases on a machine whose load changes.
	length, err := k.finish()
	if err != nil {
		return err
	}
	landed := map[string]int{}
	for done := 0; done < b.kills; {
		delay := rand.N(length)
		phase, ran, err := k.round(delay)
		if err != nil {
			return fmt.Errorf("kill %d, after %v, while %s: %w", done+1, delay, phase, err)
		}
		landed[phase]++
		length = ran
		if phase != tooLate {
			done++
			fmt.Fprintf(os.Stderr, "kill %d after %v: %s\n", done, delay.Round(time.Millisecond), phase)
		}
	}
	if err := b.checkTree(k.dir, k.new.top); err != nil {
		return err
	}
	fmt.Printf("%d kills in an update of %d paths lost nothing, and each next run ended on the new tree.\n\n", b.kills, len(k.touched))
	printHeader("phase", "kills")
	for _, phase := range []string{planning, staging, switching, cleaning, tooLate} {
		printRow(phase, fmt.Sprint(landed[phase]))
	}
	return nil
}

func (b *bench) newKilling() (k *killing, err error) {
	if err := b.fetch(oldLinux, stableLinux); err != nil {
		return nil, err
	}
	k = &killing{bench: b, patch: b.path("update.patch"), dir: b.path("tree")}
	old, new := b.tree(oldLinux), b.tree(stableLinux)
	if err := b.do(b.ours("mkpatch", old, new).to(k.patch)); err != nil {
		return nil, err
	}
	if k.old, err = takeInventory(old); err != nil {
		return nil, err
	}
	if k.new, err = takeInventory(new); err != nil {
		return nil, err
	}
	k.touched = k.old.differences(k.new)
	return k, b.linkTree(old, k.dir)
}

func (k *killing) command() command { return k.ours("applypatch", "-q", k.patch).in(k.dir) }

// round kills one update, and also returns how long the run took that completed it.
func (k *killing) round(delay time.Duration) (phase string, ran time.Duration, err error) {
	if err := k.old.restore(k.dir, k.touched); err != nil {
		return "", 0, err
	}
	killed, ran, err := k.kill(delay)
	if err != nil || !killed {
		return tooLate, ran, err
	}
	if phase, err = k.phase(); err != nil {
		return phase, ran, err
	}
	if err := k.checkNoneTorn(); err != nil {
		return phase, ran, err
	}
	ran, err = k.finish()
	return phase, ran, err
}

func (k *killing) kill(delay time.Duration) (killed bool, ran time.Duration, err error) {
	argv := k.command().argv
	cmd := exec.CommandContext(k.ctx, argv[0], argv[1:]...)
	cmd.Dir, cmd.Stderr = k.dir, os.Stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return false, 0, err
	}
	defer time.AfterFunc(delay, func() { _ = cmd.Process.Kill() }).Stop()
	if err = cmd.Wait(); !cmd.ProcessState.Exited() {
		killed, err = true, k.ctx.Err()
	}
	return killed, time.Since(start), err
}

func (k *killing) phase() (string, error) {
	journal, err := os.ReadFile(filepath.Join(k.dir, ".applypatch-txn"))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if first := k.touched[0]; k.new.holds(k.dir, first) {
			return cleaning, nil
		}
		return planning, nil
	case bytes.Contains(journal, []byte("\nstate M\n")):
		return switching, nil
	case bytes.Contains(journal, []byte("\nstate N\n")):
		return cleaning, nil
	}
	return staging, err
}

func (k *killing) checkNoneTorn() error {
	for _, path := range k.touched {
		if !k.old.holds(k.dir, path) && !k.new.holds(k.dir, path) {
			return fmt.Errorf("%s is neither old nor new", path)
		}
	}
	return nil
}

// finish runs the update to its end, and checks the touched files' content and
// the names of all.
func (k *killing) finish() (time.Duration, error) {
	took, err := k.measure(k.command())
	if err != nil {
		return 0, err
	}
	for _, path := range k.touched {
		if !k.new.holds(k.dir, path) {
			return 0, fmt.Errorf("after the next run, %s is not new", path)
		}
	}
	return took.time, k.new.checkNames(k.dir)
}
