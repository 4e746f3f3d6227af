package txn

import (
	"fmt"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// warnings groups paths by the text of their warning, since thousands of files may
// have the same one.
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

// about returns a function that adds warnings for one path.
func (w *warnings) about(path string) func(text string) {
	return func(text string) { w.add(path, text) }
}

// dropWarning takes the place of such a function where warnings are not reported.
func dropWarning(string) {}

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
