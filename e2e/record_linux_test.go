package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
)

// killIn runs a command, and kills it as soon as its journal shows a state. It reports
// whether the run left a journal behind.
func (r *rollout) killIn(cmd *exec.Cmd, state string) bool {
	r.must(cmd.Start())
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	for len(done) == 0 && r.state() != state {
		continue
	}
	_ = cmd.Process.Kill() // it may have ended
	if err := <-done; cmd.ProcessState.Exited() {
		r.must(err)
	}
	return r.state() != ""
}

// Two trees go through the same lists, and back. In one, each run is killed first.
// A recovery has to give it what the other held before that run or after it, the
// record included.
func TestRecordAgreesWithTreeAfterKills(t *testing.T) {
	testenv.WatchSource(t)
	base := t.TempDir()
	calm, killed := &rollout{t: t, tree: base + "/calm"}, &rollout{t: t, tree: base + "/killed"}
	snapshot := func(r *rollout) map[string]string {
		all, err := testtree.Snapshot(r.tree)
		r.must(err)
		return all
	}
	struck := 0
	draw := rapid.Custom(func(t *rapid.T) (c struct {
		write func(string) error
		lists [][]string
	},
	) {
		tree, _ := testtree.Trees(t, false)
		c.write, c.lists = testtree.Dress(t, tree), testtree.Lists(t, tree)
		return c
	})
	for seed := range 25 {
		c := draw.Example(seed)
		calm.must(errors.Join(c.write(calm.tree), c.write(killed.tree)))
		original := snapshot(calm)
		for i := range len(c.lists) + 1 {
			args := []string{"--undo", ".record"}
			if i < len(c.lists) {
				args = []string{"--record", ".record", t.TempDir()}
				for k, text := range c.lists[i] {
					calm.must(os.WriteFile(fmt.Sprintf("%s/%d.patch", args[2], k), []byte(text), 0o644))
				}
			}
			before := snapshot(calm)
			calm.run(calm.command(append(args, "--no-sync")...), 0, "")
			after := snapshot(calm)
			if killed.killIn(killed.command(args...), []string{"O", "M", "N"}[(seed+i)%3]) {
				struck++
			}
			killed.run(killed.command("--recover", "--no-sync"), 0, "")
			if got := snapshot(killed); testtree.Differences(got, before) != nil && testtree.Differences(got, after) != nil {
				t.Fatalf("seed %d, run %d: neither old nor new:\n%s", seed, i, testtree.Differences(got, after))
			}
			killed.run(killed.command(append(args, "--no-sync")...), 0, "")
		}
		if differences := testtree.Differences(snapshot(killed), original); differences != nil {
			t.Fatalf("seed %d: undone:\n%s", seed, differences)
		}
	}
	if t.Logf("%d kills left a journal", struck); struck == 0 {
		t.Error("no kill came in time")
	}
}
