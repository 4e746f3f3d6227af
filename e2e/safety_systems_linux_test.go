package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// mixedRollout has enough files for the file system to be synced as a whole.
func mixedRollout(t *testing.T) *rollout {
	t.Helper()
	old, new := fileSet{"gone/f": "gone\n"}, fileSet{"made/f": "made\n"}
	for i := range 20 {
		old[fmt.Sprint("d/", i)], new[fmt.Sprint("d/", i)] = "old\n", "new\n"
	}
	return newRollout(t, old, new)
}

// traced runs the patch under strace, and returns those of the calls that it made.
// wrapper, if there is one, is a command that runs another.
func (r *rollout) traced(calls, inject string, wrapper ...string) string {
	r.t.Helper()
	log := r.patch + ".log"
	args := slices.Concat(wrapper, []string{testenv.Peer(r.t, "strace"), "-f", "-o", log, "-e", "trace=" + calls})
	if inject != "" {
		args = append(args, "-e", "inject="+calls+":error="+inject)
	}
	args = append(args, r.command(r.patch).Args...)
	r.run(exec.Command(args[0], args[1:]...), 0, "")
	r.expect(calls+" "+inject, r.new)
	made, err := os.ReadFile(log)
	r.must(err)
	return string(made)
}

func TestSandboxRefusesOptionalCalls(t *testing.T) {
	for _, calls := range []string{
		"renameat2", "renameat2,linkat,utimensat", "syncfs", "fstatfs", "flistxattr", "fremovexattr", "fchmod", "fchown",
	} {
		for _, errno := range []string{"ENOSYS", "EPERM", "EOPNOTSUPP"} {
			t.Run(calls+" "+errno, func(t *testing.T) {
				t.Parallel()
				r := mixedRollout(t)
				if calls == "fchown" {
					r.give("d/0", stranger, stranger, 0o644)
				}
				if !strings.Contains(r.traced(calls, errno), "INJECTED") {
					t.Skip("skipped: the call is not made here")
				}
			})
		}
	}
}

func TestOldLinuxSyncsEachFile(t *testing.T) {
	// Under this personality, Linux says that it is 2.6.
	made := mixedRollout(t).traced("syncfs,fsync", "", testenv.Peer(t, "setarch"), "--uname-2.6")
	if strings.Contains(made, "syncfs(") || strings.Count(made, "fsync(") < 21 {
		t.Errorf("the calls were:\n%s", made)
	}
}

func TestFewOpenFiles(t *testing.T) {
	old, new := fileSet{}, fileSet{}
	for i := range 100 {
		for _, path := range []string{fmt.Sprintf("wide%d/f", i), strings.Repeat("deep/", i/2) + "f"} {
			old[path], new[path] = "old\n", "new\n"
		}
		new["made/"+strings.Repeat("deep/", i/2)+"f"] = "made\n"
	}
	r := newRollout(t, old, new)
	r.run(r.inShell(`ulimit -n 64 && GOMAXPROCS=64 exec "$@"`, r.patch), 0, "")
	r.expect("with 64 open files", r.new)
}

// lease takes a lease on a file, as Samba does, and gives it up when it is asked to.
// The result waits for that.
func (r *rollout) lease(path string) (wait func()) {
	r.t.Helper()
	f, err := os.OpenFile(r.tree+"/"+path, os.O_RDWR, 0)
	r.must(err)
	r.t.Cleanup(func() { _ = f.Close() })
	if _, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_WRLCK); err != nil {
		r.t.Skipf("skipped: no lease can be taken here: %v", err)
	}
	asked := make(chan struct{})
	go func() {
		defer close(asked)
		for r.t.Context().Err() == nil {
			time.Sleep(100 * time.Millisecond)
			if kind, _ := unix.FcntlInt(f.Fd(), unix.F_GETLEASE, 0); kind != unix.F_WRLCK {
				_ = f.Close()
				return
			}
		}
	}()
	return func() { <-asked }
}

