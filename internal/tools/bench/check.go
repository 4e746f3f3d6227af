package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// The checks use other programs, so that a fault in ours cannot hide itself.

// checkPatch makes sure that the patch takes old to new.
func (b *bench) checkPatch(old, new, patch string) error {
	info, err := os.Stat(old)
	if err != nil {
		return err
	}
	result := b.path("result")
	defer os.RemoveAll(result)
	if !info.IsDir() {
		return b.do(tool("patch", "-s", "-f", "-F0", "--binary", "-o", result, old, patch), tool("cmp", result, new))
	}
	if err := b.linkTree(old, result); err != nil {
		return err
	}
	if err := b.do(gitApply(patch).in(result)); err != nil {
		return err
	}
	return b.checkTree(result, new)
}

func gitApply(patch string) command { return tool("git", "apply", "--whitespace=nowarn", patch) }

// linkTree makes dir a fresh copy of tree. Hard links will do, since all the
// programs here replace a file and do not write into it.
func (b *bench) linkTree(tree, dir string) error {
	return b.do(tool("rm", "-rf", dir), tool("cp", "-al", tree, dir), tool("sync", "-f", dir))
}

// checkTree makes sure that two trees have the same names, content, links and
// executable files.
func (b *bench) checkTree(got, want string) error {
	diff := tool("diff", "-rq", "--no-dereference", got, want)
	diff.differs = true
	differences, err := b.output(diff)
	if err != nil {
		return err
	}
	if differences != "" {
		return fmt.Errorf("the result is wrong:\n%.2000s", differences)
	}
	var executables [2][]string
	for i, dir := range []string{got, want} {
		names, err := b.output(tool("find", ".", "-type", "f", "-perm", "-u+x").in(dir))
		if err != nil {
			return err
		}
		executables[i] = slices.Sorted(strings.Lines(names))
	}
	if !slices.Equal(executables[0], executables[1]) {
		return fmt.Errorf("the result is wrong: other files are executable than in %s", want)
	}
	return nil
}

// changedLines counts the lines that a unified diff adds and removes.
func changedLines(patch string) (int, error) {
	f, err := os.Open(patch)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	return countChanges(f)
}

func countChanges(patch io.Reader) (changed int, err error) {
	r := bufio.NewReader(patch)
	left := 0 // lines of the hunk still to come, on both sides together
	for {
		line, more, err := r.ReadLine()
		switch {
		case left <= 0 && bytes.HasPrefix(line, []byte("@@ -")):
			left = hunkLength(string(line))
		case left <= 0, len(line) == 0:
		case line[0] == '+', line[0] == '-':
			changed++
			left--
		case line[0] == ' ':
			left -= 2
		}
		for more && err == nil {
			_, more, err = r.ReadLine()
		}
		if errors.Is(err, io.EOF) {
			return changed, nil
		}
		if err != nil {
			return 0, err
		}
	}
}

// hunkLength adds up the two counts of a hunk's header.
func hunkLength(header string) (sum int) {
	for _, side := range strings.Fields(header)[1:3] {
		start, count := 0, 1
		_, _ = fmt.Sscanf(side, "%d,%d", &start, &count) // A count of 1 is left out.
		sum += count
	}
	return sum
}
