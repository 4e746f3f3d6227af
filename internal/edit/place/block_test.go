package place

import (
	"strings"
	"testing"
)

// Indentation shows which block a line is in, however unlike the lines are that open them.
func TestAHunkStaysInItsBlock(t *testing.T) {
	update := func(name, limit string) string {
		return "  - package: " + name + "|    path: /|    open: 20|    schedule:|      every: month|" + limit + "    wait:|      days: 7|    groups:|"
	}
	task := func(name, ignore, state string) string {
		return "    - name: Restart " + name + "|      become: false|      retries: 3|      delay: 30|" + ignore +
			"      service:|        enabled: yes|        state: " + state + "|      tags:|        - deploy|        - slow|"
	}
	body := func(label string) string {
		return "\tint n;|\tlock(d);|" + label + "\tprepare(d);|\tsend(d, 10);|\tcount(d);|\tunlock(d);|\treturn 0;|"
	}
	driver := func(name, more, call string) string {
		return "int " + name + "(void)|{|\tlong flags;|" + more + "\tint q;|\tint err;||\tif (!wakes(dev))|\t\tphy_" + call + "(bp->phy);|}||"
	}
	for _, c := range []hunkCase{
		{
			name: "its key is gone, and the one above has its line", start: 6, state: Missing,
			file: "properties:|  reg:|    max: 2||  soc,client-reg:|    max: 1||required:|  - reg|",
			hunk: "properties:|     max: 1| |   clocks:|-    max: 1| | required:|   - reg",
		},
		{
			name: "its key is gone, and the next has its new value", start: 0, state: Missing,
			file: "id: pwm||properties:|  \"#cells\":|    const: 3||  gpios:|    max: 1|",
			hunk: "id: pwm| | properties:|   compatible:|-    const: pwm|+    const: 3| |   \"#cells\":|     const: 3",
		},
		{
			name: "its task is gone, and the one above has the line to add", start: 5, state: Missing,
			file: "- name: Split url (host, port)|  set_fact:|    host: a|    port: b||- name: Fetch|  uri:|",
			hunk: "| - name: Final url|   set_fact:|     url: c|+    port: b| | - name: Fetch|   uri:",
		},
		{
			name: "its function has other parameters", start: 0, state: Fits,
			file: "int decode(void *end)|{|\tint i;|\tint n;|\tchar *p;|}|",
			hunk: "| int decode(struct client *c, void **start,| \t\tvoid *end)| {|+\tint err;| \tint i;| \tint n;| \tchar *p;",
			want: "int decode(void *end)|{|\tint err;|\tint i;|\tint n;|\tchar *p;|}|",
		},
		{
			name: "the condition above it has grown", start: 0, state: Fits,
			file: "def ship(items):|    load()|    if self.mode == 1 and items:|        pack()|        send(1)|        log()|    done()|    return 0|",
			hunk: "|     load()|     if items:|         pack()|-        send(1)|+        send(2)|         log()|     done()|     return 0",
			want: "def ship(items):|    load()|    if self.mode == 1 and items:|        pack()|        send(2)|        log()|    done()|    return 0|",
		},
		{
			name: "a new label stands in its context, and a twin has none", start: 2, state: Ambiguous,
			file: "int read(int d)|{|" + body("retry:|") + "}||int write(int d)|{|" + body("") + "}|",
			hunk: "| \tint n;| \tlock(d);| \tprepare(d);|-\tsend(d, 10);|+\tsend(d, 20);| \tcount(d);| \tunlock(d);| \treturn 0;",
		},
		{
			name: "a new label stands below the line that opens its block", start: 0, state: Fits,
			file: "func f() {|\tfor range jobs {|\tagain:|\t\ttake()|\t\trun(1)|\t\tlog()|\t}|\tdone()|}|",
			hunk: "| func f() {| \tfor range jobs {| \t\ttake()|-\t\trun(1)|+\t\trun(2)| \t\tlog()| \t}| \tdone()",
			want: "func f() {|\tfor range jobs {|\tagain:|\t\ttake()|\t\trun(2)|\t\tlog()|\t}|\tdone()|}|",
		},
		{
			name: "its route has given way to another", start: 0, state: Missing,
			file: "setup();|app.get(\"/reports\", (req, res) => {|  auth(req);|  res.status(200);|  res.end();|});|listen();|",
			hunk: "| setup();| app.get(\"/orders\", (req, res) => {|   auth(req);|-  res.status(200);|+  res.status(201);|   res.end();| });| listen();",
		},
		{
			name: "its node is gone, and another of another form ends as it does", start: 4, state: Missing,
			file: "/ {|\tpmu {|\t\tkind = arm;|\t};||\tusb_clk: usb {|\t\tkind = fixed;|\t\tcells = <0>;|\t\tset = board;|\t\trate = <0>;|\t};||\tsoc {|",
			hunk: "extal_clk: extal {| \t\tcells = <0>;| \t\tset = board;| \t\trate = <0>;|+\t\tdiv = <2>;| \t};| | \tpmu {",
		},
		{
			name: "its node is gone, and the next has its last statement", start: 15, state: Missing,
			file: "/ {|" + strings.Repeat("\t/* local */|", 12) + "\tsd: reg-sd {|\t\tname = \"sd\";|\t\tlow = <3>;|\t\tgpio = <&ptd 0>;|\t\tactive-high;|\t};|};||" +
				"&uart {|\tport {|\t\tpins = <|\t\t\t4|\t\t>;|\t\tbias-off;|\t};|};|",
			hunk: "| \t\thigh = 5;| \t\tgpio = <&ptc 0>;| \t\tactive-high;|+\t\tstatus = on;| \t};| | \tsd: reg-sd {",
		},
		{
			name: "the item that it removes has moved", start: 1, state: Remains,
			file: "[|  {|    \"event\": \"feed\"|  },|  {|    \"event\": \"clash\"|  },|  {|    \"event\": \"pop\"|  },|" +
				"  {|    \"event\": \"push\"|  },|  {|    \"event\": \"filter\"|  }|]|",
			hunk: "|   {|     \"event\": \"feed\"|   },|-  {|-    \"event\": \"filter\"|-  },|   {|     \"event\": \"clash\"|   },",
		},
		{
			name: "its block is gone, and another in that stanza has the line to add", start: 4, state: Missing,
			file: "id: schema|definitions:|  count:|    type: integer|    minimum: 0|  flag:|    type: boolean|    default: false|  kind:|    enum:|    - array|    - object|    - string|    - number|    - null|" +
				"  names:|    type: array|    items:|      type: string|    least: 1|    unique: true|" +
				"properties:|  id:|    type: integer|    minimum: 0|    least: 1|",
			hunk: "definitions:|     least: 1|     items:|       ref: self|+      type: string|   count:|     type: integer|     minimum: 0",
		},
		{
			name: "its line has another value, and its context goes on in the stanza below", start: 17, state: Ambiguous,
			file: "- hosts: all|  tasks:|" + task("gallery", "      ignore: true|", "started") + task("auth", "      ignore: true|", "reloaded") +
				task("uploads", "", "restarted"),
			hunk: "|       ignore: true|       service:|         enabled: yes|-        state: started|+        state: restarted|" +
				"       tags:|         - deploy|         - slow",
		},
		{
			name: "its block is gone, and its heading stands where that block would open", start: 4, state: Missing,
			file: "kind: Role|rules:|  all: no|---|kind: Binding|ref:|  group: rbac|  kind: Role|---|kind: Secret|type: token|",
			hunk: "kind: Binding| ---| kind: Binding| metadata:|   name: app|+  team: ops| ref:|   group: rbac|   kind: Role",
		},
		{
			name: "its lines stand higher up in its function, among blank lines only", start: 9, state: Missing,
			file: "func one() {|" + strings.Repeat("\tif err {|\t\tfatal(err)|\t}|", 3) + "}||func two() {|\tstart()|\tdir := open()||\tif !exists(dir) {|\t\tlog(dir)|\t\tfail()|\t}||\twrite(1)|\twrite(2)|\tif err {|\t\tfatal(err)|\t}||\t// again|\treopen()|\tif err {|",
			hunk: "func two() {| \t\tfatal(err)| \t}| |+\tif !exists(dir) {|+\t\tlog(dir)|+\t\tfail()|+\t}|+| \t// again| \treopen()| \tif err {",
		},
		{
			name: "a line of its context is edited, and neither it nor its twin has that line", start: 200, state: Ambiguous,
			file: driver("suspend", "\tu32 local;|", "exit") + driver("resume", "", "init") + "void stop(void)|{|\tif (up)|\t\tphy_exit(bp->sfp);|}|",
			hunk: "| \tlong flags;| \tint q;| \tint err;|+\tu32 tmp;| | \tif (!wakes(dev))| \t\tphy_exit(bp->sgmii);",
		},
		{
			name: "a line of its block is edited, and a new block below has all its lines", start: 0, state: Missing,
			file: "queue: queue.o|\tcp $@ local/|\techo done||search: a.o b.o|\tmkdir out|\tstrip $@|\tcp $@ out/|\techo done||billing: billing.o|\tcc $^|",
			hunk: "queue: queue.o| queue: queue.o| \tcp $@ out/|-\techo done| | billing: billing.o| \tcc $^",
		},
		{
			name: "it removes the end of its stanza with the next, and another has that end", start: 5, state: Missing,
			file: "http {|  server {|    name worker;|    path /up;|  }||  server {|    name images;|    path /ready;|  }|}|",
			hunk: "http {| |   server {|     name proxy;|-    path /up;|-  }|-|-  server {|-    name images;|     path /ready;|   }| }",
		},
		{
			name: "it changes the brace that ends its function, which has moved", start: 9, state: Fits,
			file: "objects() {|  local mode|  local a|  bus tree|  print a|}||names() {|  local mode|  local a|  bus list|  print a|}||main() {|  local i|",
			hunk: "objects() {|   local a|   bus tree|   print a|-}|+} >log| | main() {|   local i",
			want: "objects() {|  local mode|  local a|  bus tree|  print a|} >log||names() {|  local mode|  local a|  bus list|  print a|}||main() {|  local i|",
		},
		{
			name: "its own stanza has lost a line, and a twin has not", start: 11, state: Ambiguous,
			file: "updates:|" + update("go", "      day: 1|") + update("npm", ""),
			hunk: "updates:|     schedule:|       every: month|       day: 1|+      hour: 4|     wait:|       days: 7|     groups:",
		},
	} {
		t.Run(c.name, c.check)
	}
}
