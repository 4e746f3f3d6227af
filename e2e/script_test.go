// Package e2e tests the built commands.
package e2e

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// TestScripts runs testdata/script/*.txtar with the built commands on PATH.
func TestScripts(t *testing.T) {
	runScripts(t, "script", testenv.Command("")+string(os.PathListSeparator)+os.Getenv("PATH"))
}

// runScripts runs the scripts in a directory of testdata. They have these
// commands beside testscript's own:
//
//	listing PAGE NAME     saves a code block of the docs, as testenv.Listing finds it
//	peer NAME...          needs other programs, as testenv.Peer does
//	status N PROGRAM ...  runs a program that has to exit with N
//	unescape FILE...      expands Go escapes such as \r and \x00 in files
func runScripts(t *testing.T, dir, path string) {
	testenv.WatchSource(t)
	vars := append(goEnv(t), "PATH="+path, "ROOT="+testenv.Root(), "LC_ALL=C", "GIT_CONFIG_GLOBAL="+os.DevNull)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(testenv.Root(), "testdata", dir),
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, vars...)
			env.Setenv("GIT_CEILING_DIRECTORIES", filepath.Dir(env.WorkDir))
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"listing":  listingCmd,
			"peer":     peerCmd,
			"status":   statusCmd,
			"unescape": unescapeCmd,
		},
	})
}

// goEnv returns the variables with which the go command in a script shares our
// caches and stays off the network.
func goEnv(t *testing.T) []string {
	vars := []string{"GOPROXY=off"}
	names := []string{"GOARCH", "GOCACHE", "GOMODCACHE", "GOFLAGS", "CGO_ENABLED"}
	for i, value := range strings.Split(goCommand(t, append([]string{"env"}, names...)...), "\n")[:len(names)] {
		vars = append(vars, names[i]+"="+value)
	}
	return vars
}

// goCommand runs the go command at the top of the module and returns its output.
func goCommand(t *testing.T, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = testenv.Root(), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}

type testKey struct{}

// scriptTest returns the test that runs a script.
func scriptTest(ts *testscript.TestScript) testing.TB {
	t, ok := ts.Value(testKey{}).(testing.TB)
	if !ok {
		ts.Fatalf("the script has no test")
	}
	return t
}

func listingCmd(ts *testscript.TestScript, _ bool, args []string) {
	page, name := args[0], args[1]
	ts.Check(os.WriteFile(ts.MkAbs(name), []byte(testenv.Listing(scriptTest(ts), page, name)), 0o666))
}

func peerCmd(ts *testscript.TestScript, _ bool, names []string) {
	for _, name := range names {
		testenv.Peer(scriptTest(ts), name)
	}
}

func statusCmd(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}

func unescapeCmd(ts *testscript.TestScript, _ bool, names []string) {
	for _, name := range names {
		var out []byte
		for s := ts.ReadFile(name); s != ""; {
			if s[0] != '\\' {
				out, s = append(out, s[0]), s[1:]
				continue
			}
			r, wide, rest, err := strconv.UnquoteChar(s, 0)
			ts.Check(err)
			if s = rest; wide {
				out = append(out, string(r)...)
			} else {
				out = append(out, byte(r))
			}
		}
		ts.Check(os.WriteFile(ts.MkAbs(name), out, 0o666))
	}
}
