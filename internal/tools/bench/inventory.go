package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/zeebo/xxh3"
)

// An inventory knows a tree well enough to check a copy of it, and to mend one,
// by looking at few files.
type inventory struct {
	top   string
	items map[string]item
}

// An item is what stands at a path. The zero value is nothing.
type item struct {
	mode fs.FileMode // the type, and the owner's bits
	sum  xxh3.Uint128
}

func takeInventory(top string) (inventory, error) {
	inv := inventory{top, map[string]item{}}
	err := fs.WalkDir(os.DirFS(top), ".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil {
			inv.items[path], err = readItem(filepath.Join(top, path))
		}
		return err
	})
	return inv, err
}

func readItem(path string) (item, error) {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return item{}, nil
	}
	if err != nil {
		return item{}, err
	}
	var data []byte
	if info.Mode().IsRegular() {
		data, err = os.ReadFile(path)
	} else if !info.IsDir() {
		var target string
		target, err = os.Readlink(path)
		data = []byte(target)
	}
	return item{info.Mode() & (fs.ModeType | 0o700), xxh3.Hash128(data)}, err
}

// differences returns the paths at which two trees differ, in order.
func (inv inventory) differences(other inventory) []string {
	var paths []string
	for _, items := range []map[string]item{inv.items, other.items} {
		for path := range items {
			if inv.items[path] != other.items[path] {
				paths = append(paths, path)
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// holds reports whether dir has at path what this tree has, be that nothing.
func (inv inventory) holds(dir, path string) bool {
	got, err := readItem(filepath.Join(dir, path))
	return err == nil && got == inv.items[path]
}

// checkNames makes sure that dir has the entries of this tree, and no others.
func (inv inventory) checkNames(dir string) error {
	found := 0
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		if _, ok := inv.items[path]; err == nil && !ok {
			return fmt.Errorf("%s is left over", path)
		}
		found++
		return err
	})
	if err == nil && found != len(inv.items) {
		return fmt.Errorf("%d entries are missing", len(inv.items)-found)
	}
	return err
}

// restore makes dir a copy of this tree, given the sorted paths where it is not.
func (inv inventory) restore(dir string, paths []string) error {
	for _, path := range paths {
		full := filepath.Join(dir, path)
		err := os.RemoveAll(full)
		if want, ok := inv.items[path]; err == nil && want.mode.IsDir() {
			err = os.Mkdir(full, 0o777)
		} else if err == nil && ok {
			err = os.Link(filepath.Join(inv.top, path), full)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
