package match

import (
	"strings"
	"testing"
)

func TestSpellings(t *testing.T) {
	for pair, want := range map[string]bool{
		`name: "web"|name: 'web'`:   true,
		`name: "web"|name:   web`:   true,
		`at: "{{ a }}"|at: "{{a}}"`: true,
		`f(a, "1")|f(a,'1') `:       true,
		`say "it's"|say  "it's"`:    true,
		"  a: 1|    a: 1":           false,
		`port: "1"|port: 1`:         false,
		`in: ""|in: " "`:            false,
		"1 11 * run|11 1 * run":     false,
		"step' x = do|step x = do":  false,
		`say "it's"|say its`:        false,
		`"""|`:                      false,
		"a = 1\r\n|a = 1\n":         false,
	} {
		a, b, _ := strings.Cut(pair, "|")
		x, y := []byte(a), []byte(b)
		if FoldSpelling.Equal(x, y) != want || (FoldSpelling.Hash(x) == FoldSpelling.Hash(y)) != want {
			t.Errorf("%q and %q: want %v", a, b, want)
		}
	}
}
