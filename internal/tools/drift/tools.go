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
	wrong   verdict = "wrong"  // another file than the truth, with exit 0
	twice   verdict = "twice"  // a second run changed the file again
	undone  verdict = "undone" // -R changed a file that never had the patch
)

// judge returns the verdict on the first run, followed by twice and undone if they hold.
func (t tool) judge(dir scratch, c *trial) ([]verdict, error) {
	if err := dir.write(map[string][]byte{"patch": c.patch, "base": c.base}); err != nil {
		return nil, err
	}
	once, exit, err := t.apply(dir, c.target)
	verdicts := []verdict{wrong}
	switch {
	case err != nil:
		return nil, err
	case exit != 0 && c.truth != nil:
		verdicts[0] = refused
	case exit != 0, c.truth != nil && bytes.Equal(once, c.truth), slices.Contains(c.also, string(once)):
		verdicts[0] = right
	}
	if exit == 0 {
		again, _, err := t.apply(dir, once)
		if err != nil {
			return nil, err
		} else if !bytes.Equal(once, again) {
			verdicts = append(verdicts, twice)
		}
	}
	back, _, err := t.apply(dir, c.target, "-R")
	if !c.made && !bytes.Equal(back, c.target) {
		verdicts = append(verdicts, undone)
	}
	return verdicts, err
}

// apply returns what a file has become.
func (t tool) apply(dir scratch, file []byte, flags ...string) (_ []byte, exit int, err error) {
	if err := dir.write(map[string][]byte{"file": file}); err != nil {
		return nil, 0, err
	}
	if _, exit, err = dir.run(slices.Concat(t.argv, flags)...); err == nil {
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
