package txn

import (
	"fmt"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// warnings gathers paths by what is to be said of them, since what befalls one
// file tends to befall thousands.
type warnings struct {
	mu    sync.Mutex
	paths map[string][]string
}

func (w *warnings) add(path, text string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.paths == nil {
		w.paths = map[string][]string{}
	}
	w.paths[text] = append(w.paths[text], path)
}

func (w *warnings) list() []string {
	var lines []string
	for text, paths := range w.paths {
		first := printable.String(slices.Min(paths))
		if len(paths) > 1 {
			first += fmt.Sprintf(" and %d more", len(paths)-1)
		}
		lines = append(lines, first+": "+text)
	}
	slices.Sort(lines)
	return lines
}
