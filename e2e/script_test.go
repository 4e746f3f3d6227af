// Package e2e tests the built commands.
package e2e

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mkpatch/mkpatch/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// TestScripts runs testdata/script/*.txtar. Scripts have these commands beside
// testscript's own:
//
//	peer NAME...          needs other programs, as testenv.Peer does
//	status N PROGRAM ...  runs a program that has to exit with N
//	unescape FILE...      expands Go escapes such as \r and \x00 in files
func TestScripts(t *testing.T) {
	testenv.WatchSource(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(testenv.Root(), "testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", testenv.Command("")+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
			env.Setenv("GIT_CEILING_DIRECTORIES", filepath.Dir(env.WorkDir))
			env.Setenv("LC_ALL", "C")
			env.Setenv("ROOT", testenv.Root())
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"peer":     peerCmd,
			"status":   statusCmd,
			"unescape": unescapeCmd,
		},
	})
}

type testKey struct{}

func peerCmd(ts *testscript.TestScript, _ bool, names []string) {
	t, ok := ts.Value(testKey{}).(testing.TB)
	if !ok {
		ts.Fatalf("the script has no test")
	}
	for _, name := range names {
		testenv.Peer(t, name)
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
