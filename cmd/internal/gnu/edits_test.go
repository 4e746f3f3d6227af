//go:build unix

package gnu_test

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A draft is the diff of one file, in the pieces that people edit. Its lines
// have no line ends.
type draft struct {
	name    string
	context bool       // it is in context format
	lead    []string   // the lines before the names
	names   []string   // "---" and "+++"
	hunks   [][]string // each with its first line
	tail    []string
}

func (d *draft) String() string {
	return strings.Join(slices.Concat(d.lead, d.names, slices.Concat(d.hunks...), d.tail), "\n") + "\n"
}

func (d *draft) last() *[]string { return &d.hunks[len(d.hunks)-1] }

func (r random) insert(lines []string, from int, more ...string) []string {
	return slices.Insert(lines, from+r.IntN(len(lines)-from+1), more...)
}

var counts = regexp.MustCompile(`,\d+`)

// recounted returns the first line of a unified hunk with n added to its counts.
func recounted(line string, n int) string {
	return counts.ReplaceAllStringFunc(line, func(count string) string {
		was, _ := strconv.Atoi(count[1:]) // It is all digits.
		return fmt.Sprint(",", max(was+n, 0))
	})
}

// eachLine replaces pattern in some of the lines of the hunks.
func (r random) eachLine(d *draft, pattern, with string) {
	re, all := regexp.MustCompile(pattern), r.IntN(2) == 0
	for _, h := range d.hunks {
		for i := range h {
			if all || r.IntN(3) == 0 {
				h[i] = re.ReplaceAllString(h[i], with)
			}
		}
	}
}

func replaceAll(lines []string, pattern, with string) {
	for i := range lines {
		lines[i] = regexp.MustCompile(pattern).ReplaceAllString(lines[i], with)
	}
}

var prose = []string{
	"", "Fix the build.", "Signed-off-by: A <a@example.org>", "Upstream-Status: Pending", "# a comment", "  make check", "====",
}

type handEdit struct {
	name string
	edit func(r random, d *draft)
}

