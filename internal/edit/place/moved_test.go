package place

import (
	"cmp"
	"strings"
	"testing"
)

func TestHunksThatGoBeyondOneStanza(t *testing.T) {
	job := func(name string) string { return name + ":|  image: go|  retry: 2|  run: make|  keep: no|" }
	marked := func(mark, text string) string {
		return "|" + mark + strings.ReplaceAll(strings.TrimSuffix(text, "|"), "|", "|"+mark)
	}
	const tail = "|   retry: 2|   run: make|   keep: no"
	route := func(to, scope string) string { return "[Route]|Metric=1|" + scope + "To=" + to + "|Proto=static||" }
	row := func(name, retry string) string {
		return " {|  name: " + name + "|  mode: fast|  retry: " + retry + "|  want: 0|  err: nil|  skip: no| }|"
	}
	repo := func(name, rev, more string) string {
		return "- repo: x/" + name + "|  rev: " + rev + "|  hooks:|  - id: " + name + "|" + more
	}
	method := func(name, limit string) string {
		return "  " + name + ":|    auth: on|    limit: " + limit + "|    log: off|    cache: on|"
	}
	remove, add := tail+marked("-", job("lint")), tail+marked("+", job("lint"))
	for _, c := range []struct {
		name, file string
		starts     []int
		hunks      []string
		drifted    bool
		state      State
		want       string // the file, if it changes
	}{
		{name: "the stanza to remove has moved", file: job("lint") + job("test") + job("pack"), starts: []int{7}, hunks: []string{remove}, drifted: true, state: Remains},
		{name: "so, and no hash shows it", file: job("lint") + job("test"), starts: []int{7}, hunks: []string{remove}, state: Remains},
		{
			name: "so, and it was edited", file: strings.Replace(job("lint"), "go", "c", 1) + job("test") + job("pack"), starts: []int{7},
			hunks: []string{remove}, drifted: true, state: Remains,
		},
		{name: "so, and it is the only one left", file: job("lint"), starts: []int{2}, hunks: []string{remove}, drifted: true, state: Remains},
		{name: "the stanza to remove is gone", file: job("test") + job("pack"), starts: []int{7}, hunks: []string{remove}, drifted: true, state: Present},
		{name: "the stanza to add stands elsewhere", file: job("lint") + job("test") + job("pack"), starts: []int{12}, hunks: []string{add}, drifted: true, state: Doubled},
		{
			name: "another hunk removes it there", file: "#|" + job("lint") + job("test") + job("pack"), starts: []int{0, 12}, drifted: true, state: Fits,
			hunks: []string{"| #" + marked("-", job("lint")) + "| test:", add}, want: "#|" + job("test") + job("pack") + job("lint"),
		},
		{
			name: "it stands in another list", file: "ci:|  a:|    x|    y|  b:|    x|    y|cd:|  c:|    z|end|", starts: []int{5}, drifted: true, state: Fits,
			hunks: []string{"| cd:|   c:|     z|+  a:|+    x|+    y| end"}, want: "ci:|  a:|    x|    y|  b:|    x|    y|cd:|  c:|    z|  a:|    x|    y|end|",
		},
		{
			name: "its second change also fits the next stanza", file: "rows:|" + row("sync", "no") + row("auth", "yes"), starts: []int{0}, drifted: true,
			hunks: []string{"name: sync| rows:|  {|   name: sync|+  in: 1|   mode: fast|   retry: yes|-  want: 0|   err: nil|   skip: no|  }"},
		},
		{
			name: "only the next stanza has the line that it removes", file: "zone a|www|ftp|txt|zone c|www|ftp|txt|ns|zone b|www|", starts: []int{1}, drifted: true,
			hunks: []string{"zone a| www| ftp|+mx| txt|-ns| zone b| www"},
		},
		{
			name: "the stanza to remove has lost a line, and is the only one", file: strings.Replace(job("lint"), "  image: go|", "", 1), starts: []int{2},
			hunks: []string{remove}, drifted: true, state: Remains,
		},
		{
			name: "the stanza to remove has another value above its name", file: "[| {|  a: 2|  b: 1|  c: 1|  id: x| },| {|  a: 2|  b: 1|  c: 1|  id: y| },|]|", starts: []int{0},
			hunks: []string{"| [|- {|-  a: 1|-  b: 1|-  c: 1|-  id: x|- },|  {|   a: 2|   b: 1"}, drifted: true, state: Remains,
		},
		{
			name: "its two insertions would meet", starts: []int{15}, drifted: true,
			file:  "case| x)|  p|  a|  b|  c|  ;;| y)|  p|  a|  c|  ;;| z)|  p|  a|  b|  c|  ;;| *)|  no|  ;;|",
			hunks: []string{"z)|   a|   b|   c|+  one|   ;;|  y)|   p|   a|   b|   c|+  two|   ;;|  *)|   no"},
		},
		{
			name: "its first change would be in another function", starts: []int{20}, drifted: true,
			file:  "#|#|#|up_db() {| cd /| umask| log| ret|}||up_api() {| cd /| umask| ok|}||up_web() {| t=3| cd /| umask| log| ret|}|",
			hunks: []string{"up_web() {|  t=3|  cd /|  umask|- log|  ret| }| | up_api() {|- cd /|  umask|  ok| }"},
		},
		{
			name: "its insertion would follow its context into the next stanza", starts: []int{1}, drifted: true,
			file:  "host a {| x 1| y 1|}||host c {| x 1| y 1|}||host b {| x 1| y 1| z 1|}||host d {| x 1| y 1| z 1|}||host e {| x 1| y 1| z 1|}|",
			hunks: []string{"host a {|  x 1|  y 1|  z 1|+ w 1| }| | host b {"},
		},
		{
			name: "the stanza to add shares a rare value with a sibling", starts: []int{7}, drifted: true, state: Fits,
			file:  "- kind: a|  v: 1|  on: yes|  os: x|- kind: a|  v: 2|  on: yes|  os: x|end|more|last|",
			hunks: []string{"|   v: 2|   on: yes|   os: x|+- kind: a|+  v: 1|+  on: yes|+  arch: y| end| more| last"},
			want:  "- kind: a|  v: 1|  on: yes|  os: x|- kind: a|  v: 2|  on: yes|  os: x|- kind: a|  v: 1|  on: yes|  arch: y|end|more|last|",
		},
		{
			name: "another stanza follows its first", file: route("a", "") + route("c", "") + route("b", ""), starts: []int{1}, drifted: true,
			hunks: []string{"To=a| Metric=1| To=a|+Mtu=9| Proto=static| | [Route]| Metric=1|+Scope=link| To=b| Proto=static"},
		},
		{
			name: "its class is gone, and the one above has the change", file: "#|class A(V):|  on = 1|  max = 9||  def get():|", starts: []int{8}, drifted: true,
			hunks: []string{"class A(V):| | class B(V):|   on = 1|-  max = 5|+  max = 9| |   def get():"},
		},
		{
			name: "its inner stanza is gone, and the next has moved up", starts: []int{1}, drifted: true,
			file:  "/a:|" + method("put", "1") + "/b:|" + method("get", "2") + method("put", "2") + "/c:|" + method("get", "2") + "/d:|" + method("get", "2"),
			hunks: []string{"/a:|   get:|     auth: on|     limit: 1|-    log: off|+    log: on|     cache: on| /b:|   get:"},
		},
		{
			name: "its stanza is gone, and the one above has the new value", starts: []int{1}, file: "host a|  login ci|host b|  login ci|",
			hunks: []string{"host a| host b|   login ci| host c|-  login dev|+  login ci"},
		},
		{
			name: "its context has its name, and a new line follows the change", starts: []int{4}, state: Fits,
			file:  "#|" + job("test") + strings.Replace(job("pack"), "  retry", "  # twice|  retry", 1) + job("lint"),
			hunks: []string{"|   run: make|   keep: no| pack:|-  image: go|+  image: c|   retry: 2|   run: make|   keep: no"},
			want:  "#|" + job("test") + strings.Replace(job("pack"), "go|  retry", "c|  # twice|  retry", 1) + job("lint"),
		},
		{
			name: "the stanza after it has taken its place", file: "on: push|all:|" + repo("vault", "2", "    skip: no|") + repo("audit", "1", ""), starts: []int{0},
			hunks: []string{"| on: push| all:| - repo: x/web|-  rev: 2|+  rev: 3|   hooks:|   - id: web| - repo: x/vault"},
		},
		{
			name: "the stanza to remove has gained a last line", starts: []int{2}, drifted: true,
			file:  "all:|" + repo("web", "1", "") + repo("lint", "1", "    when: never|") + repo("pack", "1", "") + "|ci:|  fix: no|",
			hunks: []string{"all:|   rev: 1|   hooks:|   - id: web" + marked("-", repo("lint", "1", "")) + "| - repo: x/pack|   rev: 1|   hooks:"},
		},
		{
			name: "its stanza has moved below the one in its context", file: "#|" + job("pack") + job("test"), starts: []int{2}, drifted: true, state: Fits,
			hunks: []string{"test:|   image: go|   retry: 2|   run: make|-  keep: no|+  keep: yes| pack:|   image: go|   retry: 2"},
			want:  "#|" + job("pack") + strings.Replace(job("test"), "no", "yes", 1),
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, res := placed(c.file, hunksOf(c.starts, c.hunks...), c.drifted)
			if want := cmp.Or(c.want, c.file); got != want || res.Count(c.state) != len(c.hunks) {
				t.Errorf("got %q and %+v\nwant %q, state %d", got, res.Hunks, want, c.state)
			}
		})
	}
}

