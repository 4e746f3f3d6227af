package lookalike

import (
	"regexp"
	"slices"
	"strings"
)

// This file finds lists of stanzas in real files. It shares no code with the commands,
// since it is their judge.

var (
	word    = regexp.MustCompile(`[A-Za-z0-9_][A-Za-z0-9_-]*`)
	comment = regexp.MustCompile(`^\s*(# |#$|##|//|/\*|\*|;|<!--|--\s)`)
	closer  = regexp.MustCompile(`^\s*([]})]|</|end)`)
	nameKey = regexp.MustCompile(`(?i)name|\bid\b`)
)

// indent returns the width of the blanks that a line starts with, or -1 if it has nothing else.
func indent(line string) int {
	text := strings.TrimLeft(line, " \t")
	if strings.TrimSpace(text) == "" {
		return -1
	}
	return len(strings.ReplaceAll(line[:len(line)-len(text)], "\t", "        "))
}

func isSetting(line string) bool { return word.MatchString(line) && !comment.MatchString(line) }

// opens reports whether the next line with text is indented more than line i.
func opens(lines []string, i int) bool {
	next := slices.IndexFunc(lines[i+1:], func(line string) bool { return indent(line) >= 0 })
	return next >= 0 && indent(lines[i+1+next]) > indent(lines[i])
}

// stanzaEnd returns the end of the stanza that starts at line i, or i if none does. A stanza
// is an indented block or a paragraph, with the comments above it and the blank lines below.
func stanzaEnd(lines []string, i int) int {
	depth, end := indent(lines[i]), i
	skip := func(test func(line string) bool) {
		for end < len(lines) && test(lines[end]) {
			end++
		}
	}
	skip(func(line string) bool { return comment.MatchString(line) && indent(line) >= depth })
	first := end
	switch {
	case depth < 0 || end == len(lines) || indent(lines[end]) != depth || closer.MatchString(lines[end]):
		return i
	case opens(lines, end):
		end++
		skip(func(line string) bool { return indent(line) < 0 || indent(line) > depth })
		if end < len(lines) && indent(lines[end]) == depth && closer.MatchString(lines[end]) {
			end++
		}
	case depth == 0 && (i == 0 || indent(lines[i-1]) < 0):
		if skip(func(line string) bool { return indent(line) >= 0 }); end-first < 3 {
			return i
		}
	default:
		return i
	}
	skip(func(line string) bool { return indent(line) < 0 })
	return end
}

// lists returns the runs of three or more stanzas, each as the lines on which its stanzas
// start and the one after the last.
func lists(lines []string) (found [][]int) {
	const longest = 60 // lines of a stanza
	taken := map[int]bool{}
	for i := range lines {
		if taken[i] || i > 0 && comment.MatchString(lines[i-1]) {
			continue
		}
		edges := []int{i}
		for at := i; at < len(lines) && indent(lines[at]) == indent(lines[i]); {
			end := stanzaEnd(lines, at)
			if end == at || end-at > longest {
				break
			}
			taken[at], edges, at = true, append(edges, end), end
		}
		if len(edges) > 3 {
			found = append(found, edges)
		}
	}
	return found
}

// nameOf returns the row that names stanza n, and the word of it that no other stanza has
// in a line that starts alike. It prefers the first setting, and then one called a name.
func nameOf(stanzas [][]string, n int) (row int, name string) {
	own := stanzas[n]
	for _, row := range []int{slices.IndexFunc(own, isSetting), slices.IndexFunc(own, func(l string) bool { return isSetting(l) && nameKey.MatchString(l) })} {
		if row < 0 {
			continue
		}
		for _, at := range word.FindAllStringIndex(own[row], -1) {
			start := own[row][:min(at[1]+1, len(own[row]))]
			shared := false
			for k, other := range stanzas {
				shared = shared || k != n && slices.ContainsFunc(other, func(line string) bool { return strings.HasPrefix(line, start) })
			}
			if !shared {
				return row, own[row][at[0]:at[1]]
			}
		}
	}
	return -1, ""
}

// realFile returns lines as a file with one of its lists, if each stanza of that has a name
// of its own. After each row comes an empty one, for a line that is inserted.
func realFile(lines []string, edges []int) (f file, nameRows map[string]int, ok bool) {
	f = file{head: strings.Join(lines[:edges[0]], ""), tail: strings.Join(lines[edges[len(edges)-1]:], ""), lines: map[string][]string{}}
	var stanzas [][]string
	for n := range edges[1:] {
		stanzas = append(stanzas, lines[edges[n]:edges[n+1]])
	}
	nameRows = map[string]int{}
	for n, rows := range stanzas {
		row, name := nameOf(stanzas, n)
		if row < 0 || f.lines[name] != nil {
			return f, nil, false
		}
		f.order, nameRows[name] = append(f.order, name), 2*row
		for k, line := range rows {
			// A name such as "1" or "on" is something else in other lines.
			if k == row || len(name) > 3 {
				line = word.ReplaceAllStringFunc(line, func(w string) string {
					if w == name {
						return nameMark
					}
					return w
				})
			}
			f.lines[name] = append(f.lines[name], line, "")
		}
	}
	return f, nameRows, true
}
