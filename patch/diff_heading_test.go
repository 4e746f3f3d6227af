package patch_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/apply"
)

func TestAFunctionKeepsItsHeadingAgainstAWeakName(t *testing.T) {
	table := func(name, last string) string {
		entry := func(name, stop string) string {
			return "\t{\n\t\t.name = \"" + name + "\",\n\t\t.format = I2S,\n\t\t.rate = 48,\n\t\t.capture = 1,\n\t\t.stop = " + stop +
				",\n\t\t.ops = &ops,\n\t\t.link = 2,\n\t},\n"
		}
		return "struct link " + name + "[] = {\n" + entry("play", "1") + entry("mic0", "1") + entry("mic1", last) + "};\n\n"
	}
	function := func(name, lock string) string {
		return "/*\n * Polls and then " + name + "s.\n */\nint " + name + "(void)\n{\n\tint a;\n\tint b;\n\tint ret;\n\n\t" + lock +
			"\n\n\tret = poll();\n\tif (ret)\n\t\treturn ret;\n\tclear();\n\tint b;\n\tint ret;\n\n\tunlock();\n\treturn 0;\n}\n\n"
	}
	for _, c := range []struct{ old, new, want string }{
		{table("first", "1") + table("second", "1"), table("first", "1") + table("second", "0"), "struct link second[] = {"},
		{function("read", "lock();") + function("write", "lock();"), function("read", "LOCK();") + function("write", "lock();"), "int read(void)"},
	} {
		p := diffTexts(t, c.old, c.new, nil)
		if got := p.Files[0].Hunks[0].Heading; got != c.want || !strings.HasPrefix(written(t, p), "index ") {
			t.Errorf("the heading is %q, want %q and hashes:\n%s", got, c.want, written(t, p))
		}
	}
}

func TestTheHeadingIsNeitherACommentNorALineThatOpensNothing(t *testing.T) {
	update := func(name, labels string) string {
		return "  - kind: \"docker\"\n    directory: \"/srv/" + name + "\"\n    schedule:\n      every: week\n    limit: 10\n    labels:\n" +
			"      - deps\n" + labels + "    branch: main\n\n"
	}
	for _, note := range []string{"", "  # See ticket 0\n"} {
		list := func(label string) string {
			text := "version: 2\nupdates:\n"
			for i, u := range []string{update("docs", ""), update("web", ""), update("vault", label), strings.TrimSuffix(update("db", ""), "    branch: main\n\n")} {
				text += strings.ReplaceAll(note, "0", fmt.Sprint(i)) + u
			}
			return text
		}
		p := diffTexts(t, list("      - skip\n"), list("      - merge\n"), nil)
		if got := p.Files[0].Hunks[0].Heading; got != `directory: "/srv/vault"` {
			t.Errorf("the heading is %q", got)
		}
	}
}

func TestAHunkHoldsTheNamesOfBothLevels(t *testing.T) {
	unit := func(n, filter string) string {
		return "  unit " + n + " {\n    vlan on;\n    speed 1g;\n    mtu 9000;\n    family inet;\n    filter " + filter + ";\n    log off;\n    arp on;\n  }\n"
	}
	port := func(name, filter string) string {
		return " port " + name + " {\n" + unit("10", "a") + unit("20", filter) + unit("100", "c") + " }\n"
	}
	p := diffTexts(t, port("east", "a")+port("west", "a"), port("east", "a")+port("west", "b"), nil)
	text := written(t, p)
	if p.Files[0].Hunks[0].Heading != "port west {" || !strings.Contains(text, "\n   unit 20 {\n") {
		t.Fatalf("got:\n%s", text)
	}
	if got, err := apply.Text(port("west", "a")+port("east", "a"), text); got != port("west", "b")+port("east", "a") {
		t.Errorf("%v\n%s", err, got)
	}
}

// The hunks of a program are searched in groups, each among the lines around it.
func TestHunksFarApartInAProgramKeepTheirLines(t *testing.T) {
	const twin = "\ta();\n\tb();\n\tc();\n\td();\n\te();\n\tf();\n\tg();\n"
	var old, new strings.Builder
	for i := range 3 {
		head := fmt.Sprintf("%sint f%d(void)\n{\n\tfirst%[2]d();\n", strings.Repeat("\n", 400), i)
		old.WriteString(head + twin + "\tmiddle();\n" + twin + "}\n")
		new.WriteString(head + twin + "\tmiddle();\n" + strings.Replace(twin, "d();", "D();\n\tE();", 1) + "}\n")
	}
	p := diffTexts(t, old.String(), new.String(), nil)
	for i, h := range p.Files[0].Hunks {
		if want := fmt.Sprintf("int f%d(void)", i); h.Heading != want || h.OldStart != 419*i+408 || h.NewStart != 420*i+408 || h.OldLen() != 13-i/2*2 {
			t.Errorf("hunk %d: %+v", i, h)
		}
	}
	if got, err := apply.Text(old.String(), written(t, p)); len(p.Files[0].Hunks) != 3 || got != new.String() {
		t.Errorf("the patch does not give the new text: %v\n%s", err, written(t, p))
	}
}