func TestAddedLinesShowThatAStanzaElsewhereIsACopy(t *testing.T) {
	const stanza = "  retry:|    limit: 3|    wait: 10|"
	const top, middle = "job:|" + stanza + "  v: 1|  w: 1|  x: 1|  y: 1|  z: 1|  a: 1|  b: 2|  c: 3|", "  d: 4|  e: 5|  f: 6|  g: 7|  h: 8|  i: 9|  j: 0|"
	removes := "|   a: 1|   b: 2|   c: 3|-  retry:|-    limit: 3|-    wait: 10|   d: 4|   e: 5|   f: 6"
	adds := "|   h: 8|   i: 9|   j: 0|+  user: app|   k: 1|   l: 2|   m: 3"
	file := top + middle + "  user: app|  k: 1|  l: 2|  m: 3|"
	if _, res := placed(file, hunksOf([]int{9, 19}, removes, adds), true); res.Count(Present) != 2 {
		t.Errorf("with a hunk that adds a line: %+v", res.Hunks)
	}
	if _, res := placed(file, hunksOf([]int{9}, removes), true); res.Count(Remains) != 1 {
		t.Errorf("alone: %+v", res.Hunks)
	}
}

func TestAStanzaIsNotAddedBesideItself(t *testing.T) {
	rule := func(head, color string) string { return head + " {|  color: " + color + ";|  margin: 0;|}||" }
	event := func(name string) string { return "  {|    \"event\": \"" + name + "\"|  },|" }
	for _, c := range []hunkCase{
		{
			name: "it has been added and edited, and ends as the one above does", start: 2, state: Doubled,
			file: rule(".node", "black") + rule(".node:hover", "gray") + rule("#menu > a", "blue"),
			hunk: "|   margin: 0;| }| |+.node:hover {|+  color: red;|+  margin: 0;|+}|+| #menu > a {|   color: blue;|   margin: 0;",
		},
		{
			name: "it has one line between braces, and stands higher up", start: 4, state: Doubled,
			file: "[|" + event("load") + event("fetch") + event("stall") + event("store") + "]|",
			hunk: "|   {|     \"event\": \"stall\"|   },|+  {|+    \"event\": \"load\"|+  },|   {|     \"event\": \"store\"|   },",
		},
	} {
		t.Run(c.name, c.check)
	}
}