// handEdits leave the added and removed lines as they are, so a program that
// applies the result in full gives the same files as before.
var handEdits = []handEdit{
	{"one name", func(r random, d *draft) { d.names = d.names[min(r.IntN(2), len(d.names)):][:min(1, len(d.names)/2)] }},
	{"no names", func(_ random, d *draft) { d.names = nil }},
	{"swapped names", func(_ random, d *draft) { slices.Reverse(d.names) }},
	{"mistyped ---", func(r random, d *draft) {
		replaceAll(d.names, `^--- `, pick(r, "-- ", "---- ", "---", "+++ ", "*** ", " --- ", "---  ", "+-- ", "- ", "#--- "))
	}},
	{"mistyped +++", func(r random, d *draft) {
		replaceAll(d.names, `^\+\+\+ `, pick(r, "++ ", "++++ ", "+++", "--- ", " +++ ", "+++  ", "+++\t", "+ ", ""))
	}},
	{"repeated name", func(r random, d *draft) { d.names = r.insert(d.names, 0, pick(r, "--- a/", "+++ b/")+d.name) }},
	{"backup's name", func(r random, d *draft) { replaceAll(d.names, `^(--- a/\S+)`, "${1}"+pick(r, ".orig", "~", ".old")) }},
	{"remark", func(r random, d *draft) {
		if len(d.lead) < 2 && strings.Contains(d.String(), "@@ -0,0") {
			return // Nothing would tell it from the rest of a new file's name.
		}
		replaceAll(d.names, pick(r, `^(-\S+ \S+).*`, `^(\+\S+ \S+).*`, `^(\S+ \S+).*`),
			"${1}"+pick(r, " (old)", "    (Revision: 12)", " fixed by me", " \t2020-01-01", "  Mo 3 Jan", "\t", " ", " 1.2"))
	}},
	{"text among the names", func(r random, d *draft) { d.names = r.insert(d.names, 0, pick(r, prose...)) }},
	{"text in the header", func(r random, d *draft) { d.lead = r.insert(d.lead, 0, pick(r, prose...)) }},
	{"lost header line", func(r random, d *draft) {
		if len(d.lead) > 0 {
			at := r.IntN(len(d.lead))
			d.lead = slices.Delete(d.lead, at, at+1)
		}
	}},
	{"repeated header", func(_ random, d *draft) { d.lead = slices.Concat(d.lead, d.lead) }},
	{"wrapped command", func(r random, d *draft) {
		replaceAll(d.lead, pick(r, `^(diff .*) (\S+)$`, `^(diff .*)(...)$`), "$1\n$2")
	}},
	{"stale command", func(r random, d *draft) {
		replaceAll(d.lead, `^(diff --git) (\S+) (\S+)`, pick(r, "$1 a/was/here.c b/was/here.c", "$1 $2", "$1 $2.orig $3", "$1 $2 $3 ", " $0", "#$0"))
	}},
	{"made-up hashes", func(r random, d *draft) {
		replaceAll(d.lead, `^index [1-9a-f]\w*\.\.\w+`, "index "+pick(r, "abcdefg..hijklmn", "1..2", "xxx", "1234567...89abcde", "e69de29..1234567"))
	}},
	{"stray git line", func(r random, d *draft) {
		d.lead = r.insert(d.lead, 0, pick(r, "old mode 100644", "similarity index 90%", "index 1234567..89abcde 100644"))
	}},
	{"header without hunks", func(r random, d *draft) {
		d.tail = append(d.tail, pick(r, "--- a/same\n+++ b/same", "diff -ru a/same b/same", "Index: a/same\n=====", "--- a/same",
			"diff --git a/same b/same", "diff --git a/same b/same\nindex 1234567..89abcde 100644",
			"diff --git a/same b/same\nindex 1234567..89abcde 100644\n--- a/same\n+++ b/same"))
	}},
	{"text after", func(r random, d *draft) {
		d.tail = append(d.tail, pick(r, pick(r, prose...), "-- \n2.39.5", "--\n2.39.5\n", "-- ", "--", "---", "-- \ncgit v1.2", "\n- a list", "Only in a: x", "..."))
	}},
	{"surplus context", func(r random, d *draft) {
		d.tail = slices.Insert(d.tail, 0, pick(r, " more", " ", "  }", "\tmore", " a\n\n b"))
	}},
	{"undercounted", func(r random, d *draft) {
		h := pick(r, d.hunks...)
		h[0] = recounted(h[0], -1-r.IntN(4))
	}},
	{"overcounted", func(r random, d *draft) { (*d.last())[0] = recounted((*d.last())[0], 1+r.IntN(2)) }},
	{"lost context", func(_ random, d *draft) {
		if h := *d.last(); strings.HasPrefix(h[len(h)-1], " ") {
			*d.last() = h[:len(h)-1]
		}
	}},
	{"lost space before a tab", func(r random, d *draft) { r.eachLine(d, `^ +\t`, "\t") }},
	{"lost space on a blank line", func(r random, d *draft) { r.eachLine(d, `^ +$`, "") }},
	{"lost second space", func(r random, d *draft) {
		if d.context {
			r.eachLine(d, pick(r, `^( ) (w)`, `^([ !+-]) (w)`), "$1$2")
		}
	}},
	{"loose hunk header", func(r random, d *draft) {
		r.eachLine(d, `^(@@ \S+) (\S+) @@`, pick(r, "$1$2 @@", "$1 $2@@", "$1 $2 @", "$1 $2 @@x"))
	}},
	{"comment in a hunk", func(r random, d *draft) {
		at := r.IntN(len(d.hunks))
		d.hunks[at] = r.insert(d.hunks[at], 1, pick(r, "# why", "#+old try", "#-"))
	}},
	{"hunk in a comment", func(r random, d *draft) {
		at := r.IntN(len(d.hunks))
		d.hunks[at] = append(d.hunks[at], "#@@ -1 +1 @@", "#-a", "#+b")
	}},
	{"text between hunks", func(r random, d *draft) {
		at := r.IntN(len(d.hunks))
		d.hunks[at] = append(d.hunks[at], pick(r, prose...))
	}},
}
