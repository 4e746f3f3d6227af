package place

import "testing"

func TestWhatAHeadingSays(t *testing.T) {
	port := func(bus string) string {
		return bus + ":|  port9:|    a: 1|    b: 2|    c: 3|    d: 4|    e: 5|    f: 6|    g: 7|  port1:|    z: 0|"
	}
	for _, c := range []hunkCase{
		{
			name: "an import says nothing about the lines below it", start: 2, state: Fits,
			file: "#include <base>|/bin/x {|  b r,|  c r,|  d r,|}|", hunk: "include <base>|   a r,|   b r,|   c r,|+  new r,|   d r,| }",
			want: "#include <base>|/bin/x {|  b r,|  c r,|  new r,|  d r,|}|",
		},
		{
			name: "its class has got a base", start: 1, state: Fits,
			file: "// Top.|class Menu extends Base {|  a()|  b()|  c()|}|", hunk: "class Menu {|   a()|-  b()|+  x()|   c()",
			want: "// Top.|class Menu extends Base {|  a()|  x()|  c()|}|",
		},
		{
			name: "a second stanza has come to have its name and its lines", start: 3, state: Ambiguous,
			file: port("new") + "x: 1|x: 2|x: 3|" + port("old"), hunk: "port9:|     a: 1|     b: 2|     c: 3|-    d: 4|+    d: 5|     e: 5|     f: 6|     g: 7",
		},
	} {
		t.Run(c.name, c.check)
	}
}
