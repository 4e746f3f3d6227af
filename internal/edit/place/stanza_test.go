package place

import (
	"cmp"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// hunksOf reads hunks from one line each: "|" ends a line, and the first of them
// is the heading. starts are their stated lines.
func hunksOf(starts []int, texts ...string) (hunks []hunk.Hunk) {
	ops := map[byte]hunk.Op{' ': hunk.Equal, '-': hunk.Delete, '+': hunk.Insert}
	for i, text := range texts {
		lines := strings.Split(text, "|")
		h := hunk.Hunk{OldStart: starts[i], NewStart: starts[i], Heading: lines[0]}
		for _, line := range lines[1:] {
			if n := len(h.Runs); n == 0 || h.Runs[n-1].Op != ops[line[0]] {
				h.Runs = append(h.Runs, hunk.Run{Op: ops[line[0]]})
			}
			r := &h.Runs[len(h.Runs)-1]
			r.Text = append(r.Text, line[1:]+"\n"...)
		}
		hunks = append(hunks, h)
	}
	return hunks
}

// placed puts hunks to a file in which "|" ends a line, and returns the result in that form.
func placed(file string, hunks []hunk.Hunk, drifted bool) (string, Result) {
	data, opts := []byte(strings.ReplaceAll(file, "|", "\n")), usual
	opts.Drifted = drifted
	res := Hunks(data, hunks, opts)
	return strings.ReplaceAll(string(match.Append(nil, data, res.Splices)), "\n", "|"), res
}

// A hunkCase puts one hunk to a file. Both are written as hunksOf and placed read them.
type hunkCase struct {
	name, file string
	start      int
	hunk       string
	unhashed   bool // no hash shows that the file has drifted
	state      State
	want       string // the file, if it changes
}

func (c hunkCase) check(t *testing.T) {
	t.Helper()
	got, res := placed(c.file, hunksOf([]int{c.start}, c.hunk), !c.unhashed)
	if want := cmp.Or(c.want, c.file); got != want || res.Hunks[0].State != c.state {
		t.Errorf("got %q and %+v, want %q and state %d", got, res.Hunks[0], want, c.state)
	}
}

func TestWhichPlaceAHunkIsAbout(t *testing.T) {
	pool := func(name, idle, size, retry string) string {
		return "pool " + name + "|  driver pg|  tls on|  idle " + idle + "|  size " + size + "|  retry " + retry + "|  log off|  trace off|"
	}
	plain := func(name, size string) string { return pool(name, "60", size, "3") }
	nested := func(key string) string {
		return "spec:|  fields:|    spec:|      type: map|      keys:|        one: 1|        two: 2|    status:|      type: map|      keys:|        one: 1|        " +
			key + ": 2|        end: 0|"
	}
	job := func(name, settings, minute string) string {
		return "# " + name + "|sh=dash|" + settings + "|" + minute + " * run||"
	}
	service := func(name, image string) string {
		return "  " + name + ":|    image: " + image + "|    restart: no|    user: app|    log: on|"
	}
	rule := func(wait string) string {
		return "    {|      enabled: 1,|      for: " + wait + ",|      labels: {|        level: info|      },|      team: ops|    },|"
	}
	server := func(name, retry string) string {
		return "server " + name + " {|  get {|    url {|      path /|      status 200|    }|    timeout 5|    " + retry + "|  }|}||"
	}
	twin := func(d string) string { return "  a: 1|  b: 1|  c: 1|  d: " + d + "|  e: 1|  f: 1|  g: 1|" }
	cert := func(name, key string) string {
		return "- tls:|    alpn: no|    ca:|      key: " + key + "|      name: " + name + "|    sni: on|"
	}
	steps := func(wait string) string {
		return " a();| b();| c();| d();| e();| f();| wait(" + wait + ");| g();| h();| i();| j();| k();| l();|"
	}
	const (
		raise = "   a: 1|   b: 1|   c: 1|-  d: 1|+  d: 2|   e: 1|   f: 1|   g: 1"
		grow  = "pool db1|   driver pg|   tls on|   idle 60|-  size 5|+  size 50|   retry 3|   log off|   trace off"
		guard = "| open()| read()| check()|+lock(db)| write()| sync()| close()"
		drop  = "| a=1| b=2| c=3|-debug=on| d=4| e=5| f=6"
	)
	for _, c := range []struct {
		name, file string
		starts     []int
		hunks      []string
		state      State
		want       string // the file, if it changes
		stanza     string
		drifted    bool
	}{
		{
			name: "a twin has taken the stated line", file: plain("db10", "5") + plain("db1", "5"), starts: []int{1}, hunks: []string{grow},
			state: Fits, want: plain("db10", "5") + plain("db1", "50"),
		},
		{
			name: "its own stanza, edited, beats an intact twin", file: plain("db10", "5") + pool("db1", "90", "5", "9"), starts: []int{1}, hunks: []string{grow},
			state: Fits, want: plain("db10", "5") + pool("db1", "90", "50", "9"),
		},
		{name: "its value was edited", file: plain("db1", "7") + plain("db2", "5"), starts: []int{1}, hunks: []string{grow}, stanza: "pool db1"},
		{name: "a twin has the change", file: plain("db2", "50") + plain("db1", "7"), starts: []int{1}, hunks: []string{grow}, stanza: "pool db1"},
		{name: "its stanza is gone, and one twin is left", file: plain("db10", "5"), starts: []int{1}, hunks: []string{grow}, stanza: "pool db1"},
		{
			name: "fuzz does not overlook a name", file: "[web]|user=app|count=2|wait=9|log=x|end=y|", starts: []int{20},
			hunks: []string{"| [worker]| user=app| count=2|-wait=9|+wait=0| log=x| end=y| z"}, stanza: "[worker]",
		},
		{
			name: "stanzas have traded places", file: plain("db2", "5") + plain("db1", "5"), starts: []int{1, 9},
			hunks: []string{grow, strings.NewReplacer("db1", "db2", "50", "20").Replace(grow)}, state: Fits, want: plain("db2", "20") + plain("db1", "50"),
		},
		{
			name: "hunks out of order", file: "a|b|c|d|e|f|", starts: []int{3, 0}, hunks: []string{"| d|-e|+E| f", "| a|-b|+B| c"},
			state: Fits, want: "a|B|c|d|E|f|",
		},
		{name: "no context after a change", file: "a|b|c|d|e|f|", starts: []int{1}, hunks: []string{"| b| c| d|-e|+E"}, state: Fits, want: "a|b|c|d|E|f|"},
		{name: "an added line stands in the place", file: "open()|lock(db)|read()|check()|write()|sync()|close()|", starts: []int{0}, hunks: []string{guard}, state: Doubled},
		{name: "reworded", file: "open()|read()|check()|write()|lock( db ) // first|sync()|close()|", starts: []int{0}, hunks: []string{guard}, state: Doubled},
		{name: "beside it", file: "x|lock(db)|open()|read()|check()|write()|sync()|close()|", starts: []int{1}, hunks: []string{guard}, state: Doubled},
		{
			name: "one of its blocks is there", file: "a|local|b|c|d|e|f|new|g|h|", starts: []int{0}, state: Doubled,
			hunks: []string{"| a|-b|+B| c| d| e| f|+new| g| h"},
		},
		{
			name: "the function above it is gone", file: "int first(void)|{|}||int x;|int y;|int z;|", starts: []int{9}, state: Fits,
			hunks: []string{"int second(void)| }| | int x;|-int y;|+long y;| int z;"}, want: "int first(void)|{|}||int x;|long y;|int z;|",
		},
		{
			name: "an indented line is like git's heading", file: nested("two"), starts: []int{20}, state: Fits, want: nested("TWO"),
			hunks: []string{"spec:|       type: map|       keys:|         one: 1|-        two: 2|+        TWO: 2|         end: 0"},
		},
		{
			name: "the heading is far above one of two twins", file: "spec:|" + twin("1") + strings.Repeat("  x: 0|", maxHeading) + twin("1"),
			starts: []int{maxHeading / 2}, hunks: []string{"spec:|" + raise}, state: Ambiguous,
		},
		{
			name: "it was made nearby, and a far twin has the lines", file: "a=1|b=2|c=3|x=1|y=1|z=1|d=4|e=5|f=6|" + strings.Repeat("#|", 200) + "a=1|b=2|c=3|d=4|e=5|f=6|",
			starts: []int{205}, hunks: []string{"| a=1| b=2| c=3|-x=1|-y=1|-z=1| d=4| e=5| f=6"}, state: Present,
		},
		{
			name: "it was made, and a twin that is not much farther has the lines", file: "a=1|b=2|c=3|x=1|y=1|d=4|e=5|f=6|" + strings.Repeat("#|", 200) + "a=1|b=2|c=3|d=4|e=5|f=6|",
			starts: []int{180}, hunks: []string{"| a=1| b=2| c=3|-x=1|-y=1| d=4| e=5| f=6"}, state: Ambiguous,
		},
		{
			name: "of two far twins, one is ten times as near", file: twin("1") + strings.Repeat("#|", 2000) + twin("1"), starts: []int{200}, state: Fits,
			hunks: []string{"|" + raise}, want: twin("2") + strings.Repeat("#|", 2000) + twin("1"),
		},
		{
			name: "a twin that needs fuzz has the stated line", file: strings.Replace(twin("1"), "g: 1", "", 1) + strings.Repeat("#|#|"+twin("1"), 3), starts: []int{0},
			hunks: []string{"|" + raise}, state: Ambiguous,
		},
		{
			name: "its class has got a base", file: "#|#|class Pool(Base):|  x = 0|" + twin("1"), starts: []int{2}, drifted: true, state: Fits,
			hunks: []string{"class Pool:|" + raise}, want: "#|#|class Pool(Base):|  x = 0|" + twin("2"),
		},
		{
			name: "its table has got another type", file: "#|#|static const struct ops disk = {|" + twin("1"), starts: []int{2}, state: Fits,
			hunks: []string{"static struct ops disk = {|" + raise}, want: "#|#|static const struct ops disk = {|" + twin("2"),
		},
		{
			name: "its function was renamed, and it is too long for a twin", file: "#|int lock_folio(void)|" + steps("1"), starts: []int{1}, state: Fits,
			hunks: []string{"int lock_page(void)|  a();|  b();|  c();|  d();|  e();|  f();|- wait(1);|+ wait(2);|  g();|  h();|  i();|  j();|  k();|  l();"},
			want:  "#|int lock_folio(void)|" + steps("2"),
		},
		{
			name: "the block of its heading ends in its context", file: "#|enum clock_type|{|  SLOW,|};||int a;|int b;|int c;|", starts: []int{3}, state: Fits,
			hunks: []string{"enum clock_id| };| | int a;|-int b;|+long b;| int c;"}, want: "#|enum clock_type|{|  SLOW,|};||int a;|long b;|int c;|",
		},
		{
			name: "its name is gone, and one twin has none", file: "- #|" + twin("1") + "- #|  zone: eu|" + twin("1") + "- #|  zone: us|" + twin("1"), starts: []int{12},
			hunks: []string{"zone: asia|" + raise}, stanza: "zone: asia",
		},
		{
			name: "the lines of a new stanza stand in its sibling", file: "#|#|#|#|#|" + plain("db1", "5") + "#|#|#|#|#|#|#|#|x|y|", starts: []int{4}, state: Fits,
			hunks: []string{"| x|+pool db2|+  driver pg|+  tls on|+  idle 60|+  size 5| y"},
			want:  "#|#|#|#|#|" + plain("db1", "5") + "#|#|#|#|#|#|#|#|x|pool db2|  driver pg|  tls on|  idle 60|  size 5|y|",
		},
		{
			name: "one line has come between the change and its name, far below", starts: []int{0}, state: Fits,
			file:  "id: a|x: 1|x: 2|x: 3|p|q|r|s|t|new|u|v|w|id: b|id: c|",
			hunks: []string{"id: b| id: a|-x: 1|+x: 9| x: 2| x: 3| p| q| r| s| t| u| v| w| id: b"},
			want:  "id: a|x: 9|x: 2|x: 3|p|q|r|s|t|new|u|v|w|id: b|id: c|",
		},
		{
			name: "its function is gone, and one with a shorter name is nearly the same", starts: []int{9}, drifted: true, stanza: "int disk_irq_write(void)",
			file:  "int disk_write(int n)|{| z();| b();| c();| wait(1);| d();| e();| f();|}|",
			hunks: []string{"int disk_irq_write(void)|  a();|  b();|  c();|- wait(1);|+ wait(2);|  d();|  e();|  f();"},
		},
		{
			name: "all its common lines are there, and one more", file: "g|f|e|#|d|#|c|b|a|#|#|a|b|c|d|e|new|f|g|", starts: []int{30}, state: Fits,
			hunks: []string{"| a| b| c|-d|+D| e| f| g"}, want: "g|f|e|#|d|#|c|b|a|#|#|a|b|c|D|e|new|f|g|",
		},
		{name: "a removed line is gone, with fuzz and at an offset", file: "#|#|#|#|#|#|a=1|b=2|c=3|d=4|x|y|", starts: []int{0}, hunks: []string{drop}, state: Present},
		{
			name: "a nearer place lacks the removed line and some of the context", file: "top:| x| y| c| d| e| f| #| #| #| #| a| b| c| debug| d| e| f|", starts: []int{1},
			hunks: []string{"top:|  a|  b|  c|- debug|  d|  e|  f"}, drifted: true, state: Fits, want: "top:| x| y| c| d| e| f| #| #| #| #| a| b| c| d| e| f|",
		},
		{
			name: "the context names the stanza, and has lost two lines", file: "#|#|#|#|#|#|" + cert("a", "old") + cert("b", "old"), starts: []int{0}, state: Fits,
			hunks: []string{"| - tls:|     alpn: no|     ca:|-      key: old|+      key: new|       name: b|     max: 3|     min: 2"},
			want:  "#|#|#|#|#|#|" + cert("a", "old") + cert("b", "new"),
		},
		{
			name: "one of its deletions has not been made", file: "[db1]|a|b|c|NEW|k|l|d|e|x=1|f|g|h|[db2]|x=1|", starts: []int{1}, state: Remains,
			hunks: []string{"[db1]| a| b| c|-old|+NEW| k| l| d| e|-x=1| f| g| h"},
		},
		{
			name: "what it adds is there, and was edited further down", file: "a|b|c||def new():|  x()|  x()|  edited|" + strings.Repeat("  more|", 40) + "|e|f|",
			starts: []int{0}, hunks: []string{"| a| b| c|+|+def new():|+  x()|+  x()|+  y()|+  z()|+  w()| | e| f"}, state: Doubled,
		},
		{name: "no line after it matches", file: "op(a)|op(b)|op(c)||op(x)|op(y)|op(z)|", starts: []int{0}, hunks: []string{"| op(a)| op(b)| op(c)|-| op(d)| op(e)| op(f)"}},
		{name: "a blank line is there, with fuzz", file: "A|B|||c|d|e|", starts: []int{0}, hunks: []string{"| a| b| |+| c| d| e"}, state: Present},
		{
			name: "two blank lines are there", file: "#|def t():|  yield v|  yield ''|||def e(v):|  if v:|    a()|  else:|    b()|||ops = (|  1,|  2,|def u():|  pass|",
			starts: []int{1}, hunks: []string{"def t():|   yield v|   yield ''| |+| def e(v):|   if v:|     a()|   else:|     b()| |+| ops = (|   1,|   2,"}, state: Present,
		},
		{
			name: "the import in its heading is gone", file: "from a import x|one|two|three|four|five|six|", starts: []int{2}, state: Fits,
			hunks: []string{"from a import y| one| two| three|+new| four| five| six"}, want: "from a import x|one|two|three|new|four|five|six|",
		},
		{
			name: "the context after it matches in the next stanza", starts: []int{6}, state: Fits,
			file:  "x||" + job("a", "nice=1", "30") + job("b", "nice=1", "30") + job("c", "nice=9", "30") + job("d", "nice=1", "30"),
			want:  "x||" + job("a", "nice=1", "30") + job("b", "tz=utc|nice=1", "30") + job("c", "nice=9", "30") + job("d", "nice=1", "30"),
			hunks: []string{"# b| | # b| sh=dash|+tz=utc| nice=9| 30 * run| "},
		},
		{
			name: "the next name stands among the context", starts: []int{8}, stanza: "# a",
			file:  "x||" + job("a", "tz=utc|nice=1", "15") + job("b", "nice=1", "0") + job("c", "nice=0", "0"),
			hunks: []string{"# a| sh=dash| tz=utc| nice=1|-0 * run|+30 * run| | # c| sh=dash"},
		},
		{
			name: "a name in the context is gone, under a heading that is a name too", starts: []int{7}, stanza: "db:",
			file:  "services:|" + service("web", "1") + service("mail", "2") + service("queue", "1") + "networks:|  back: 1|",
			hunks: []string{"services:|     log: on|   db:|     image: 2|-    restart: no|+    restart: yes|     user: app|     log: on|   queue:"},
		},
		{
			name: "it was made at its line, and a later patch edited the context", starts: []int{2}, state: Ambiguous,
			file:  "#|b 1|c 1|log warn|d 1|e 1|f 1|#|#|#|a 1|b 1|c 1|log info|d 1|e 1|f 1|",
			hunks: []string{"| a 1| b 1| c 1|-log info|+log warn| d 1| e 1| f 1"},
		},
		{
			name: "an edited value looks like a name, and a weak twin has the old one", starts: []int{0}, state: Ambiguous,
			file:  "{|  rules: [|" + rule("5m") + rule("15m") + rule("1h"),
			hunks: []string{"| {|   rules: [|     {|-      enabled: 1,|+      enabled: 0,|       for: 15m,|       labels: {|         level: info"},
		},
		{
			name: "a removed line has a new value, below a comment", starts: []int{4}, state: Remains,
			file:  server("a", "# was 3|    retry 5") + server("b", "retry 3") + server("c", "retry 3"),
			hunks: []string{"server a {|       status 200|     }|     timeout 5|-    retry 3|   }| }| "},
		},
		{
			name: "an added line has a rival that starts like the context", starts: []int{0}, state: Doubled,
			file:  "check db|group www|if cpu > 80 then alert|if memory > 1024 MB for 5 cycles then restart|if 3 restarts then stop|needs disk|end|",
			hunks: []string{"| check db| group www| if cpu > 80 then alert|+if memory > 512 MB for 5 cycles then restart| if 5 restarts then stop| needs disk| end"},
		},
		{
			name: "its stanza has lost the line above the change", starts: []int{9}, hunks: []string{grow}, state: Fits,
			file: plain("db2", "5") + strings.Replace(plain("db1", "5"), "  idle 60|", "", 1) + plain("db3", "5"),
			want: plain("db2", "5") + strings.Replace(plain("db1", "50"), "  idle 60|", "", 1) + plain("db3", "5"),
		},
		{
			name: "a new line follows the one that it replaces", file: "a=1|b=2|c=3|port=80|tls=on|d=4|e=5|f=6|", starts: []int{0}, state: Fits,
			hunks: []string{"| a=1| b=2| c=3|-port=80|+port=81| d=4| e=5| f=6"}, want: "a=1|b=2|c=3|port=81|tls=on|d=4|e=5|f=6|",
		},
		{
			name: "the last line, which it removes, has another value", starts: []int{5}, state: Remains,
			file: "[a]|on = false|tls = true||[b]|on = false|size = 5|wait = 9|tls = false|", hunks: []string{"[b]| on = false| size = 5| wait = 9|-tls = true"},
		},
		{
			name: "the stanza to remove has one new value", starts: []int{0}, state: Remains,
			file:  "x.a.group=old|x.a.size=1||x.b.group=main|x.b.size=4|x.b.tries=3||x.c.group=main|x.c.size=4|x.c.tries=3|",
			hunks: []string{"| x.a.group=old| x.a.size=1| |-x.b.group=old|-x.b.size=4|-x.b.tries=3|-| x.c.group=main| x.c.size=4| x.c.tries=3"},
		},
		{
			name: "the added stanza has moved up by its own length", starts: []int{5}, state: Present,
			file:  "name a|mode 1|size 2|type 3|name new|mode 1|size 2|type 3|name b|mode 1|size 2|",
			hunks: []string{"| mode 1| size 2| type 3|+name new|+mode 1|+size 2|+type 3| name b| mode 1| size 2"},
		},
		{name: "a removed line has only moved", file: "a=1|b=2|c=3|d=4|debug=on|e=5|f=6|", starts: []int{0}, hunks: []string{drop}, state: Remains},
		{name: "a removed line is gone", file: "#|#|#|a=1|b=2|c=3|d=4|e=5|f=6|", starts: []int{0}, hunks: []string{drop}, state: Present},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, res := placed(c.file, hunksOf(c.starts, c.hunks...), c.drifted)
			if c.want == "" {
				c.want = c.file
			}
			if got != c.want || res.Count(c.state) != len(c.hunks) || string(res.Hunks[0].Stanza) != c.stanza {
				t.Errorf("got %q and %+v\nwant %q, state %d, stanza %q", got, res.Hunks, c.want, c.state, c.stanza)
			}
		})
	}
}