func TestLeasedFileIsWaitedFor(t *testing.T) {
	r := newRollout(t, fileSet{"f": "old\n"}, fileSet{"f": "new\n"})
	wait := r.lease("f")
	if text, err := exec.Command(testenv.Command("mkpatch"), r.tree, r.tree+"/../new").Output(); !strings.Contains(string(text), "\n-old\n") {
		t.Fatalf("mkpatch: %v\n%s", err, text)
	}
	wait()
	wait = r.lease("f")
	r.run(r.command(r.patch), 0, "")
	wait()
	r.expect("after the lease", r.new)
}

func (r *rollout) acl(path string) string {
	r.t.Helper()
	text, err := exec.Command(testenv.Peer(r.t, "getfacl"), "-cnp", path).Output()
	r.must(err)
	return strings.Join(strings.Fields(string(text)), " ")
}

func TestGroupNeverGainsTheMaskOfAnACL(t *testing.T) {
	const shared, private = "user::rw- user:4323:rw- group::--- mask::rw- other::---", "user::rw- group::--- other::---"
	r := newRollout(t, fileSet{"f": "old\n"}, fileSet{"f": "new\n"})
	file, out, fresh := r.tree+"/f", r.patch+".out", r.patch+".fresh"
	r.must(errors.Join(os.Chmod(file, 0o600), os.WriteFile(out, nil, 0o600)))
	if said, err := exec.Command(testenv.Peer(t, "setfacl"), "-m", "u:4323:rw", file, out).CombinedOutput(); err != nil {
		t.Skipf("skipped: %s", said)
	}
	r.run(r.command("-o", out, r.patch), 0, "")
	r.run(r.command("-o", fresh, r.patch), 0, "")
	if kept, made := r.acl(out), r.acl(fresh); kept != shared || made != private {
		t.Errorf("-o leaves %q on an old file, and %q on a new one", kept, made)
	}

	// A user namespace does not know the user whom the ACL names.
	if err := exec.Command("unshare", "-Ur", "true").Run(); err != nil {
		t.Skipf("skipped: no user namespace: %v", err)
	}
	r.run(r.inShell(`exec unshare -Ur "$@"`, r.patch), 0, "could not be kept")
	if got := r.acl(file); got != private {
		t.Errorf("without its ACL, the file has %q", got)
	}
}

func TestOutputThroughALinkToADescriptor(t *testing.T) {
	for _, target := range []string{"/dev/stdout", "/dev/fd/3", "/proc/self/fd/1", "/dev/../dev/stderr"} {
		r := newRollout(t, fileSet{"f": "old\n"}, fileSet{"f": "new\n"})
		r.must(errors.Join(os.Symlink(target, r.tree+".link"), os.Symlink("tree.link", r.tree+".out")))
		r.run(r.inShell(`{ echo first; "$@" 2>&1 3>&1; echo last; } >>"$0.log"`, "-q", "-o", r.tree+".out", r.patch), 0, "")
		if log, err := os.ReadFile(r.tree + ".log"); string(log) != "first\nnew\nlast\n" {
			t.Errorf("%s: the log holds %q, %v", target, log, err)
		}
	}
}

func TestCheckWarnsOfADirectoryThatIsNotWritable(t *testing.T) {
	r := newRollout(t, fileSet{"a/f": "old\n", "b/c/f": "old\n", "idle/f": "same\n"}, fileSet{"a/f": "new\n", "b/c/f": "old\n", "b/c/made/f": "made\n", "idle/f": "same\n"})
	r.give("a", deployer, deployer, 0o755)
	r.run(r.asDeployer("--check", r.patch), 0, "./b/c: the directory is not writable (permission denied)")
	r.give("b/c", deployer, deployer, 0o755)
	if said := r.run(r.asDeployer("--check", r.patch), 0, ""); said != "" {
		t.Errorf("with all that it needs, it says %s", said)
	}
	r.run(r.asDeployer(r.patch), 0, "")

	// The journal needs a place too.
	r = newRollout(t, fileSet{"a/b/f": "old\n"}, fileSet{"a/b/f": "new\n"})
	r.give("a/b", deployer, deployer, 0o755)
	r.run(r.asDeployer("--check", r.patch), 0, "./: the directory is not writable")
	r.expect("after a check", r.old)
}
