package e2e

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// TestWindows runs testdata/windows/*.txtar. Beside status and unescape, they have:
//
//	hold PATH        keeps a file or directory open, as most programs do
//	release          closes it again
//	holds DIR NAME…  checks that these are all that is below DIR
//	readonly FILE    checks that a file is read-only
//
// The condition [links] holds if this user can make symbolic links.
func TestWindows(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	_ = os.Symlink("target", link) // Wine reports success, and makes nothing.
	_, noLinks := os.Readlink(link)
	testscript.Run(t, testscript.Params{
		Condition: func(name string) (bool, error) { return name == "links" && noLinks == nil, nil },
		Dir:       filepath.Join(testenv.Root(), "testdata", "windows"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", testenv.Command(""))
			env.Values[heldKey{}] = new(*os.File)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": statusCmd, "unescape": unescapeCmd, "hold": holdCmd, "holds": holdsCmd,
			"release": func(ts *testscript.TestScript, _ bool, _ []string) { ts.Check((*heldBy(ts)).Close()) },
			"readonly": func(ts *testscript.TestScript, _ bool, args []string) {
				if info, err := os.Stat(ts.MkAbs(args[0])); err != nil || info.Mode()&0o200 != 0 {
					ts.Fatalf("%s is not read-only: %v", args[0], err)
				}
			},
		},
	})
}

type heldKey struct{}

func heldBy(ts *testscript.TestScript) **os.File {
	held, _ := ts.Value(heldKey{}).(**os.File)
	return held
}

func holdCmd(ts *testscript.TestScript, _ bool, args []string) {
	f, err := os.Open(ts.MkAbs(args[0]))
	ts.Check(err)
	ts.Defer(func() { _ = f.Close() })
	*heldBy(ts) = f
}

func holdsCmd(ts *testscript.TestScript, _ bool, args []string) {
	var names []string
	ts.Check(fs.WalkDir(os.DirFS(ts.MkAbs(args[0])), ".", func(name string, _ fs.DirEntry, err error) error {
		names = append(names, name)
		return err
	}))
	if got, want := strings.Join(names[1:], " "), strings.Join(args[1:], " "); got != want {
		ts.Fatalf("%s holds %q, want %q", args[0], got, want)
	}
}
