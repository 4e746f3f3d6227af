package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// An input makes the OLD and NEW of a workload and returns their paths.
type input func(b *bench) (old, new string, err error)

// A shape writes a pair of files whose size grows with n. They are the same on
// every run.
type shape func(old, new io.Writer, n int)

func (s shape) sized(n int) input {
	return func(b *bench) (old, new string, err error) {
		return b.writePair(n, func(old, new io.Writer) error {
			s(old, new, n)
			return nil
		})
	}
}

func (b *bench) writePair(id int, write func(old, new io.Writer) error) (old, new string, err error) {
	old, new = b.path(fmt.Sprint("old-", id)), b.path(fmt.Sprint("new-", id))
	return old, new, writeFile(old, func(oldFile io.Writer) error {
		return writeFile(new, func(newFile io.Writer) error { return write(oldFile, newFile) })
	})
}

func writeFile(name string, write func(io.Writer) error) error {
	f, err := os.Create(name)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	// Syncing now keeps the disk quiet while the commands are timed.
	return errors.Join(write(w), w.Flush(), f.Sync(), f.Close())
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func trees(from, to release) input {
	return func(b *bench) (old, new string, err error) { return b.tree(from), b.tree(to), b.fetch(from, to) }
}

// joined is all the .c files of fs/ and net/ in one file for each release.
func joined(from, to release) input {
	return func(b *bench) (old, new string, err error) {
		if err := b.fetch(from, to); err != nil {
			return "", "", err
		}
		return b.writePair(0, func(old, new io.Writer) error {
			return errors.Join(join(old, b.tree(from), "fs"), join(old, b.tree(from), "net"),
				join(new, b.tree(to), "fs"), join(new, b.tree(to), "net"))
		})
	}
}

func join(w io.Writer, tree, dir string) error {
	return filepath.WalkDir(filepath.Join(tree, dir), func(path string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() || filepath.Ext(path) != ".c" {
			return err
		}
		data, err := os.ReadFile(path)
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	})
}

func shuffled(old, new io.Writer, n int) {
	for i, j := range seeded().Perm(n) {
		fmt.Fprintln(old, "line", i)
		fmt.Fprintln(new, "line", j)
	}
}

func sixteenValues(old, new io.Writer, n int) {
	r := seeded()
	for range n {
		fmt.Fprintln(old, "value", r.IntN(16))
		fmt.Fprintln(new, "value", r.IntN(16))
	}
}

// changedEvery has n changed lines, each the last of a run of that many.
func changedEvery(run int) shape {
	return func(old, new io.Writer, n int) {
		for i := 1; i <= n*run; i++ {
			fmt.Fprintln(old, "setting", i, "= off")
			if i%run == 0 {
				fmt.Fprintln(new, "setting", i, "= on")
			} else {
				fmt.Fprintln(new, "setting", i, "= off")
			}
		}
	}
}

// longLine is n bytes with one changed in the middle.
func longLine(old, new io.Writer, n int) {
	piece := strings.Repeat("0123456789", 100)
	both := io.MultiWriter(old, new)
	for i := range n / len(piece) {
		fmt.Fprint(both, piece)
		if i == n/len(piece)/2 {
			fmt.Fprint(new, "x")
		}
	}
	fmt.Fprintln(both)
}

// repetitiveJSON has n records and no line that is unique. One record in twenty
// is dropped, added or changed.
func repetitiveJSON(old, new io.Writer, n int) {
	r := seeded()
	record := func() string {
		return fmt.Sprintf("  {\n    \"active\": %t,\n    \"level\": %d,\n    \"tags\": []\n  },\n", r.IntN(2) == 0, r.IntN(5))
	}
	for range n {
		text := record()
		fmt.Fprint(old, text)
		switch r.IntN(60) {
		case 0:
		case 1:
			fmt.Fprint(new, text, record())
		case 2:
			fmt.Fprint(new, record())
		default:
			fmt.Fprint(new, text)
		}
	}
}

// truncated has n lines, of which NEW keeps half and a bit.
func truncated(old, new io.Writer, n int) {
	for i := range n {
		fmt.Fprintln(old, "entry", i, "of the log")
		if i < n/2 {
			fmt.Fprintln(new, "entry", i, "of the log")
		}
	}
	fmt.Fprint(new, "ent")
}

// movedFiles is n files with a common header, all edited and under new names in
// another order.
func movedFiles(n int) input {
	return func(b *bench) (old, new string, err error) {
		old, new = b.path(fmt.Sprint("old-tree-", n)), b.path(fmt.Sprint("new-tree-", n))
		if err := errors.Join(os.Mkdir(old, 0o777), os.Mkdir(new, 0o777)); err != nil {
			return "", "", err
		}
		for i, j := range seeded().Perm(n) {
			var text []byte
			for line := range 20 {
				text = fmt.Appendln(text, "// line", line, "of the licence")
			}
			for line := range 40 {
				text = fmt.Appendln(text, "item", line, "of file", i)
			}
			err := errors.Join(os.WriteFile(filepath.Join(old, fmt.Sprint("was-", i)), text, 0o666),
				os.WriteFile(filepath.Join(new, fmt.Sprint("is-", j)), append(text, "edited\n"...), 0o666))
			if err != nil {
				return "", "", err
			}
		}
		return old, new, b.do(tool("sync", "-f", new))
	}
}
