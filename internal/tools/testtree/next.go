package testtree

import (
	"maps"
	"slices"
	"testing/fstest"

	"pgregory.net/rapid"
)

// Next draws a later version of a tree: files stay, go, move, are edited or change
// their mode, and a few are new.
func Next(t *rapid.T, tree fstest.MapFS) fstest.MapFS {
	next := fstest.MapFS{}
	for _, name := range slices.Sorted(maps.Keys(tree)) {
		file := *tree[name]
		switch fate := rapid.IntRange(0, 6).Draw(t, "fate"); {
		case fate == 6:
			continue
		case fate == 5:
			name = drawName(t, false)
		case !file.Mode.IsRegular():
		case fate == 4:
			file.Mode ^= 0o111
		case fate >= 2:
			file.Data = Edit(t, file.Data)
		}
		add(next, name, &file)
	}
	for range rapid.IntRange(0, 2).Draw(t, "new files") {
		add(next, drawName(t, false), drawFile(t, false))
	}
	return next
}
