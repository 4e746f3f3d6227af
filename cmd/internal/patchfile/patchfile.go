// Package patchfile reads the patches that a command's operands name.
package patchfile

import (
	"errors"
	"fmt"
	"io"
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
	tune.ForPatches()
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		const heapPerByte = 4 // for the patch, its hunks and its plan
		tune.Expect(heapPerByte * info.Size())
		if p := readStowed(f, info.Size(), opts); p != nil {
			return p, nil
		}
	}
	if f != os.Stdin {
		defer f.Close()
	}
	p, err := patch.Parse(f, opts)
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

// readStowed reads the rest of a large file without keeping its hunks, if it can.
func readStowed(f *os.File, size int64, opts *patch.ParseOptions) *patch.Patch {
	at, err := f.Seek(0, io.SeekCurrent)
	if err != nil || size-at < 2*paged.Large {
		return nil
	}
	p := stow.Read(io.NewSectionReader(f, at, size-at), opts)
	if p != nil {
		tune.ForStowedPatches()
		_, _ = f.Seek(size, io.SeekStart) // as any other reading leaves standard input
	}
	return p
}

// LimitFlags defines the flags that bound what a patch may cost.
func LimitFlags(flags *cli.Flags, parse *patch.ParseOptions, opts *apply.Options) {
	flags.Func((*size)(&parse.MaxSize).Set, "max-size", "", "refuse a patch that takes more than `SIZE`, decompressed (default 1G)")
	flags.Func((*size)(&opts.MaxBinarySize).Set, "max-binary-size", "", "refuse to let binary files grow by more than `SIZE` in all (default 1G)")
}
