package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// IgnoringCase returns an empty directory that ignores the case of names, and keeps
// it. Where the temporary directory is not such, it mounts exFAT, in which files have
// mode 644 and directories 755.
func IgnoringCase(t testing.TB) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "case")
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, "..", "CASE")); err == nil {
		return dir
	}
	return mountImage(t, []string{"mkfs.exfat"}, "mount.exfat-fuse", "mount", "-t", "exfat-fuse", "-o", "loop,fmask=133,dmask=022")
}

// LosingCase returns an empty directory that ignores the case of names, and lists
// them all in lower case. It is NTFS, in which everything has mode 777.
func LosingCase(t testing.TB) string {
	t.Helper()
	return mountImage(t, []string{"mkntfs", "--force", "--quick"}, "lowntfs-3g", "lowntfs-3g", "-o", "ignore_case")
}

// mountImage formats the image of a disk, and mounts it until the test ends.
func mountImage(t testing.TB, format []string, driver string, mount ...string) string {
	t.Helper()
	base := t.TempDir()
	needMounts(t)
	Peer(t, format[0])
	Peer(t, driver)
	image, dir := filepath.Join(base, "image"), filepath.Join(base, "disk")
	for _, err := range []error{os.WriteFile(image, nil, 0o600), os.Truncate(image, 32<<20), os.Mkdir(dir, 0o755)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	mustRun(t, append(format, image)...)
	mustRun(t, append(mount, image, dir)...)
	t.Cleanup(func() { mustRun(t, "umount", "--lazy", dir) })
	return dir
}

func needMounts(t testing.TB) {
	t.Helper()
	if runtime.GOOS != "linux" || exec.Command("unshare", "--mount", "true").Run() != nil {
		t.Skip("skipped: only root on Linux can mount a disk")
	}
	for _, device := range []string{"/dev/fuse", "/dev/loop-control"} {
		if _, err := os.Stat(device); err != nil {
			t.Skipf("skipped: %v", err)
		}
	}
}

func mustRun(t testing.TB, args ...string) {
	t.Helper()
	if out, err := exec.Command(args[0], args[1:]...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
}
