package place

import "testing"

func TestWhatAHeadingSays(t *testing.T) {
	port := func(bus string) string {
		return bus + ":|  port9:|    a: 1|    b: 2|    c: 3|    d: 4|    e: 5|    f: 6|    g: 7|  port1:|    z: 0|"
	}
	for _, c := range []hunkCase{
		{
			name: "its list of imports is gone, and another has its lines", start: 9, state: Missing,
			file: "from db import (|  A,|  B,|  C,|  Pool,|  D,|)|", hunk: "from web import (|   A,|   B,|   C,|-  Pool,|   D,| )",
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