func TestAStanzaThatHasMovedIsSeen(t *testing.T) {
	job := func(name, user string) string {
		return "deploy-" + name + ":|  scheme: http|  user: " + user + "|  cpu: 1|  image: app|  get: all|"
	}
	for _, c := range []hunkCase{
		{
			name: "it is a paragraph without a name, and the hunk adds it", start: 3, state: Doubled,
			file: "MAILTO=ops|0 3 * backup||PATH=/bin|SHELL=sh||@reboot start|@daily sweep|",
			hunk: "| PATH=/bin| SHELL=sh| |+MAILTO=ops|+0 3 * backup|+| @reboot start| @daily sweep",
		},
		{
			name: "it is a comment, and the hunk removes it", start: 8, state: Remains,
			file: "# ignore case|# set case On||set a on|set b on|set c on|set d on||set meta on|set bell off||$if emacs|bind home|$endif|",
			hunk: "| set meta on| set bell off| |-# ignore case|-# set case On|-| $if emacs| bind home| $endif",
		},
		{
			name: "the removed lines start in its middle, and no hash shows drift", start: 0, state: Remains, unhashed: true,
			file: "kind: App|meta:|  name: search|spec:|  level: debug|  size: 1|  port: 2|  user: 3|  path: 4|---|kind: App|meta:|  name: images|spec:|  level: info|",
			hunk: "| kind: App|-meta:|-  name: images|-spec:|-  level: info|----|-kind: App| meta:|   name: search| spec:",
		},
		{
			name: "the hunk removes it together with a change that has been made", start: 0, state: Remains,
			file: "deploy-api:|  scheme: http|  user: www|  cpu: 3|  image: app|  get: all|" + job("mail", "www") + job("chat", "www"),
			hunk: "| deploy-api:|   scheme: http|   user: www|-  cpu: 1|-  image: app|-  get: all|-deploy-chat:|-  scheme: http|-  user: www|-  cpu: 1|+  cpu: 3|" +
				"   image: app|   get: all| deploy-mail:",
		},
		{
			name: "the hunk passes its name on, and one of its lines has drifted", start: 0, state: Missing,
			file: "stages: all|" + job("api", "local") + job("chat", "www"),
			hunk: "| stages: all|-deploy-api:|+deploy-cache:|   scheme: http|   user: www|   cpu: 1|   image: app|" +
				"+  get: none|+deploy-api:|+  scheme: http|+  user: www|+  cpu: 1|+  image: app|   get: all| deploy-chat:|   scheme: http",
		},
	} {
		t.Run(c.name, c.check)
	}
}

