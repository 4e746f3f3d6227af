package lookalike

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

func TestWhichListsAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want [][]int
	}{
		"indented blocks":       {"all:|  a:|    x: 1|  b:|    x: 1|  c:|    x: 2|end: 1|", [][]int{{1, 3, 5, 7}}},
		"braces and comments":   {"# a|a {| x|}||b {| x|}|# c|c {| x|}|", [][]int{{0, 5, 8, 12}}},
		"paragraphs":            {"[a]|x=1|y=1||[b]|x=1|y=1||[c]|x=1|y=1|", [][]int{{0, 4, 8, 11}}},
		"two are not a list":    {"a:|  x: 1|b:|  x: 1|", nil},
		"lines are not stanzas": {"a: 1|b: 1|c: 1|d: 1|", nil},
	} {
		got := lists(slices.Collect(strings.Lines(strings.ReplaceAll(c.text, "|", "\n"))))
		if !slices.EqualFunc(got, c.want, slices.Equal) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestRealCasesHaveTheRightResult(t *testing.T) {
	text := "jobs:\n"
	for _, name := range []string{"build", "check", "deploy", "notify"} {
		text += "  " + name + ":\n    image: go\n    retry: 2\n    run: make " + name + "\n"
	}
	// surplus counts how much more often each line stands in one text than in another.
	surplus := func(text, other string) map[string]int {
		n := map[string]int{}
		for line := range strings.Lines(text) {
			n[line]++
		}
		for line := range strings.Lines(other) {
			n[line]--
		}
		maps.DeleteFunc(n, func(_ string, count int) bool { return count == 0 })
		return n
	}
	changes, drifts := map[string]bool{}, map[string]bool{}
	for n := range uint64(2000) {
		c, ok := DrawFrom(text, 1, n)
		if !ok {
			continue
		}
		changes[c.Change], drifts[c.Drift] = true, true
		if c.Drift == "none" && c.Right[0] != c.New {
			t.Errorf("case %d has not drifted, and its result is\n%s\nin place of\n%s", n, c.Right[0], c.New)
		}
		if c.Drift == "own removed" && (len(c.Right) > 0 || strings.Count(c.Target, "image") != 3) {
			t.Errorf("case %d should lack its stanza, and have no result: %+v", n, c)
		}
		for _, right := range c.Right {
			if !maps.Equal(surplus(right, c.Target), surplus(c.New, c.Old)) {
				t.Errorf("case %d: the result\n%s\nhas another change than\n%s", n, right, c.New)
			}
		}
	}
	if len(changes) != 6 || len(drifts) != 9 {
		t.Errorf("only these were drawn: %v, %v", changes, drifts)
	}
}
