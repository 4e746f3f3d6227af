// Package testtree draws awkward pairs of files and trees for property tests,
// and moves trees to and from the disk.
package testtree

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"pgregory.net/rapid"
)

// Few lines, so that they repeat, and many that look like part of a patch.
var lines = rapid.SampledFrom([]string{
	"a\n", "a\n", "a\n", "b\n", "b\n", "c\n", "\n", "}\n", "func f() {\n", "\tindented \n", "dos\r\n", "caf\xe9\n",
	"-- a/x\n", "++ b/x\n", "@@ -1 +1 @@\n", "diff --git a/x b/x\n", "\\ No newline at end of file\n", "- \n", "--\n",
	"\x1b[31mred\x1b[m\n", "\ufeffmark\n", "x=3D=\n", "From me\n",
})

var components = rapid.SampledFrom([]string{"a", "b", "c", "d.txt", "two words", "-n", "größe", "q\"t", "tab\there", `back\slash`})

// Content draws a text, which may lack its final newline, or binary data.
func Content(t *rapid.T, binary bool) []byte {
	data := []byte(strings.Join(rapid.SliceOfN(lines, 0, 40).Draw(t, "lines"), ""))
	switch kind := rapid.IntRange(0, 5).Draw(t, "kind"); {
	case kind == 4:
		return bytes.TrimSuffix(data, []byte("\n"))
	case kind == 5 && binary:
		return slices.Concat([]byte{0}, rapid.SliceOfN(rapid.Byte(), 60, 200).Draw(t, "bytes"), data)
	}
	return data
}

// Edit draws a version of data with some lines replaced.
func Edit(t *rapid.T, data []byte) []byte {
	parts := strings.SplitAfter(string(data), "\n")
	for range rapid.IntRange(1, 3).Draw(t, "edits") {
		from := rapid.IntRange(0, len(parts)).Draw(t, "from")
		to := min(from+rapid.IntRange(0, 2).Draw(t, "removed"), len(parts))
		parts = slices.Replace(parts, from, to, rapid.SliceOfN(lines, 0, 2).Draw(t, "added")...)
	}
	return []byte(strings.Join(parts, ""))
}

// Files draws an old and a new content, which are mostly related.
func Files(t *rapid.T, binary bool) (old, new []byte) {
	old = Content(t, binary)
	if rapid.IntRange(0, 3).Draw(t, "relation") == 3 {
		return old, Content(t, binary)
	}
	return old, Edit(t, old)
}

// Trees draws an old and a new tree. Plain trees keep to what GNU patch can do:
// text files only, and no name that is a file on one side and a directory on
// the other.
func Trees(t *rapid.T, plain bool) (old, new fstest.MapFS) {
	old, new = fstest.MapFS{}, fstest.MapFS{}
	for range rapid.IntRange(0, 8).Draw(t, "files") {
		name, file := drawName(t, plain), drawFile(t, plain)
		changed := *file
		add(old, name, file)
		switch rapid.IntRange(0, 7).Draw(t, "fate") {
		case 0, 1:
			if file.Mode.IsRegular() {
				changed.Data = Edit(t, file.Data)
			}
		case 2:
			continue
		case 3:
			name = drawName(t, plain)
		case 4:
			name, changed = drawName(t, plain), *drawFile(t, plain)
		case 5:
			changed = *drawFile(t, plain)
		case 6:
			if file.Mode.IsRegular() {
				name, changed.Data = drawName(t, plain), Edit(t, file.Data)
			}
		}
		add(new, name, &changed)
	}
	return old, new
}

func drawName(t *rapid.T, plain bool) string {
	name := strings.Join(rapid.SliceOfN(components, 1, 3).Draw(t, "name"), "/")
	if plain {
		name += ".f"
	}
	return name
}

func drawFile(t *rapid.T, plain bool) *fstest.MapFile {
	switch kind := rapid.IntRange(0, 4).Draw(t, "type"); {
	case kind == 4 && !plain:
		return &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(drawName(t, plain))}
	case kind == 3:
		return &fstest.MapFile{Mode: 0o755, Data: Content(t, !plain)}
	}
	return &fstest.MapFile{Mode: 0o644, Data: Content(t, !plain)}
}

// add adds a file unless another is in its way.
func add(tree fstest.MapFS, name string, file *fstest.MapFile) {
	for other := range tree {
		if strings.HasPrefix(other+"/", name+"/") || strings.HasPrefix(name, other+"/") {
			return
		}
	}
	tree[name] = file
}

// Write makes dir hold tree and nothing else.
func Write(dir string, tree fstest.MapFS) error {
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for name, file := range tree {
		path := filepath.Join(dir, name)
		err := os.MkdirAll(filepath.Dir(path), 0o755)
		if err == nil && file.Mode.IsRegular() {
			err = os.WriteFile(path, file.Data, file.Mode)
		} else if err == nil {
			err = os.Symlink(string(file.Data), path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Compare returns an error unless got has the files, links and executable bits
// of want.
func Compare(got, want fs.FS) error {
	var listings [2]map[string]string
	for i, tree := range []fs.FS{got, want} {
		listings[i] = map[string]string{}
		err := fs.WalkDir(tree, ".", func(name string, d fs.DirEntry, err error) error {
			if err == nil && !d.IsDir() {
				listings[i][name], err = describe(tree, name, d)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if !maps.Equal(listings[0], listings[1]) {
		return fmt.Errorf("the tree is\n%q\nand should be\n%q", listings[0], listings[1])
	}
	return nil
}

func describe(tree fs.FS, name string, d fs.DirEntry) (string, error) {
	if d.Type() == fs.ModeSymlink {
		target, err := fs.ReadLink(tree, name)
		return "link to " + target, err
	}
	info, err := d.Info()
	if err != nil {
		return "", err
	}
	data, err := fs.ReadFile(tree, name)
	return fmt.Sprintf("%v %s", info.Mode()&0o100, data), err
}
