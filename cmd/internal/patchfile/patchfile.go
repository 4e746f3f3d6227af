// Package patchfile reads the patches that a command's operands name.
package patchfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/patch"
)

// Read parses the named file, or standard input for "-". Errors name the file.
// The hunks of a large patch may stay in the file, which package apply allows for.
// Any other use of them needs stow.Whole.
func Read(name string, opts *patch.ParseOptions) (*patch.Patch, error) {
	f, shown := os.Stdin, shown(name)
	if name != "-" {
		var err error
		if f, err = os.Open(name); err != nil {
			return nil, err
		}
	}
	info, _ := f.Stat() // Any trouble is left for the reading to find.
	p, err := parse(f, info, shown, opts)
	if errors.Is(err, patch.ErrTooLarge) {
		return nil, fmt.Errorf("%s: %w; --max-size raises it", shown, err)
	}
	if bad, ok := errors.AsType[*patch.SyntaxError](err); ok && bad.Recountable {
		return nil, fmt.Errorf("%s: %w; if it was edited by hand, use applypatch --recount", shown, err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", shown, err)
	}
	return p, nil
}

// parse reads the rest of f. before is what f.Stat gave beforehand, or nil. It closes f,
// unless that is standard input or the hunks stay in it.
func parse(f *os.File, before fs.FileInfo, name string, opts *patch.ParseOptions) (p *patch.Patch, err error) {
	tune.ForPatches()
	var at, size int64
	if before != nil && before.Mode().IsRegular() {
		const heapPerByte = 4 // for the patch, its hunks and its plan
		tune.Expect(heapPerByte * before.Size())
		if at, err = f.Seek(0, io.SeekCurrent); err == nil {
			size = before.Size() - at
		}
	}
	large := size >= 2*paged.Large
	if large {
		p = stow.Read(name, io.NewSectionReader(f, at, size), opts)
	}
	if p != nil {
		tune.ForStowedPatches()
		_, err = f.Seek(at+size, io.SeekStart) // as any other reading leaves standard input
	} else {
		if f != os.Stdin {
			defer f.Close()
		}
		p, err = patch.Parse(f, opts)
	}
	if !large {
		return p, err
	}
	// The file has been read more than once, and each time has to have seen the same.
	if now, failure := f.Stat(); failure != nil || now.Size() != before.Size() || !now.ModTime().Equal(before.ModTime()) {
		return nil, cmp.Or(failure, stow.ErrChanged)
	}
	return p, err
}

// LimitFlags defines the flags that bound what a patch may cost.
func LimitFlags(flags *cli.Flags, parse *patch.ParseOptions, opts *apply.Options) {
	flags.Func((*size)(&parse.MaxSize).Set, "max-size", "", "refuse a patch that takes more than `SIZE`, decompressed (default 1G)")
	flags.Func((*size)(&opts.MaxBinarySize).Set, "max-binary-size", "", "refuse to let binary files grow by more than `SIZE` in all (default 1G)")
}
