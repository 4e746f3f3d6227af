package hunk_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
)

func ExampleMerge() {
	base := []byte("host = a\nuser = web\nport = 80\n")
	ours := []byte("host = b\nuser = web\nport = 81\n")
	theirs := []byte("host = a\nuser = web\nport = 443\n")
	merged, err := hunk.Merge(context.Background(), base, ours, theirs, &hunk.MergeOptions{OursLabel: "ours", TheirsLabel: "theirs"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s%d conflict, at line %d\n", merged.Text, len(merged.Conflicts), merged.Conflicts[0].Merged.Start+1)
	// Output:
	// host = b
	// user = web
	// <<<<<<< ours
	// port = 81
	// =======
	// port = 443
	// >>>>>>> theirs
	// 1 conflict, at line 3
}

func merge(t rapid.TB, base, ours, theirs string, opts *hunk.MergeOptions) *hunk.Merged {
	t.Helper()
	merged, err := hunk.Merge(context.Background(), []byte(base), []byte(ours), []byte(theirs), opts)
	if err != nil {
		t.Fatal(err)
	}
	return merged
}

func TestMerge(t *testing.T) {
	// A space is a line end, and < | = > are markers.
	text := strings.NewReplacer(" ", "\n", "<", "<<<<<<<", "|", "|||||||", "=", "=======", ">", ">>>>>>>").Replace
	diff3, wide := &hunk.MergeOptions{Style: hunk.Diff3Style}, &hunk.MergeOptions{Style: hunk.Diff3Style, Wide: true}
	for name, c := range map[string]struct {
		base, ours, theirs, want string
		opts                     *hunk.MergeOptions
	}{
		"apart":              {"a b c ", "A b c ", "a b C ", "A b C ", nil},
		"alike and more":     {"a b c ", "A b c ", "A b C ", "A b C ", nil},
		"touching":           {"a b ", "A b ", "a B ", "< A b = a B > ", nil},
		"edited and removed": {"a b c ", "a B c ", "a c ", "a < B = > c ", nil},
		"one of three":       {"x y a a a z ", "X y a a z ", "x y a a z ", "X y a a z ", nil},
		"not added twice":    {"0 b c 0 e ", "Y N 2 0 b c 0 e ", "0 N 2 0 b c 0 e ", "< Y = 0 > N 2 0 b c 0 e ", nil},
		"no last newline":    {"a b c", "A b c", "a b C", "A b C", nil},
		"newline taken off":  {"a b c ", "A b c ", "a b c", "A b c", nil},
		"open conflict":      {"a b", "a c", "a d", "a < c = d > ", nil},
		"CRLF":               {"a\r b", "a\r c", "a\r d", "a\r <\r c\r =\r d\r >\r ", nil},
		"mixed ends":         {"a\r b c ", "A\r b c ", "a\r b C ", "A\r b C ", nil},
		"narrowed":           {"a ", "p x q ", "p y q ", "p < x = y > q ", nil},
		"cut in two":         {"", "x 1 2 3 4 x ", "y 1 2 3 4 y ", "< x = y > 1 2 3 4 < x = y > ", nil},
		"not cut":            {"", "x 1 2 3 x ", "y 1 2 3 y ", "< x 1 2 3 x = y 1 2 3 y > ", nil},
		"diff3":              {"a ", "p x q ", "p y q ", "p < x | a = y > q ", diff3},
		"wide":               {"a ", "p x q ", "p y q ", "< p x q | a = p y q > ", wide},
	} {
		got := merge(t, text(c.base), text(c.ours), text(c.theirs), c.opts)
		if string(got.Text) != text(c.want) || len(got.Conflicts) != strings.Count(c.want, "<") {
			t.Errorf("%s: got %d conflicts in %q, want %q", name, len(got.Conflicts), got.Text, text(c.want))
		}
	}
}

func TestMergeRefusesALabelOfTwoLines(t *testing.T) {
	if _, err := hunk.Merge(t.Context(), nil, nil, nil, &hunk.MergeOptions{BaseLabel: "a\nb"}); err == nil {
		t.Error("no error")
	}
}

func TestMergeChunksPointIntoTheirTexts(t *testing.T) {
	line := rapid.SampledFrom([]string{"a\n", "b\n", "c\n", "d\r\n", "\n"})
	text := rapid.Custom(func(t *rapid.T) string {
		return strings.Join(rapid.SliceOfN(line, 0, 20).Draw(t, "lines"), "") + rapid.SampledFrom([]string{"", "a"}).Draw(t, "end")
	})
	rapid.Check(t, func(t *rapid.T) {
		base, ours, theirs := text.Draw(t, "base"), text.Draw(t, "ours"), text.Draw(t, "theirs")
		for _, sides := range [][2]string{{base, ours}, {ours, base}, {ours, ours}} {
			if got := merge(t, base, sides[0], sides[1], nil); string(got.Text) != ours || len(got.Conflicts) > 0 {
				t.Fatalf("one change alone gives %q", got.Text)
			}
		}
		got := merge(t, base, ours, theirs, &hunk.MergeOptions{Style: hunk.MarkerStyle(rapid.IntRange(0, 1).Draw(t, "style"))})
		for _, c := range slices.Concat(got.Clean, got.Conflicts) {
			for i, span := range []hunk.Span{c.Base, c.Ours, c.Theirs, c.Merged} {
				lines := bytes.SplitAfter([]byte([]string{base, ours, theirs, string(got.Text)}[i]), []byte("\n"))
				if !bytes.HasPrefix(bytes.Join(lines[span.Start:], nil), span.Text) {
					t.Fatalf("text %d does not have %q after %d lines", i, span.Text, span.Start)
				}
			}
		}
	})
}

// A host is a stanza that looks like the others.
type host struct {
	name string
	port int
}

func hosts(format string, list []host) (text string) {
	for _, h := range list {
		text += fmt.Sprintf(format, h.name, h.port)
	}
	return text
}

func TestMergeNeverTakesAStanzaForItsTwin(t *testing.T) {
	formats := []string{
		"Host %s\n  User deploy\n  Compression yes\n  Port %d\n  ForwardAgent no\n\n",
		"- port: %[2]d\n  tls: on\n  retries: 3\n  zone: west\n  name: %[1]s\n",
	}
	for _, format := range formats {
		base := []host{{"web", 22}, {"db", 22}, {"mail", 22}, {"cache", 22}}
		for changed := range base {
			theirs := slices.Clone(base)
			theirs[changed].port = 2222
			for from := range base {
				for to := range len(base) + 1 { // the last stands for a removal
					checkMove(t, format, base, theirs, from, to, max(from, to) < changed-1)
				}
			}
		}
	}
}

// checkMove merges, in both orders, a move of one host with a change to one. If the
// two are far apart, there must be no conflict.
func checkMove(t *testing.T, format string, base, changed []host, from, to int, apart bool) {
	t.Helper()
	move := func(list []host) string {
		rest := slices.Delete(slices.Clone(list), from, from+1)
		if to < len(list) {
			rest = slices.Insert(rest, to, list[from])
		}
		return hosts(format, rest)
	}
	lost := to == len(base) && base[from] != changed[from]
	for _, sides := range [][2]string{{move(base), hosts(format, changed)}, {hosts(format, changed), move(base)}} {
		got := merge(t, hosts(format, base), sides[0], sides[1], nil)
		if clean := len(got.Conflicts) == 0; clean && (lost || string(got.Text) != move(changed)) || !clean && apart {
			t.Errorf("%v, and host %d moves to %d:\n%s", changed, from, to, got.Text)
		}
	}
}

func TestMergeFollowsARenamedStanza(t *testing.T) {
	const format = "[%s]\nuser=www\nrestart=yes\nport=%d\n\n"
	file := func(name string, port int) string {
		return hosts(format, []host{{"web", 1}, {name, port}, {"mail", 1}})
	}
	if got := merge(t, file("db", 1), file("store", 1), file("db", 2), nil); string(got.Text) != file("store", 2) {
		t.Errorf("got:\n%s", got.Text)
	}
}
