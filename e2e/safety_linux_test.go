package e2e

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// A rollout is a tree, and a patch that is to change it all or not at all.
type rollout struct {
	t           *testing.T
	tree, patch string
	old, new    fileSet
}

// A fileSet maps paths to content. A directory's path ends in a slash.
type fileSet map[string]string

func (r *rollout) must(err error) {
	if err != nil {
		r.t.Helper()
		r.t.Fatal(err)
	}
}

func newRollout(t *testing.T, old, new fileSet) *rollout {
	t.Helper()
	testenv.WatchSource(t)
	base := t.TempDir()
	r := &rollout{t: t, tree: base + "/tree", patch: base + "/update.patch"}
	// Some tests run as another user.
	r.must(errors.Join(os.Chmod(base, 0o755), os.Chmod(filepath.Dir(base), 0o755)))
	r.old, r.new = r.write(r.tree, old), r.write(base+"/new", new)
	text, err := exec.Command(testenv.Command("mkpatch"), r.tree, base+"/new").Output()
	r.must(err)
	r.must(os.WriteFile(r.patch, text, 0o644))
	return r
}

// wideRollout is long enough for a signal to land in each of its phases.
func wideRollout(t *testing.T) *rollout {
	t.Helper()
	old, new := fileSet{"swap": "a file\n"}, fileSet{"swap/now": "a directory\n"}
	for i := range 100 {
		path := fmt.Sprintf("d%d/f%d", i%10, i)
		old[path], new[path] = "old "+path+"\n", "new "+path+"\n"
		if i%10 == 0 {
			old["gone/"+path], new["made/"+path] = "gone "+path+"\n", "made "+path+"\n"
		}
	}
	return newRollout(t, old, new)
}

func (r *rollout) write(dir string, files fileSet) fileSet {
	for path, content := range files {
		r.must(os.MkdirAll(filepath.Dir(dir+"/"+path), 0o755))
		r.must(os.WriteFile(dir+"/"+path, []byte(content), 0o644))
	}
	return r.read(dir)
}

func (r *rollout) read(dir string) fileSet {
	files := fileSet{}
	r.must(fs.WalkDir(os.DirFS(dir), ".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			files[path+"/"] = ""
			return err
		}
		data, err := os.ReadFile(dir + "/" + path)
		files[path] = string(data)
		return err
	}))
	return files
}

func (r *rollout) expect(what string, want fileSet) {
	r.t.Helper()
	got := r.read(r.tree)
	if maps.Equal(got, want) {
		return
	}
	for path := range maps.Keys(got) {
		if content, ok := want[path]; !ok || content != got[path] {
			r.t.Errorf("%s: %s holds %.40q", what, path, got[path])
		}
	}
	r.t.Fatalf("%s: the tree has %d entries, and should have %d", what, len(got), len(want))
}

func (r *rollout) command(args ...string) *exec.Cmd {
	return exec.Command(testenv.Command("applypatch"), append([]string{"-d", r.tree}, args...)...)
}

// run checks the exit status, and returns stderr, which has to hold message.
func (r *rollout) run(cmd *exec.Cmd, status int, message string) string {
	r.t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	err := cmd.Run()
	if cmd.ProcessState.ExitCode() != status || !strings.Contains(stderr.String(), message) {
		r.t.Fatalf("%v: %v, want status %d and %q\n%s", cmd.Args, err, status, message, &stderr)
	}
	return stderr.String()
}

// state returns the letter of the journal's state, or "" if there is none.
func (r *rollout) state() string {
	journal, _ := os.ReadFile(r.tree + "/.applypatch-txn")
	_, rest, _ := strings.Cut(string(journal), "\nstate ")
	return rest[:min(len(rest), 1)]
}

// stopIn starts the patch and returns it stopped, with its journal in a state.
// It lets the process go on in short slices, and tries again if one was too long.
func (r *rollout) stopIn(state string) *exec.Cmd {
	r.t.Helper()
	for range 100 {
		cmd := r.command(r.patch)
		r.must(cmd.Start())
		for r.stop(cmd) {
			if r.state() == state {
				return cmd
			}
			r.must(cmd.Process.Signal(syscall.SIGCONT))
			time.Sleep(rand.N(time.Millisecond))
		}
		r.must(cmd.Wait())
		r.run(r.command("-R", r.patch), 0, "")
	}
	r.t.Fatalf("no run was caught in state %s", state)
	return nil
}

// stop reports false if the process has ended.
func (r *rollout) stop(cmd *exec.Cmd) bool {
	r.must(cmd.Process.Signal(syscall.SIGSTOP))
	var info unix.Siginfo
	for {
		err := unix.Waitid(unix.P_PID, cmd.Process.Pid, &info, unix.WSTOPPED|unix.WEXITED|unix.WNOWAIT, nil)
		if !errors.Is(err, unix.EINTR) {
			r.must(err)
			const stopped = 5 // CLD_STOPPED
			return info.Code == stopped
		}
	}
}

func (r *rollout) kill(cmd *exec.Cmd) {
	r.t.Helper()
	r.must(cmd.Process.Kill())
	_ = cmd.Wait()
	got := r.read(r.tree)
	for path, old := range r.old {
		if new, stays := r.new[path]; stays && got[path] != old && got[path] != new {
			r.t.Fatalf("after the kill, %s holds %q", path, got[path])
		}
	}
}

