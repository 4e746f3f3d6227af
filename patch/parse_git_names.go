package patch

import (
	"iter"
	"strings"
)

// split finds the two names on the "diff --git" line. They may hold spaces, so
// it takes the reading that agrees with the other lines of the header.
func (h *gitHeader) split(old, new nameLine) (oldName, newName string, ok bool) {
	readings := 0
	for a, b := range namePairs(h.names, " ") {
		if old.name != "" && !sameName(a, old) || new.name != "" && !sameName(b, new) {
			continue
		}
		if h.from != "" {
			if fitsRename(a, b, h.from, h.to) {
				return a, b, true
			}
			continue
		}
		if a == b || belowPrefix(a) == belowPrefix(b) {
			return a, b, true
		}
		oldName, newName = a, b
		readings++
	}
	if !strings.HasSuffix(oldName, " ") {
		newName = strings.TrimRight(newName, " ") // added to the line, and no part of the name
	}
	return oldName, newName, readings == 1
}

// sameName allows for a name whose end was taken for a label or trimmed.
func sameName(name string, line nameLine) bool {
	rest, ok := strings.CutPrefix(name, line.name)
	rest = strings.Trim(rest, " ")
	return ok && (rest == "" || rest == line.label)
}

// fitsRename reports whether a and b are from and to under prefixes of equal
// depth.
func fitsRename(a, b, from, to string) bool {
	a, okA := strings.CutSuffix(a, from)
	b, okB := strings.CutSuffix(b, to)
	isPrefix := func(s string) bool { return s == "" || strings.HasSuffix(s, "/") }
	return okA && okB && isPrefix(a) && isPrefix(b) && strings.Count(a, "/") == strings.Count(b, "/")
}

// belowPrefix returns name without its first component, if it has several.
func belowPrefix(name string) string { return name[strings.IndexByte(name, '/')+1:] }

// namePairs yields the ways to read text as two names with sep between them.
func namePairs(text, sep string) iter.Seq2[string, string] {
	const maxReadings = 512 // each costs a pass over the text
	return func(yield func(string, string) bool) {
		if a, rest, ok := cutQuotedName(text); ok {
			if b, ok := strings.CutPrefix(rest, sep); ok {
				yield(a, unquotedName(b))
			}
			return
		}
		for at, n := 0, 0; n < maxReadings; n++ {
			i := strings.Index(text[at:], sep)
			if i < 0 {
				return
			}
			a, b := text[:at+i], unquotedName(text[at+i+len(sep):])
			if a != "" && b != "" && !yield(a, b) {
				return
			}
			at += i + 1
		}
	}
}
