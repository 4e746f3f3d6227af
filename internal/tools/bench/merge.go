package main

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// mergeLarge merges two texts that each hold a stable release's changes to every
// other file, so that the result is known: it holds them all.
func (b *bench) mergeLarge() error {
	if err := b.fetch(oldLinux, stableLinux); err != nil {
		return err
	}
	base, ours, theirs, want := b.path("base"), b.path("ours"), b.path("theirs"), b.path("both")
	for name, updated := range map[string][2]bool{base: {}, ours: {true, false}, theirs: {false, true}, want: {true, true}} {
		defer os.Remove(name)
		if err := writeFile(name, func(w io.Writer) error { return b.joinUpdated(w, updated) }); err != nil {
			return err
		}
	}
	mkpatch := b.mkpatch(nil, base, theirs)
	if err := b.do(mkpatch); err != nil {
		return err
	}
	commands := []command{
		b.ours("applypatch", "-q", "--base", base, "--target", ours, "-o", "-", mkpatch.stdout),
		{label: "git merge-file -p", argv: []string{"git", "merge-file", "-p", ours, base, theirs}, peer: true},
		{label: "diff3 -m", argv: []string{"diff3", "-m", ours, base, theirs}, peer: true},
	}
	commands[0].label = "applypatch --base"
	for i, c := range commands {
		commands[i] = c.to(b.path(c.label))
		defer os.Remove(commands[i].stdout)
	}
	costs, err := b.race(b.runs, commands...)
	if err == nil {
		err = b.do(tool("cmp", commands[0].stdout, want))
	}
	if err != nil {
		return err
	}
	results := make([]result, len(commands))
	for i, c := range commands {
		results[i] = result{cost: costs[i], label: c.label}
	}
	rival := slices.MinFunc(results[1:], func(x, y result) int { return cmp.Compare(x.time, y.time) })
	results[0].print("merge: the `.c` files of fs/ and net/ joined; each side updates every other one", b.faster(results[0], rival, 1))
	for _, r := range results[1:] {
		r.print("")
	}
	return nil
}

// joinUpdated writes the old release's .c files of fs/ and net/. updated says
// whether the even ones and the odd ones are taken from the stable release.
func (b *bench) joinUpdated(w io.Writer, updated [2]bool) error {
	old, n := os.DirFS(b.tree(oldLinux)), 0
	visit := func(name string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() || filepath.Ext(name) != ".c" {
			return err
		}
		n++
		data, err := os.ReadFile(filepath.Join(b.tree(stableLinux), name))
		if !updated[n%2] || errors.Is(err, fs.ErrNotExist) {
			data, err = fs.ReadFile(old, name)
		}
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}
	return errors.Join(fs.WalkDir(old, "fs", visit), fs.WalkDir(old, "net", visit))
}