func TestAddedLinesDoNotExcuseANamedStanza(t *testing.T) {
	server := func(name string) string {
		return "  server {|    name " + name + ";|    listen 80;|    root /" + name + " ro;|  }|"
	}
	removes := "|     listen 80;|     root /shop ro;|   }|-  server {|-    name chat;|-    listen 80;|-    root /chat ro;|-  }|   server {|     name mail;|     listen 80;"
	adds := "|     root /db ro;|   }| }|+user app;| pid none;"
	file := "http {|" + server("chat") + server("wiki") + server("web") + server("cart") + server("shop") + server("mail") + server("db") + "}|user app;|pid none;|"
	if _, res := placed(file, hunksOf([]int{23, 34}, removes, adds), true); res.Hunks[0].State != Remains || res.Hunks[1].State != Present {
		t.Errorf("got %+v", res.Hunks)
	}
}

func TestLinesLikeThoseRemovedMayBeAnotherStanzas(t *testing.T) {
	for _, c := range []hunkCase{
		{
			name: "they stand under another opening line", start: 5, state: Present,
			file: "def open(self):|  if key and not cert:|    fail(1)|    log(2)|  if cert and not key:|    fail(2)|a = 1|b = 2|c = 3|d = 4|e = 5|f = 6|",
			hunk: "| a = 1| b = 2| c = 3|-def wrap(sock, key):|-  if key and not cert:|-    fail(1)|-    log(2)|-  if cert and not key:|-    fail(2)| d = 4| e = 5| f = 6",
		},
		{
			name: "another function has the same label", start: 7, state: Present,
			file: "int a()|{|\tgo();|fail:|\tundo();|out:|\treturn 1;|end:|\treturn 2;|}|int b()|{|\tinit();|\treturn 0;|}||int c;|",
			hunk: "| {| \tinit();| \treturn 0;|-fail:|-\tfree();|-\treturn -1;| }| | int c;",
		},
	} {
		t.Run(c.name, c.check)
	}
}
