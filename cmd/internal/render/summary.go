package render

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/mkpatch/mkpatch/patch"
)

// A Tally counts changed lines.
type Tally struct {
	Insertions int `json:"insertions"`
	Deletions  int `json:"deletions"`
}

// Count returns the tally of f.
func Count(f *patch.File) Tally {
	added, removed := f.Counts()
	return Tally{Insertions: added, Deletions: removed}
}

// Add adds other to t.
func (t *Tally) Add(other Tally) {
	t.Insertions += other.Insertions
	t.Deletions += other.Deletions
}

func (t Tally) lines() int { return t.Insertions + t.Deletions }

// Totals returns git's sentence on that many files with the tally t.
func Totals(files int, t Tally) string {
	s := Plural(files, "file") + " changed"
	if t.Insertions > 0 || t.Deletions == 0 {
		s += ", " + Plural(t.Insertions, "insertion") + "(+)"
	}
	if t.Deletions > 0 || t.Insertions == 0 {
		s += ", " + Plural(t.Deletions, "deletion") + "(-)"
	}
	return s
}

// Plural returns "1 noun" or "n nouns".
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Status returns a word for what happens to f.
func Status(f *patch.File) string {
	return [...]string{
		patch.Modify: "modified",
		patch.Create: "created",
		patch.Delete: "deleted",
		patch.Rename: "renamed",
		patch.Copy:   "copied",
	}[f.Op]
}

// Title returns the name of f without prefixes such as "a/" and "b/". If the
// sides have different names it shows both, as in "src/{old.c => new.c}".
func Title(f *patch.File) string {
	old, new := Paths(f)
	switch {
	case f.Op == patch.Create || old == "":
		return new
	case f.Op == patch.Delete || new == "" || old == new:
		return old
	}
	return bothNames(old, new)
}

// Paths drops the first component of f's names if it only tells the sides
// apart.
func Paths(f *patch.File) (old, new string) {
	oldTop, old, oldNested := strings.Cut(f.OldName, "/")
	newTop, new, newNested := strings.Cut(f.NewName, "/")
	usual := (f.OldName == "" || oldNested && oldTop == "a") && (f.NewName == "" || newNested && newTop == "b")
	moved := f.Op == patch.Rename || f.Op == patch.Copy
	if usual || oldNested && newNested && oldTop != newTop && old == new && !moved {
		return old, new
	}
	return f.OldName, f.NewName
}

// bothNames writes the components that old and new share at their ends once.
func bothNames(old, new string) string {
	shorter := min(len(old), len(new))
	head, tail := 0, 0
	for i := 0; i < shorter && old[i] == new[i]; i++ {
		if old[i] == '/' {
			head = i + 1
		}
	}
	// The head's last slash may also be the tail's first, as in "a/{ => b}/c".
	for i := 1; i <= shorter-max(head-1, 0) && old[len(old)-i] == new[len(new)-i]; i++ {
		if old[len(old)-i] == '/' {
			tail = i
		}
	}
	if head+tail == 0 {
		return old + " => " + new
	}
	middle := func(s string) string { return s[head:max(head, len(s)-tail)] }
	return old[:head] + "{" + middle(old) + " => " + middle(new) + "}" + old[len(old)-tail:]
}

// Sizes returns "12 -> 34 bytes", or "" if b does not tell both sizes.
func Sizes(b *patch.Binary) string {
	old, oldKnown := resultSize(b.Backward)
	new, newKnown := resultSize(b.Forward)
	if !oldKnown || !newKnown {
		return ""
	}
	return fmt.Sprintf("%d -> %d bytes", old, new)
}

func resultSize(p *patch.Payload) (size uint64, known bool) {
	if p == nil {
		return 0, false
	}
	if !p.Delta {
		return uint64(len(p.Data)), true
	}
	// A delta starts with the sizes of its source and its result.
	_, n := binary.Uvarint(p.Data)
	if n <= 0 {
		return 0, false
	}
	size, n = binary.Uvarint(p.Data[n:])
	return size, n > 0
}
