package apply_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/tools/lookalike"
	"github.com/mkpatch/mkpatch/patch"
)

func TestOurPatchesFindTheirStanza(t *testing.T) {
	const cases = 1300
	// In these the context matches partly in the hunk's own stanza and partly in a twin,
	// or a setting nearer than the name differs in every stanza.
	draws := []lookalike.Case{
		lookalike.Draw(3, 244), lookalike.Draw(4, 132), lookalike.Draw(5, 1068),
		lookalike.Draw(6, 186), lookalike.Draw(7, 1362), lookalike.Draw(8, 67),
	}
	for n := range uint64(cases) {
		draws = append(draws, lookalike.Draw(1, n))
	}
	refused := 0
	for n, c := range draws {
		made, err := patch.Diff(ctx, "f", "f", []byte(c.Old), []byte(c.New), nil)
		check(t, err)
		p := parse(t, made.String())
		got, _, err := apply.Bytes(ctx, []byte(c.Target), nil, p)
		if err == nil && !slices.Contains(c.Right, string(got)) {
			t.Errorf("case %d: exit 0 with a wrong file:\n%s\nput to\n%s\ngives\n%s", n, p, c.Target, got)
		}
		if err != nil && len(c.Right) > 0 {
			refused++
		}
		if again, _, _ := apply.Bytes(ctx, got, nil, p); string(again) != string(got) {
			t.Errorf("case %d: a second run of\n%s\ngives\n%s", n, p, again)
		}
		if back, _, _ := apply.Bytes(ctx, []byte(c.Target), &apply.Options{Reverse: true}, p); string(back) != c.Target {
			t.Errorf("case %d: the reverse of\n%s\nchanges a file that never had it, to\n%s", n, p, back)
		}
	}
	if refused > cases/20 {
		t.Errorf("%d of %d cases are refused though they have a right result", refused, cases)
	}
}

// Other makers name no stanza and may state no hash. That must not matter in the
// very file that the patch was made from.
func TestOthersPatchesFitAnUndriftedFile(t *testing.T) {
	for n := range uint64(1300) {
		c := lookalike.Draw(2, n)
		hunks, err := hunk.Diff(ctx, []byte(c.Old), []byte(c.New), nil)
		check(t, err)
		if n%2 == 0 {
			hunks[0].Heading = ""
		}
		p := &patch.Patch{Files: []*patch.File{{OldName: "f", NewName: "f", Hunks: hunks}}}
		for _, text := range []string{c.Old, c.New} {
			if got, _, err := apply.Bytes(ctx, []byte(text), nil, p); err != nil || string(got) != c.New {
				t.Errorf("case %d: %v:\n%s\nput to\n%s\ngives\n%s", n, err, p, text, got)
			}
		}
	}
}

func TestAStanzaThatIsGoneHasNoStandIn(t *testing.T) {
	stanza := func(name, wait string) string {
		return lines(name + "|  a()|  b()|  c()|  d()|  wait " + wait + "|  e()|  f()|  g()||")
	}
	for twin, own := range map[string]string{
		"location / {":                     "location /admin {",
		"<Directory />":                    "<Directory /srv>",
		"[core]":                           `[remote "origin"]`,
		"class A:":                         "class B(A):",
		"test: build vet":                  "deploy: build lint",
		"func (r *Reader) Close() error {": "func (w *Writer) Close() error {",
		"void bulk_create_user() {":        "void create_user() {",
		"void handle_db1() {":              "void handle_db10() {",
		"void draw(int x) {":               "void draw(Shape s, bool fill) {",
	} {
		for _, file := range []func(string) string{
			func(wait string) string { return stanza(twin, "5") + stanza(own, wait) },
			func(wait string) string { return stanza(own, wait) + stanza(twin, "5") },
		} {
			p, err := patch.Diff(ctx, "f", "f", []byte(file("5")), []byte(file("9")), nil)
			check(t, err)
			for _, wait := range []string{"5", "9"} {
				if _, _, err := apply.Bytes(ctx, []byte(stanza(twin, wait)), nil, p); err == nil || !strings.Contains(err.Error(), "`"+own+"`, which this file lacks") {
					t.Errorf("%s\nput to %q: %v", p, twin, err)
				}
			}
		}
	}
}

func TestAStaleHeadingDoesNotStopAHunkAtItsLines(t *testing.T) {
	p := parse(t, lines("index 1234567..89abcde|--- f|+++ f|@@ -3,3 +3,3 @@ int old_name(int a)|  one();|- two();|+ three();|  four();|"))
	got, _, err := apply.Bytes(ctx, []byte(lines("void run(void)|{| one();| two();| four();|}|")), nil, p)
	if want := lines("void run(void)|{| one();| three();| four();|}|"); err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestANamelessTwinIsBeyondFuzz(t *testing.T) {
	block := func(top, port string) string {
		return lines("spec:|" + top + "  ports:|  - kind: metrics|    port: " + port + "|    protocol: TCP|    open: yes|    log: no|")
	}
	twin := block("  type=1|  [x]|  $a|  %b|", "80")
	file := func(port string) []byte { return []byte(twin + block("  none|  (y)|  @c|  &d|", port)) }
	p, err := patch.Diff(ctx, "f", "f", file("80"), file("90"), nil)
	check(t, err)
	if got, _, err := apply.Bytes(ctx, []byte(twin), nil, p); err == nil {
		t.Errorf("%s\nput to its twin gives\n%s", p, got)
	}
}

func TestAMovedStanzaIsNotPutBackTwice(t *testing.T) {
	web, db := lines("FROM a AS web|WORKDIR /web|USER www|CMD serve||"), lines("FROM a AS db|ENV X=1|EXPOSE 5432|RUN init||")
	p, err := patch.Diff(ctx, "f", "f", []byte("#\n"+web+db), []byte("#\n"+db), nil)
	check(t, err)
	if got, _, err := apply.Bytes(ctx, []byte("#\n"+db+web), &apply.Options{Reverse: true}, p); err == nil {
		t.Errorf("the reverse of\n%s\ngives\n%s", p, got)
	}
}
