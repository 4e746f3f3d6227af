package cli

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// run runs a peer in dir, and takes anything on its stderr as a failure.
func run(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, testenv.Peer(t, name), args...)
	cmd.Dir = dir
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir(), "LC_ALL=C.UTF-8", "TERM=vt100"}
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil || stderr.Len() > 0 {
		t.Fatalf("%s: %v\n%s%s", name, err, out, &stderr)
	}
	return string(out)
}

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o755); err != nil {
		t.Fatal(err)
	}
}

func TestManShowsTextAsWritten(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "demo.1"), parsed(t).Man())
	page := run(t, dir, "man", "--warnings=w", "./demo.1")
	for _, want := range []string{
		"demo - show a command",
		"where .git starts a line.",
		"A list:\n         first\n         second\n",
		"Where it's done\n-d, --directory DIR",
		"-F, --fuzz N",
		"--color[=WHEN]",
		`don't print [a]: "$HOME" or C:\new`,
		".starts with a dot",
		`demo -q 'a b' ~/c > "d"`,
	} {
		if !containsLines(page, want) {
			t.Errorf("the page lacks %q:\n%s", want, page)
		}
	}
}

// containsLines is strings.Contains but for indentation, in which formatters differ.
func containsLines(text, part string) bool {
	dedent := func(s string) string {
		lines := strings.Split(s, "\n")
		for i := range lines {
			lines[i] = strings.TrimSpace(lines[i])
		}
		return strings.Join(lines, "\n")
	}
	return strings.Contains(dedent(text), dedent(part))
}

// TestTab types a line and a tab into each real shell. The command that the
// line then runs writes down its arguments.
func TestTab(t *testing.T) {
	cases := []struct{ typed, want string }{
		{"--qu", "--quiet"},
		{"--sec", "--sec"},
		{"--generate z", "--generate|zsh"},
		{"--generate=z", "--generate=zsh"},
		{"--color=n", "--color=never"},
		{"--color n", "--color|new file"},
		{"-o n", "-o|new file"},
		{"--output=n", "--output=new file"},
		{"-d s", "-d|src"},
		{"-F n", "-F|n"},
		{"-q n", "-q|new file"},
	}
	c := parsed(t)
	for _, shell := range []struct{ name, script, start, load string }{
		{"bash", c.bash(), "bash --norc", "source ../_demo"},
		{"zsh", c.zsh(), "zsh -f", "fpath=(${PWD:h} $fpath); autoload compinit; compinit -u -D"},
		{"fish", c.fish(), "fish --no-config", "source ../_demo"},
	} {
		t.Run(shell.name, func(t *testing.T) {
			testenv.Peer(t, shell.name)
			dir := t.TempDir()
			write(t, filepath.Join(dir, "_demo"), shell.script)
			write(t, filepath.Join(dir, "demo"), "#!/bin/sh\nIFS='|'; echo \"$*\" >> ../log\n")
			for _, name := range []string{"new file", "src/x", "some file"} {
				write(t, filepath.Join(dir, "work", name), "")
			}
			lines := []string{shell.load}
			var want []string
			for _, c := range cases {
				lines, want = append(lines, "demo "+c.typed+"\t"), append(want, c.want)
			}
			screen := run(t, filepath.Join(dir, "work"), "zsh", append([]string{"-fc", typist, "zsh", shell.start}, lines...)...)
			log, _ := os.ReadFile(filepath.Join(dir, "log"))
			got := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(log), "/", "")), "\n")
			if !slices.Equal(got, want) {
				t.Errorf("got  %q\nwant %q\nscreen %q", got, want, screen)
			}
		})
	}
}

// typist starts the shell $1 on a pseudo-terminal and types the other arguments.
const typist = `
zmodload zsh/zpty
PATH=${PWD:h}:$PATH
zpty shell $1
shift
for line; do
	zpty -w shell $line
	zpty -w shell 'printf "%s-%s\n" line done'
	zpty -r shell screen '*line-done*' || exit
	print -r -- $screen
done
zpty -d shell
`
