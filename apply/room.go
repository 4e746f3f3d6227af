package apply

import (
	"cmp"
	"fmt"

	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/patch"
)

// checkRoom fails if the process may not have the memory for a plan of the patches.
func checkRoom(patches []*patch.Patch) error {
	const perFile, perHunk = 3 << 10, 150
	need := int64(0)
	for _, p := range patches {
		for _, f := range p.Files {
			hunks := f.Hunks
			if d := stow.Of(f); d != nil {
				hunks = d.Outline
			}
			need += perFile + perHunk*int64(len(hunks))
		}
		if err := memory.Check(need); err != nil {
			return fmt.Errorf("planning %s: %w", cmp.Or(p.Name, "the patch"), err)
		}
	}
	return nil
}
