package place

import (
	"fmt"
	"strings"
	"testing"
)

// Hunks that only one place can mean are applied, though that place has drifted.
func TestOrdinaryDriftIsNoRefusal(t *testing.T) {
	repeat := func(format string, n int) (text string) {
		for i := range n {
			text += fmt.Sprintf(format, i)
		}
		return text
	}
	// The same lines, as the file has them and as the context of a hunk.
	steps, body := repeat("  step %d|", 24), repeat("   step %d|", 24)
	for _, c := range []struct {
		name, file string
		starts     []int
		hunks      []string
		old, new   string // what changes in the file
	}{
		{
			name: "it moves lines down, past a line that is gone", starts: []int{0, 10},
			file: "a()|b()||flush(1)|flush(2)|flush(3)|d()|e()|f()|g()|h()|}||k()|l()|m()|",
			hunks: []string{
				"| a()| b()| |-flush(1)|-flush(2)|-flush(3)| d()| e()| f()",
				"| x()| }| |+flush(1)|+flush(2)|+flush(3)| k()| l()| m()",
			},
			old: "flush(1)|flush(2)|flush(3)|d()|e()|f()|g()|h()|}||", new: "d()|e()|f()|g()|h()|}||flush(1)|flush(2)|flush(3)|",
		},
		{
			name: "the function above its comments is renamed", starts: []int{30},
			file:  "def other(x):|    pass||def popen(command):|    return 1||# one|# two|# three|# see a||def last(mac):|    return 2|",
			hunks: []string{"def get_output(command):| # one| # two| # three|-# see a|+# see b| | def last(mac):|     return 2"},
			old:   "# see a", new: "# see b",
		},
		{
			name: "only a blank line is at the expected line", starts: []int{1},
			file: "int a(void)|{|\tx();||\ty();|}||int b(void)|{|}||int abort(void)|{|\tif (free)|\t\tlock(sk);|\tclear(sk);||" +
				"\t/* once */|\tif (closed) {|\t\tif (x)|\t\t\trelease(sk);|\t}|}|",
			hunks: []string{"| \t/* no race */| \tlock(sk);| |+\tdefer = 0;|+| \t/* once */| \tif (closed) {| \t\trelease(sk);"},
			old:   "\t/* once */", new: "\tdefer = 0;||\t/* once */",
		},
		{
			name: "only its blank lines are at the expected line", starts: []int{10},
			file: "# Runbook|||||||||||||## edge||Owner: data||1. Check.|2. Page.|3. Wait.|4. Drain.||## payroll||Owner: ops||1. Check.|2. Page.|3. Wait.|4. Drain.||" +
				"## cart||Owner: data||1. Check.|2. Page.|",
			hunks: []string{"Owner: data| | ## payroll| |-Owner: ops|+Owner: dev| | 1. Check.| 2. Page."},
			old:   "Owner: ops", new: "Owner: dev",
		},
		{
			name: "the class above the function that it changes is gone", starts: []int{20},
			file:  "class Lines(Bar):|    def end(self):|        self.last = 1|||def demo(parent):|    top = Top(parent)|    top.pack()|    run()|",
			hunks: []string{"class Shell(Bar):|         self.notify()| | |-def demo(parent):|+def show(parent):|     top = Top(parent)|     top.pack()|     run()"},
			old:   "def demo", new: "def show",
		},
		{
			name: "another method follows the one that it changes", starts: []int{8},
			file: "class Lock:|    def take(self):|        pass||    def free(self):|        pass||class Wait:|    def __init__(self, lock):|        self.lock = lock|        try:|            lock.a()|" +
				"        try:|            lock.a()|        self.all = []||    def enter(self):|        try:|            lock.c()|        self.all = []||" + repeat("    def step%d(self):|        pass||", 9),
			hunks: []string{"class Wait:|             lock.a()|         try:|-            lock.a()|+            lock.b()|         self.all = []| |     def fork(self):"},
			old:   "lock.a()|        self", new: "lock.b()|        self",
		},
		{
			name: "it numbers comments anew", starts: []int{0},
			file:  ".bar {|  /* 3 */|  display: block;|  /* 4 */|  border: 0;|  /* 5 */|  color: red;|  width: 1px;|  height: 9px;|}|",
			hunks: []string{"| .bar {|-  /* 3 */|+  /* 2 */|   display: block;|-  /* 4 */|+  /* 3 */|   border: 0;|-  /* 5 */|+  /* 4 */|   color: red;|   width: 1px;|   height: 2px;"},
			old:   "3 */|  display: block;|  /* 4 */|  border: 0;|  /* 5", new: "2 */|  display: block;|  /* 3 */|  border: 0;|  /* 4",
		},
		{
			name: "it is long, far away, and has common lines only", starts: []int{200},
			file:  "  p|  q|  r|  old 1|" + steps + "  old 2|  s|  v|  w|  p|  q|  r|  s|" + repeat("  step %d|  other|", 24),
			hunks: []string{"|   p|   q|   r|-  old 1|+  new 1|" + body + "-  old 2|+  new 2|   s|   t|   u"},
			old:   "old 1|" + steps + "  old 2", new: "new 1|" + steps + "  new 2",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			hunks, want := hunksOf(c.starts, c.hunks...), strings.Replace(c.file, c.old, c.new, 1)
			if got, res := placed(c.file, hunks, true); got != want || res.Count(Fits) != len(hunks) {
				t.Errorf("got %q and %+v\nwant %q", got, res.Hunks, want)
			}
			if got, res := placed(want, hunks, true); got != want || res.Count(Present) != len(hunks) {
				t.Errorf("a second run gives %q and %+v", got, res.Hunks)
			}
		})
	}
}

func TestACopyOfTheLastLinesIsAddedAtItsStatedLine(t *testing.T) {
	res := searchAll([]byte("a\na\na\n"), hunksOf([]int{1}, "| a| a|+a"), usual)
	if out := res.Hunks[0]; out.State != Fits || out.Offset != 0 {
		t.Errorf("got %+v", out)
	}
}
