package glob_test

import (
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/names/glob"
)

func TestMatch(t *testing.T) {
	for _, c := range []struct{ pattern, matches, misses string }{
		{"*.o", "a.o src/a.o .o x.o/inside caf\xe9.o", "a.oo a.o.c"},
		{"build", "build build/ build/x src/build/x/y", "builder src/rebuild"},
		{"build/", "build/ build/x src/build/x", "build src/build"},
		{"src/*.c", "src/a.c src/a.c/x", "a.c src/lib/a.c top/src/a.c"},
		{"docs/*", "docs/a docs/a/b", "docs docs/"},
		{"./build", "build build/x", "src/build"},
		{"/build", "build build/x", "src/build"},
		{"src/**/t?st", "src/test src/a/b/test/x", "test src/a/toast"},
		{"**/a/b", "a/b a/a/b x/a/b/c", "a/x/b"},
		{"[!a]*", "b a/b", "a ab/a"},
		{"v[[:digit:]]", "v1", "vd v:"},
		{"x[a-]", "x- xa", "xb"},
		{"x[]a]", "x] xa", "xb"},
		{`\[!x\]`, "[!x]", "y"},
		{glob.Literal(`[a-]*\?`), `[a-]*\?`, `a\? d/[a-]*\? [a-]x\?`},
		{"", "", "a a/b"},
	} {
		set, err := glob.Compile([]string{"unrelated", c.pattern})
		if err != nil {
			t.Fatal(err)
		}
		for want, names := range map[bool]string{true: c.matches, false: c.misses} {
			for name := range strings.FieldsSeq(names) {
				if set.Match(name) != want {
					t.Errorf("%q on %q: want %v", c.pattern, name, want)
				}
			}
		}
	}
}

func TestBadPatternIsNamed(t *testing.T) {
	if _, err := glob.Compile([]string{"ok", "src/[a"}); err == nil || !strings.Contains(err.Error(), "src/[a") {
		t.Errorf("got %v", err)
	}
}
