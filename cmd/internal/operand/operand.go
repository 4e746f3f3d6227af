// Package operand opens the OLD and NEW of a command line as diff does.
package operand

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/internal/tree/walk"
)

// Null is the name of a file that does not exist, on every system.
const Null = "/dev/null"

// An Operand is a directory or a file.
type Operand struct {
	// Name is as typed, with slashes. For a directory beside a file, it is the
	// path of the file of that name in the directory.
	Name string
	Info fs.FileInfo // nil for Null
	Tree fs.FS       // nil for a file
	Data []byte
	// large is open in place of Data in both files of a large pair, until [Load].
	large *os.File
}

// Open returns two trees or two files. A file may be "-" for standard input, a
// pipe, a device or Null.
func Open(oldName, newName string) (old, new *Operand, err error) {
	if old, err = find(oldName); err != nil {
		return nil, nil, err
	}
	if new, err = find(newName); err != nil {
		return nil, nil, err
	}
	switch {
	case old.Tree != nil && new.Tree != nil:
		return old, new, nil
	case old.Tree != nil:
		old, err = findIn(old, new)
	case new.Tree != nil:
		new, err = findIn(new, old)
	}
	if err == nil && !openLarge(old, new) {
		err = readBoth(old, new)
	}
	return old, new, err
}

func find(name string) (o *Operand, err error) {
	o = &Operand{Name: filepath.ToSlash(name)}
	if name == os.DevNull || runtime.GOOS == "windows" && strings.EqualFold(name, os.DevNull) {
		o.Name = Null
	}
	switch o.Name {
	case Null:
	case "-":
		o.Info, err = os.Stdin.Stat()
	default:
		if o.Info, err = os.Stat(name); err == nil && o.Info.IsDir() {
			o.Tree = walk.DirFS(name)
		}
	}
	return o, err
}

// findIn returns the file in dir that has the base name of file.
func findIn(dir, file *Operand) (*Operand, error) {
	if file.Name == "-" || file.Name == Null {
		return nil, cli.Usagef("cannot compare %q with the directory %s", file.Name, dir.Name)
	}
	o, err := find(strings.TrimRight(filepath.ToSlash(dir.Name), "/") + "/" + filepath.Base(file.Name))
	if err == nil && o.Tree != nil {
		err = fmt.Errorf("%s is a directory, and %s is not", o.Name, file.Name)
	}
	return o, err
}

// readBoth reads side by side, since one program may be feeding two pipes.
func readBoth(old, new *Operand) error {
	if old.Name == new.Name || old.Info != nil && new.Info != nil && isOneStream(old.Info, new.Info) {
		err := old.read()
		new.Data = old.Data
		return err
	}
	if old.isQuick() && new.isQuick() {
		return cmp.Or(old.read(), new.read())
	}
	tune.ForFiles(old.size() + new.size())
	var oldErr error
	var wg sync.WaitGroup
	wg.Go(func() { oldErr = old.read() })
	newErr := new.read()
	wg.Wait()
	return cmp.Or(oldErr, newErr)
}

// isQuick reports whether reading o takes less time than waking a thread.
func (o *Operand) isQuick() bool {
	return o.Info == nil || o.Info.Mode().IsRegular() && o.Info.Size() < 256<<10
}

// size is a guess: a pipe has none, and a file may grow.
func (o *Operand) size() int64 {
	if o.Info == nil {
		return 0
	}
	return o.Info.Size()
}

// isOneStream reports whether reading one would take bytes from the other.
func isOneStream(a, b fs.FileInfo) bool {
	return !a.Mode().IsRegular() && os.SameFile(a, b)
}

func (o *Operand) read() (err error) {
	var f fs.File = os.Stdin
	if o.Name == Null {
		return nil
	}
	if o.Name != "-" {
		if f, err = o.open(); err != nil {
			return err
		}
		defer f.Close()
	}
	o.Data, err = whole.File(f)
	return whole.Named(o.Name, err)
}

func (o *Operand) open() (fs.File, error) {
	if o.isQuick() {
		return walk.Open(o.Name)
	}
	return os.Open(o.Name)
}
