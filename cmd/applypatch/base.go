package main

import (
	"fmt"
	"os"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/outcome"
	"github.com/mkpatch/mkpatch/patch"
)

// openBase puts --base into the options.
func (c *config) openBase() error {
	if c.base == "" {
		return nil
	}
	info, err := os.Stat(c.base)
	switch {
	case err != nil:
	case info.IsDir():
		c.opts.Base = patch.DirFS(c.base)
	case c.opts.Target == "":
		return cli.UsageError("--base is not a directory; a file is the base for --target")
	default:
		c.opts.BaseContent, err = os.ReadFile(c.base)
	}
	if err != nil {
		return fmt.Errorf("the base: %w", err)
	}
	return nil
}

// adviseMerge says what to do about a hunk that does not fit, where --reject is no way out.
func (c *config) adviseMerge() {
	switch {
	case !c.refresh:
		outcome.Detail("use --merge to write conflict markers")
	case c.base == "":
		outcome.Detail("with the release that the patches were made for as --base, they may merge")
	default:
		outcome.Detail("apply that patch with --merge, resolve its conflicts, and make it anew")
	}
}