func TestANameIsFoundAfterManyHunksWithoutOne(t *testing.T) {
	var old, new strings.Builder
	both := func(format string, name string) {
		fmt.Fprintf(&old, format, name, "off")
		fmt.Fprintf(&new, format, name, "on")
	}
	for range 40 {
		both("%s\n  a: 1\n  b: 2\n  c: 3\n  d: 4\n  flag: %s\n  e: 5\n  f: 6\n  g: 7\n  h: 8\n", "-")
	}
	old.WriteString(strings.Repeat("\n", 100))
	new.WriteString(strings.Repeat("\n", 100))
	for i := range 40 {
		both("- name: s%s\n  k: 1\n  l: 2\n  m: 3\n  n: 4\n  tls: %s\n  o: 5\n  p: 6\n  q: 7\n  r: 8\n", fmt.Sprint(i))
	}
	hunks := diffTexts(t, old.String(), new.String(), nil).Files[0].Hunks
	if got := hunks[len(hunks)-1].Heading; got != "- name: s39" {
		t.Errorf("the last heading is %q", got)
	}
}

func TestAHunkInTwoStanzasHoldsBothNames(t *testing.T) {
	entry := func(name, version, public string) string {
		return "[[package]]\nversion = " + version + "\nedition = 2021\npublic = " + public + "\nneeds = libc\nname = " + name + "\n\n"
	}
	old := entry("shop", "1", "yes") + entry("worker", "1", "yes") + entry("mail", "1", "yes")
	new := entry("shop", "1", "yes") + entry("worker", "1", "no") + entry("mail", "2", "yes")
	if got := diffTexts(t, old, new, nil).String(); !strings.Contains(got, "@@ name = worker\n") || !strings.Contains(got, "\n name = mail\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestAParagraphIsNamedByItsFirstLine(t *testing.T) {
	function := func(head, cost string) string {
		return "CREATE FUNCTION " + head + "\nRETURNS void\nAS 'lib'\nLANGUAGE C\nSTRICT\nCOST " + cost + "\nSTABLE\nPARALLEL SAFE\nLEAKPROOF;\n\n"
	}
	open := function("open()", "1")
	p := diffTexts(t, open+function("check(text, oid)", "1"), open+function("check(text, oid)", "9"), nil)
	if got := p.Files[0].Hunks[0].Heading; got != "CREATE FUNCTION check(text, oid)" {
		t.Errorf("the heading is %q", got)
	}
	if got, err := apply.Text(function("check(text, oid)", "1")+open, written(t, p)); got != function("check(text, oid)", "9")+open {
		t.Errorf("%v\n%s", err, got)
	}
	if got, err := apply.Text(open, written(t, p)); err == nil {
		t.Errorf("with its function gone, the patch changes the only other:\n%s", got)
	}
}

// Names are compared only nearby, so a far twin may stand under the very same one.
func TestTheContextGrowsAgainstAFarTwinUnderTheSameName(t *testing.T) {
	row := func(title, color string) string {
		text := " panels:\n"
		for _, line := range []string{"w", "x", "y", "z", "a", "b", "c", color, "d", "e", "f", title, title, title} {
			text += "  " + line + "\n"
		}
		return text + " end\n" + strings.Repeat("\n", 320)
	}
	p := diffTexts(t, row("cpu", "red")+row("(disk)", "red"), row("cpu", "blue")+row("(disk)", "red"), nil)
	if got, err := apply.Text(row("(disk)", "red"), written(t, p)); err == nil {
		t.Errorf("the twin was patched:\n%s\n%s", written(t, p), strings.ReplaceAll(got, "\n\n", ""))
	}
}

// Among two stanzas, a setting that differs looks just like a name.
func TestTheContextHoldsEveryLineThatCouldBeTheName(t *testing.T) {
	user := func(role, shell, login string) string {
		return "  <user>\n    <active>no</active>\n    <roles>\n      <role>" + role + "</role>\n      <role>audit</role>\n    </roles>\n" +
			"    <shell>/bin/" + shell + "</shell>\n    <login>" + login + "</login>\n  </user>\n"
	}
	other := user("owner", "false", "metrics")
	p := diffTexts(t, user("owner", "bash", "search")+other, user("writer", "bash", "search")+other, nil)
	text := written(t, p)
	got, _ := apply.Text(user("owner", "bash", "payroll")+user("owner", "bash", "search")+other, text)
	if !strings.Contains(text, "<login>search") || strings.Contains(got, user("writer", "bash", "payroll")) {
		t.Errorf("%s\n%s", text, got)
	}
}
