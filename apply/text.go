package apply

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/patch"
)

// Text applies a patch of one file, in any format that package patch reads, to
// the text old. Hunks are placed as the default [Options] allow, so the lines
// around a change may have moved or changed a little. An empty patch changes
// nothing, and nor does one that old holds already. With an error, the result
// is old.
//
// A patch that does not fit gives a [MisfitError], which calls the file what the
// patch does. For options, warnings and a report, use [Bytes].
func Text(old, patch string) (string, error) {
	p, name, err := parseOneFile(patch)
	if err != nil {
		return old, err
	}
	result, _, err := Bytes(context.Background(), []byte(old), &Options{Target: cmp.Or(name, "text")}, p)
	if err != nil {
		return old, err
	}
	return string(result), nil
}

// parseOneFile returns a patch and the path of the one file that it changes. A
// series may change that file several times, and rename it on the way.
func parseOneFile(text string) (p *patch.Patch, name string, err error) {
	if p, err = patch.Parse(strings.NewReader(text), nil); err != nil {
		return nil, "", err
	}
	for i, f := range p.Files {
		if i > 0 && f.Path() != name && f.Reverse().Path() != name {
			return nil, "", errors.New(printable.String("the patch is for more than one file: " + name + " and " + f.Path()))
		}
		name = f.Path()
	}
	return p, name, nil
}
