package overlay

import (
	"iter"
	"path"
)

// Parents yields the directories above a name, the nearest first.
func Parents(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for dir := path.Dir(name); dir != "." && dir != "/" && yield(dir); {
			dir = path.Dir(dir)
		}
	}
}
