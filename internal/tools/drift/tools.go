package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// A tool applies the file "patch" to the file "file".
type tool struct {
	name string
	argv []string
	ours bool
}

func newTools(bin string) ([]tool, error) {
	ours, err := filepath.Abs(filepath.Join(bin, "applypatch"))
	if *withBase {
		return []tool{{"applypatch --base", []string{ours, "--no-sync", "--base", "base", "--target", "file", "patch"}, true}}, err
	}
	return []tool{
		{"applypatch", []string{ours, "--no-sync", "patch"}, true},
		{"GNU patch -N", []string{"patch", "-p1", "-N", "--batch", "--no-backup-if-mismatch", "-r", "-", "-i", "patch"}, false},
		{"git apply", []string{"git", "apply", "patch"}, false},
	}, err
}

// A verdict is how a tool did on a trial.
type verdict string

const (
	right   verdict = "right"
	refused verdict = "refused"
	wrong   verdict = "wrong" // another file than the truth, with exit 0
	twice   verdict = "twice" // a second run changed the file again
)

// judge returns the verdict on the first run, followed by twice if that holds.
func (t tool) judge(dir scratch, c *trial) ([]verdict, error) {
	if err := dir.write(map[string][]byte{"file": c.target, "patch": c.patch, "base": c.base}); err != nil {
		return nil, err
	}
	once, exit, err := t.apply(dir)
	first := wrong
	switch {
	case err != nil:
		return nil, err
	case exit != 0 && c.truth == nil:
		return []verdict{right}, nil
	case exit != 0:
		return []verdict{refused}, nil
	case c.truth != nil && bytes.Equal(once, c.truth), slices.Contains(c.also, string(once)):
		first = right
	}
	again, _, err := t.apply(dir)
	if !bytes.Equal(once, again) {
		return []verdict{first, twice}, err
	}
	return []verdict{first}, err
}

func (t tool) apply(dir scratch) (file []byte, exit int, err error) {
	if _, exit, err = dir.run(t.argv...); err == nil {
		file, err = os.ReadFile(filepath.Join(string(dir), "file"))
	}
	return file, exit, err
}

// A scratch is a directory to work in.
type scratch string

func (s scratch) write(files map[string][]byte) error {
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(string(s), name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func (s scratch) run(argv ...string) (stdout []byte, exit int, err error) {
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir = string(s)
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CEILING_DIRECTORIES="+filepath.Dir(cmd.Dir))
	stdout, err = cmd.Output()
	if e, ok := errors.AsType[*exec.ExitError](err); ok {
		return stdout, e.ExitCode(), nil
	}
	return stdout, 0, err
}
