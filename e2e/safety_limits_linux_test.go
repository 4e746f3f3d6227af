package e2e

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// bulkyRollout makes small files before and after a large one.
func bulkyRollout(t *testing.T) *rollout {
	t.Helper()
	return newRollout(t,
		fileSet{"a": "old\n", "gone": "gone\n", "m/f": "old\n", "z": "old\n"},
		fileSet{"a": "new\n", "m/f": "new\n", "m/made/large": strings.Repeat("line\n", 40_000), "z": "new\n"})
}

func TestFileSizeLimitRollsBack(t *testing.T) {
	r := bulkyRollout(t)
	r.run(r.inShell(`ulimit -f 64 && exec "$@"`, r.patch), 2, "m/made/large: cannot write the new content: file too large")
	r.expect("over the limit", r.old)
	r.run(r.inShell(`ulimit -f 0 && exec "$@"`, r.patch), 2, "cannot write the journal: file too large")
	r.expect("with a limit of 0", r.old)
}

// mounted runs the patch in a mount namespace of its own, after setUp. It copies
// the result out, since the mounts end with the namespace.
func (r *rollout) mounted(setUp string, status int, message string, want fileSet) {
	r.t.Helper()
	private := &syscall.SysProcAttr{Unshareflags: syscall.CLONE_NEWNS}
	probe := r.inShell(`mount -t tmpfs none "$0"`)
	probe.SysProcAttr = private
	if err := probe.Run(); err != nil {
		r.t.Skipf("skipped: cannot mount here: %v", err)
	}
	const unavailable = 77
	cmd := r.inShell(`cp -a "$0" "$0.old" && { `+setUp+`; } || exit 77; "$@"; s=$?; cp -a "$0" "$0.result"; exit $s`, r.patch)
	cmd.SysProcAttr = private
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() == unavailable {
		r.t.Skipf("skipped: cannot mount that here: %s", out)
	}
	if cmd.ProcessState.ExitCode() != status || !strings.Contains(string(out), message) {
		r.t.Fatalf("%v, want status %d and %q\n%s", cmd.ProcessState, status, message, out)
	}
	r.tree += ".result"
	r.expect("in the namespace", want)
}

func TestFullDiskRollsBack(t *testing.T) {
	for _, limit := range []string{"size=128k", "nr_inodes=10"} {
		r := bulkyRollout(t)
		r.mounted(`mount -t tmpfs -o `+limit+` none "$0" && cp -a "$0.old/." "$0"`, 2, "no space left on device", r.old)
	}
}

func TestMountPointInTheTree(t *testing.T) {
	r := bulkyRollout(t)
	r.mounted(`mount -t tmpfs none "$0/m" && cp -a "$0.old/m/." "$0/m"`, 0, "", r.new)
}

func TestBindMountedFileIsRefused(t *testing.T) {
	r := bulkyRollout(t)
	r.mounted(`mount --bind "$0.old/z" "$0/z"`, 2, "bind-mounted file", r.old)
}

func TestReadOnlyMount(t *testing.T) {
	const readOnly = `mount --bind "$0" "$0" && mount -o remount,bind,ro "$0"`
	r := bulkyRollout(t)
	r.mounted(readOnly, 2, "read-only file system", r.old)

	r = bulkyRollout(t)
	r.run(r.command(r.patch), 0, "")
	r.mounted(readOnly, 0, "", r.new)
}

// A container's image is the lower layer of an overlay, whose directories cannot
// be renamed.
func TestOverlay(t *testing.T) {
	r := newRollout(t,
		fileSet{"edit": "old\n", "tofile/a/b": "1\n", "todir": "2\n", "gone/f": "3\n"},
		fileSet{"edit": "new\n", "tofile": "one\n", "todir/a/b": "two\n"})
	r.mounted(`mkdir "$0.up" "$0.work" && mount -t overlay -o "lowerdir=$0.old,upperdir=$0.up,workdir=$0.work" none "$0"`, 0, "", r.new)
}

const (
	deployer = 4321 // a user, and that user's own group
	team     = 4322 // another group of that user
	stranger = 4323
)

func (r *rollout) asDeployer(args ...string) *exec.Cmd {
	cmd := r.command(args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: deployer, Gid: deployer, Groups: []uint32{team}}}
	return cmd
}

