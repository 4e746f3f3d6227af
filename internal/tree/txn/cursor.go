package txn

import (
	"io/fs"
	"os"
	"slices"
	"strings"
)

// A cursor holds open the directories from the top down to the last one asked
// for. Paths come in order, so most of them cost no system call. Where open files
// are scarce it holds the top and the lowest few.
type cursor []*dir

// open returns a directory that is valid until the cursor's next use.
func (c *cursor) open(path string) (*dir, error) {
	for len(*c) > 1 && !within(path, c.last().path) {
		c.pop()
	}
	for c.last().path != path {
		name, _, _ := strings.Cut(strings.TrimPrefix(path[len(c.last().path):], "/"), "/")
		sub, err := c.last().child(name)
		if err != nil {
			return nil, err
		}
		if *c = append(*c, sub); len(*c) > 1+sub.depth {
			(*c)[1].close()
			*c = slices.Delete(*c, 1, 2)
		}
	}
	return c.last(), nil
}

// openRegular opens the regular file at path for reading, and leaves the cursor at
// its directory.
func (c *cursor) openRegular(path string) (*os.File, fs.FileInfo, error) {
	dir, name := split(path)
	d, err := c.open(dir)
	if err != nil {
		return nil, nil, err
	}
	return d.openRegular(name, os.O_RDONLY)
}

func (c *cursor) last() *dir { return (*c)[len(*c)-1] }

func (c *cursor) pop() {
	c.last().close()
	*c = (*c)[:len(*c)-1]
}

func (c *cursor) close() {
	for len(*c) > 1 {
		c.pop()
	}
}

// within reports whether path is dir, which is not the top, or lies below it.
func within(path, dir string) bool {
	rest, ok := strings.CutPrefix(path, dir)
	return ok && (rest == "" || rest[0] == '/')
}

// split returns the directory of path, "" for the top, and its last name.
func split(path string) (dir, name string) {
	i := strings.LastIndexByte(path, '/')
	return path[:max(i, 0)], path[i+1:]
}

func parent(path string) string {
	dir, _ := split(path)
	return dir
}