func TestKillInEachPhase(t *testing.T) {
	r := wideRollout(t)
	for _, state := range []string{"O", "M", "N"} {
		r.kill(r.stopIn(state))
		left := r.read(r.tree)
		r.run(r.command("--check", r.patch), 2, "unfinished run")
		r.expect("after --check", left)

		said := r.run(r.command("--recover"), 0, "interrupted run")
		if undone := strings.Contains(said, "undone"); state == "N" && undone || state == "O" && !undone {
			t.Fatalf("in state %s: %s", state, said)
		} else if undone {
			r.expect("undone from "+state, r.old)
		} else {
			r.expect("finished from "+state, r.new)
			r.run(r.command("-R", r.patch), 0, "")
		}
	}
}

func TestKillsAtRandomMoments(t *testing.T) {
	r := wideRollout(t)
	for _, state := range []string{"O", "O", "M", "M", "M", "N"} {
		cmd := r.stopIn(state)
		r.must(cmd.Process.Signal(syscall.SIGCONT))
		time.Sleep(rand.N(3 * time.Millisecond))
		r.kill(cmd)

		// The recovery is killed too.
		cmd = r.command(r.patch)
		r.must(cmd.Start())
		time.Sleep(rand.N(20 * time.Millisecond))
		r.kill(cmd)

		r.run(r.command(r.patch), 0, "")
		r.expect("after the next run", r.new)
		r.run(r.command("-R", r.patch), 0, "")
	}
}

func TestSignalsRollBack(t *testing.T) {
	r := wideRollout(t)
	for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if signal.Ignored(sig) {
			continue // as under nohup, which the command would inherit
		}
		for _, state := range []string{"O", "M"} {
			// A run may reach its point of no return before it sees the signal.
			for tries := 1; !r.interrupt(state, sig); tries++ {
				if tries == 20 {
					t.Fatalf("%v never stopped a run in state %s", sig, state)
				}
			}
		}
	}
}

func (r *rollout) interrupt(state string, sig syscall.Signal) (rolledBack bool) {
	cmd := r.stopIn(state)
	r.must(errors.Join(cmd.Process.Signal(sig), cmd.Process.Signal(syscall.SIGCONT)))
	switch err := cmd.Wait(); cmd.ProcessState.ExitCode() {
	case 0:
		r.expect("after success", r.new)
		r.run(r.command("-R", r.patch), 0, "")
		return false
	case 2:
		r.expect("after "+sig.String(), r.old)
	default:
		r.t.Fatalf("after %v: %v", sig, err)
	}
	return true
}

func TestClosedOutputDoesNotStopACommit(t *testing.T) {
	r := wideRollout(t)
	// With something to recover, there is something to say on stderr.
	r.kill(r.stopIn("O"))
	reader, writer, err := os.Pipe()
	r.must(errors.Join(err, reader.Close()))
	defer writer.Close()
	cmd := r.command(r.patch)
	cmd.Stdout, cmd.Stderr = writer, writer
	r.must(cmd.Run())
	r.expect("with a broken pipe", r.new)

	r.run(r.inShell(`exec "$@" >&- 2>&-`, "-R", r.patch), 0, "")
	r.expect("with closed descriptors", r.old)
}

// inShell returns a script that has the command as its arguments, and the tree as $0.
func (r *rollout) inShell(script string, args ...string) *exec.Cmd {
	return exec.Command("sh", append([]string{"-c", script, r.tree}, r.command(args...).Args...)...)
}

// Each run changes its own line of one file, so one that planned on a stale tree
// would fail or undo another.
func TestParallelRunsTakeTurns(t *testing.T) {
	const runs = 8
	var old, new string
	for i := range runs {
		old, new = old+fmt.Sprintf("old %d\n", i), new+fmt.Sprintf("new %d\n", i)
	}
	r := newRollout(t, fileSet{"f": old}, fileSet{"f": new})
	var cmds []*exec.Cmd
	for i := range 2 * runs {
		cmd := r.command()
		cmd.Stdin = strings.NewReader(fmt.Sprintf("--- f\n+++ f\n@@ -%d +%[1]d @@\n-old %d\n+new %[2]d\n", i/2+1, i/2))
		r.must(cmd.Start())
		cmds = append(cmds, cmd)
	}
	for _, cmd := range cmds {
		if err := cmd.Wait(); err != nil {
			t.Error(err)
		}
	}
	r.expect("after all runs", r.new)
}

func TestLockDiesWithItsProcess(t *testing.T) {
	r := wideRollout(t)
	holder, waiter := r.stopIn("M"), r.command(r.patch)
	defer func() { _ = holder.Process.Kill() }()
	stderr, err := waiter.StderrPipe()
	r.must(errors.Join(err, waiter.Start()))
	lines := bufio.NewReader(stderr)
	if line, _ := lines.ReadString('\n'); !strings.Contains(line, "waiting for another run") {
		t.Fatalf("the second run said %q", line)
	}
	r.must(holder.Process.Kill())
	_ = holder.Wait()
	if rest, _ := io.ReadAll(lines); !bytes.Contains(rest, []byte("interrupted run")) {
		t.Errorf("the second run went on to say %q", rest)
	}
	r.must(waiter.Wait())
	r.expect("after the second run", r.new)
}
