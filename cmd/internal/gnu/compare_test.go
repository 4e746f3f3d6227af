//go:build unix

package gnu_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// A trial is one run of a patch program. It runs in the directory work of a
// scene, with the scene's file p on stdin.
type trial struct {
	scene string
	// line is the arguments, separated by spaces, after any NAME=VALUE for the
	// environment. An argument '' is empty, and $DIR is the top of the scene.
	line string
	// name is what the program is run as, if not patch.
	name string
	// unprivileged keeps root from running it, for whom no file is read-only.
	unprivileged bool
}

// An outcome is all that a user can see of a trial.
type outcome struct {
	code           int
	stdout, stderr string
	tree           map[string]string
}

func (o outcome) String() string {
	text := fmt.Sprintf("exit %d\n-- stdout\n%s-- stderr\n%s", o.code, o.stdout, o.stderr)
	for _, name := range slices.Sorted(maps.Keys(o.tree)) {
		text += "-- " + name + " " + o.tree[name] + "$\n"
	}
	return text
}

var (
	mergeReport = regexp.MustCompile(`(?m)(merged|MERGED|applied) at .*$`)
	digits      = regexp.MustCompile(`\d+`)
)

// comparable leaves out the line numbers in reports of --merge, which GNU patch
// gets wrong after the first change. TestMergeOfDriftedFiles covers ours.
func (o outcome) comparable() []byte {
	o.stdout = mergeReport.ReplaceAllStringFunc(o.stdout, func(s string) string { return digits.ReplaceAllString(s, "N") })
	return []byte(o.String())
}

// both runs a trial with GNU patch and with us, each on a copy of the scene.
func (tr trial) both(t *testing.T) (theirs, ours outcome) {
	t.Helper()
	theirs, ours = tr.run(t, installed(t)), tr.run(t, testenv.Command("applypatch"))
	// Before Debian's 2.7.6-7+deb12u1, GNU patch said this only of a file that exists.
	const ignoring = "Ignoring potentially dangerous file name /nowhere/f\n"
	if !strings.Contains(theirs.stdout, ignoring) {
		ours.stdout = strings.TrimPrefix(ours.stdout, ignoring)
	}
	return theirs, ours
}

// installed returns GNU patch. With our link first on PATH, a comparison would
// prove nothing.
func installed(t *testing.T) string {
	t.Helper()
	program := testenv.Peer(t, "patch")
	if version := installedVersion(); !strings.HasPrefix(version, "GNU patch 2.7.6\n") {
		if os.Getenv("CI") != "" {
			t.Fatalf("CI needs GNU patch 2.7.6, and %s says %q", program, version)
		}
		t.Skipf("skipped: %s is not GNU patch 2.7.6", program)
	}
	return program
}

var installedVersion = sync.OnceValue(func() string {
	out, _ := exec.Command("patch", "--version").Output() // Any other program has no such version.
	return string(out)
})

func (tr trial) run(t *testing.T, program string) outcome {
	t.Helper()
	dir := tr.scene + ".copy"
	copyScene(t, tr.scene, dir)
	defer os.RemoveAll(dir)
	cmd := &exec.Cmd{Path: program, Args: []string{cmp.Or(tr.name, "patch")}, Dir: filepath.Join(dir, "work"), Env: []string{"LC_ALL=C", "TZ=UTC"}}
	// Without a terminal GNU patch answers its own questions.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if tr.unprivileged && os.Geteuid() == 0 {
		const nobody = 65534
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: nobody, Gid: nobody}
		walk(t, dir, func(name string, _ fs.FileInfo, _ string) {
			check(t, os.Lchown(filepath.Join(dir, name), nobody, nobody))
		})
	}
	for word := range strings.FieldsSeq(tr.line) {
		word = strings.NewReplacer("''", "", "$DIR", dir).Replace(word)
		if len(cmd.Args) == 1 && strings.Contains(word, "=") && word[0] != '-' {
			cmd.Env = append(cmd.Env, word)
		} else {
			cmd.Args = append(cmd.Args, word)
		}
	}
	input, err := os.ReadFile(filepath.Join(dir, "p"))
	check(t, err)
	var stdout, stderr strings.Builder
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(input), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String(), snapshot(t, dir)}
}

func copyScene(t *testing.T, from, to string) {
	t.Helper()
	walk(t, from, func(name string, info fs.FileInfo, content string) {
		name = filepath.Join(to, name)
		switch {
		case info.IsDir():
			check(t, os.Mkdir(name, 0o777))
		case info.Mode().IsRegular():
			check(t, os.WriteFile(name, []byte(content), info.Mode()))
			check(t, os.Chtimes(name, time.Time{}, info.ModTime()))
		default:
			check(t, os.Symlink(content, name))
		}
	})
}

// snapshot describes all below dir. A time counts only if it was set on purpose.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	tree := map[string]string{}
	walk(t, dir, func(name string, info fs.FileInfo, content string) {
		tree[name] = info.Mode().String()
		if time.Since(info.ModTime()) > time.Hour {
			tree[name] += " " + info.ModTime().UTC().String()
		}
		tree[name] += "\n" + content
	})
	return tree
}

func walk(t *testing.T, dir string, visit func(name string, info fs.FileInfo, content string)) {
	t.Helper()
	check(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		check(t, err)
		content, _ := os.Readlink(path) // Most are no links.
		if info.Mode().IsRegular() {
			data, err := os.ReadFile(path)
			check(t, err)
			content = string(data)
		}
		name, err := filepath.Rel(dir, path)
		visit(name, info, content)
		return err
	}))
}

// agree reports an error unless the outcomes are the same.
func (tr trial) agree(t *testing.T, theirs, ours outcome) bool {
	t.Helper()
	d := diff.Diff("GNU patch", theirs.comparable(), "ours", ours.comparable())
	if d != nil {
		t.Errorf("patch %s\n%s", tr.line, d)
	}
	return d == nil
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// prelude starts every scene: in work, a file f of 20 lines; beside work, the
// file g with lines 5 and 15 changed, and the difference as p, c (context) and n
// (normal).
const prelude = `set -e; umask 022; mkdir work; cd work
seq 20 >f; sed 's/^5$/five/; s/^15$/fifteen/' f >../g
d() { diff --label a/f --label b/f "$@" || :; }
d -u f ../g >../p; d -c f ../g >../c; d f ../g >../n
p() { printf -- "$@" >../p; }
e() { sed "$1" "$2" >../t; cat ../t >"$2"; rm ../t; }
`

// scene makes a scene with a shell script that follows the prelude. In it, p
// writes the patch as printf does, and e edits a file with sed.
func scene(t *testing.T, script string) string {
	t.Helper()
	testenv.Peer(t, "diff")
	dir := filepath.Join(t.TempDir(), "scene")
	check(t, os.Mkdir(dir, 0o777))
	cmd := exec.Command(testenv.Peer(t, "sh"), "-c", prelude+script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return dir
}
