// Package patchfile reads the patches that a command's operands name.
package patchfile

import (
	"errors"
	"fmt"
	"os"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/patch"
)

// Read parses the named file, or standard input for "-". Errors name the file.
func Read(name string, opts *patch.ParseOptions) (*patch.Patch, error) {
	f, shown := os.Stdin, shown(name)
	if name != "-" {
		var err error
		if f, err = os.Open(name); err != nil {
			return nil, err
		}
		defer f.Close()
	}
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		const heapPerByte = 4 // for the patch, its hunks and its plan
		tune.Expect(heapPerByte * info.Size())
	}
	tune.ForPatches()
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

// LimitFlags defines the flags that bound what a patch may cost.
func LimitFlags(flags *cli.Flags, parse *patch.ParseOptions, opts *apply.Options) {
	flags.Func((*size)(&parse.MaxSize).Set, "max-size", "", "refuse a patch that takes more than `SIZE`, decompressed (default 1G)")
	flags.Func((*size)(&opts.MaxBinarySize).Set, "max-binary-size", "", "refuse to let binary files grow by more than `SIZE` in all (default 1G)")
}
