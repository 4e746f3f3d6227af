package place

import "testing"

func TestEditedHeadingsAndOpeningLines(t *testing.T) {
	port := func(bus string) string {
		return bus + ":|  port9:|    a: 1|    b: 2|    c: 3|    d: 4|    e: 5|    f: 6|    g: 7|  port1:|    z: 0|"
	}
	for _, c := range []hunkCase{
		{
			name: "its list of imports is gone, and another has its lines", start: 9, state: Missing,
			file: "from db import (|  A,|  B,|  C,|  Pool,|  D,|)|", hunk: "from web import (|   A,|   B,|   C,|-  Pool,|   D,| )",
		},
		{
			name: "its item has lost the name that it started with", start: 1, state: Fits,
			file: "- hosts: all|  files:|    - a.yml|  facts: no|  tasks:|    - ping|", hunk: "| - name: Site|   hosts: all|   files:|-    - a.yml|+    - b.yml|   facts: no|   tasks:|     - ping",
			want: "- hosts: all|  files:|    - b.yml|  facts: no|  tasks:|    - ping|",
		},
		{
			name: "its item has got a name to start with", start: 0, state: Fits,
			file: "- name: Site|  hosts: all|  become: no|  files:|    - a.yml|  facts: no|  tasks:|    - ping|", hunk: "| - hosts: all|   become: no|   files:|-    - a.yml|+    - b.yml|   facts: no|   tasks:|     - ping",
			want: "- name: Site|  hosts: all|  become: no|  files:|    - b.yml|  facts: no|  tasks:|    - ping|",
		},
		{
			name: "its stanza is gone, and its name stands once more, further down and less deep", start: 9, state: Missing,
			file: "all:|  - item:|      name: out|      a: 1|      b: 2|      c: 3|      d: 4|      e: 5|use:|  name: in|  on: 1|",
			hunk: "name: in|       a: 1|       b: 2|-      c: 3|       d: 4|       e: 5",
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