func (r *rollout) give(path string, uid, gid int, mode fs.FileMode) {
	r.t.Helper()
	if os.Geteuid() != 0 {
		r.t.Skip("skipped: only root can act as another user")
	}
	r.must(errors.Join(os.Chown(r.tree+"/"+path, uid, gid), os.Chmod(r.tree+"/"+path, mode)))
}

func (r *rollout) expectAccess(path string, uid, gid uint32, mode fs.FileMode) {
	r.t.Helper()
	info, err := os.Lstat(r.tree + "/" + path)
	r.must(err)
	if st, ok := info.Sys().(*syscall.Stat_t); !ok || st.Uid != uid || st.Gid != gid || info.Mode() != mode {
		r.t.Errorf("%s is %d:%d %v, want %d:%d %v", path, st.Uid, st.Gid, info.Mode(), uid, gid, mode)
	}
}

func TestUserWhoCannotKeepTheOwner(t *testing.T) {
	old, new := fileSet{}, fileSet{}
	for _, path := range []string{"own", "shared", "foreign", "setuid"} {
		old[path], new[path] = "old "+path+"\n", "new "+path+"\n"
	}
	r := newRollout(t, old, new)
	r.give(".", deployer, deployer, 0o755)
	r.give("own", deployer, team, 0o440)
	r.give("shared", stranger, team, 0o660)
	r.give("foreign", deployer, stranger, 0o640)
	r.give("setuid", stranger, stranger, 0o755|fs.ModeSetuid|fs.ModeSetgid)
	r.run(r.asDeployer("--strict", r.patch), 1, "the owner could not be kept")
	r.expect("under --strict", r.old)
	said := r.run(r.asDeployer(r.patch), 0, "setuid and 1 more: the owner could not be kept")
	if !strings.Contains(said, "foreign and 1 more: the group could not be kept") {
		t.Errorf("no word of the group in %s", said)
	}
	r.expect("as another user", r.new)
	r.expectAccess("own", deployer, team, 0o440)
	r.expectAccess("shared", deployer, team, 0o660)
	r.expectAccess("foreign", deployer, deployer, 0o600)
	r.expectAccess("setuid", deployer, deployer, 0o755)
}

func TestDeniedDirectoryRollsBack(t *testing.T) {
	old := fileSet{"a": "old\n", "gone": "gone\n", "locked/f": "old\n"}
	for _, new := range []fileSet{
		{"a": "new\n", "made/f": "made\n", "locked/f": "new\n"}, // fails in staging
		{"a": "new\n", "made/f": "made\n"},                      // fails in the switch
	} {
		r := newRollout(t, old, new)
		r.give(".", deployer, deployer, 0o755)
		r.run(r.asDeployer(r.patch), 2, "permission denied")
		r.expect("denied", r.old)
		r.expectAccess("a", 0, 0, 0o644)
		r.expectAccess("gone", 0, 0, 0o644)
	}
}

func TestRootThatIsNotWritable(t *testing.T) {
	r := newRollout(t, fileSet{"conf/a": "old\n", "www/site/b": "old\n"}, fileSet{"conf/a": "new\n", "www/site/c": "made\n"})
	r.give("www/site", deployer, deployer, 0o755)
	r.run(r.asDeployer(r.patch), 2, "cannot create the journal: permission denied")
	r.expect("with no place for the journal", r.old)

	r.give("conf", deployer, deployer, 0o755)
	r.run(r.asDeployer(r.patch), 0, "")
	r.expect("with a writable subdirectory", r.new)
}

func TestMakerSkipsAndPatchCannotNameOurFiles(t *testing.T) {
	r := newRollout(t, fileSet{"f": "same\n"}, fileSet{"f": "same\n", ".applypatch-txn": "x\n", "d/.applypatch-txn-1-2.new": "x\n"})
	if text, err := os.ReadFile(r.patch); err != nil || len(text) > 0 {
		t.Errorf("%v; the patch is %q", err, text)
	}
	cmd := exec.Command(testenv.Command("applypatch"), "-d", r.tree)
	cmd.Stdin = strings.NewReader("--- /dev/null\n+++ b/.APPLYPATCH-TXN\n@@ -0,0 +1 @@\n+applypatch journal 1\n")
	r.run(cmd, 2, ".APPLYPATCH-TXN")
	r.expect("after the refusal", r.old)
}
