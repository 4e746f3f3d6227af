package patchfile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/patch"
)

// An Entry is one patch file of a run.
type Entry struct {
	Name string // its path, or "-"
	// Listed says that a series file names it. Its line there may give the rest.
	Listed  bool
	Strip   *int
	Reverse bool
}

// List returns the patch files that an operand stands for. Those of a directory are
// the ones in its quilt series file, or else its *.patch and *.diff in name order.
func List(operand string) ([]Entry, error) {
	if !IsDir(operand) {
		return []Entry{{Name: operand}}, nil
	}
	// Not filepath.Join, which would cancel ".." against a linked directory.
	dir := strings.TrimSuffix(strings.TrimRight(operand, "/"), string(filepath.Separator)) + string(filepath.Separator)
	if _, err := os.Lstat(dir + "series"); !errors.Is(err, fs.ErrNotExist) {
		return readSeries(dir)
	}
	files, err := os.ReadDir(operand)
	var entries []Entry
	for _, f := range files {
		if isPatchName(f.Name()) && !f.IsDir() {
			entries = append(entries, Entry{Name: dir + f.Name()})
		}
	}
	return entries, err
}

// isPatchName leaves out hidden files, and the mail that git format-patch writes to
// introduce a series.
func isPatchName(name string) bool {
	ext := filepath.Ext(name)
	return (ext == ".patch" || ext == ".diff") && name[0] != '.' && !strings.HasSuffix(name, "0000-cover-letter.patch")
}

// IsDir reports whether an operand is a directory.
func IsDir(operand string) bool {
	info, err := os.Stat(operand)
	return operand != "-" && err == nil && info.IsDir()
}

// readSeries reads lines such as "fix.patch -p0 # a comment".
func readSeries(dir string) ([]Entry, error) {
	raw, err := os.ReadFile(dir + "series")
	if err == nil {
		raw, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), raw) // as Windows saves it
	}
	if err != nil {
		return nil, err
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(raw))
	var entries []Entry
	for i, line := range strings.Split(text, "\n") {
		words := strings.Fields(line)
		if comment := slices.IndexFunc(words, func(w string) bool { return w[0] == '#' }); comment >= 0 {
			words = words[:comment]
		}
		if len(words) == 0 {
			continue
		}
		e := Entry{Name: dir + filepath.FromSlash(words[0]), Listed: true}
		for _, word := range words[1:] {
			if !e.setOption(word) {
				return nil, fmt.Errorf("%sseries: line %d: only -pN and -R may follow a name, and not %s", dir, i+1, printable.Quote(word))
			}
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func (e *Entry) setOption(word string) bool {
	if word == "-R" {
		e.Reverse = true
		return true
	}
	digits, isStrip := strings.CutPrefix(word, "-p")
	if digits == "ab" { // quilt's word for a/ and b/
		digits = "1"
	}
	n, err := strconv.Atoi(digits)
	e.Strip = &n
	return isStrip && err == nil && n >= 0
}

// Read returns the patch as it is to be applied, with its Name and Strip. given is
// the strip level of the command line, if any. Without any level, a patch of a
// series file has quilt's, 1, unless that leaves nothing of a name.
func (e Entry) Read(opts *patch.ParseOptions, given *int) (*patch.Patch, error) {
	p, err := Read(e.Name, opts)
	if err != nil {
		return nil, err
	}
	p.Name, p.Strip = shown(e.Name), e.Strip
	bare := func(f *patch.File) bool { return strip.Name(cmp.Or(f.NewName, f.OldName), 1) == "" }
	if e.Listed && e.Strip == nil && given == nil && !slices.ContainsFunc(p.Files, bare) {
		p.Strip = new(1)
	}
	if !e.Reverse {
		return p, nil
	}
	if p, err = stow.Whole(p); err != nil {
		return nil, err
	}
	return p.Reverse(), nil
}

// ReadAll reads the patches that the operands stand for. The warnings tell of empty
// ones, since a failed download looks the same.
func ReadAll(operands []string, opts *patch.ParseOptions, given *int) (patches []*patch.Patch, warnings []string, err error) {
	for _, operand := range operands {
		entries, err := List(operand)
		if err != nil {
			return nil, nil, err
		}
		if len(entries) == 0 {
			warnings = append(warnings, operand+": the list of patches is empty")
		}
		for _, e := range entries {
			p, err := e.Read(opts, given)
			if err != nil {
				return nil, nil, err
			}
			if len(p.Files) == 0 {
				warnings = append(warnings, p.Name+": the patch is empty")
			}
			patches = append(patches, p)
		}
	}
	return patches, warnings, nil
}

func shown(name string) string {
	if name == "-" {
		return "standard input"
	}
	return name
}
