package patch_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

func parsed(t rapid.TB, text string, opts *patch.ParseOptions) *patch.Patch {
	t.Helper()
	p, err := patch.Parse(strings.NewReader(text), opts)
	if err != nil {
		t.Fatalf("%v in\n%q", err, text)
	}
	return p
}

// spelled has a line for each file of p, with all that it changes.
func spelled(p *patch.Patch) string {
	var lines []string
	for _, f := range p.Files {
		line := fmt.Sprintf("%s %s|%s", []string{"modify", "create", "delete", "rename", "copy"}[f.Op], f.OldName, f.NewName)
		if f.OldMode != f.NewMode || f.NewMode == patch.Submodule {
			line += fmt.Sprintf(" %o>%o", f.OldMode, f.NewMode)
		}
		if f.Binary != nil && f.Binary.Forward == nil {
			line += " not carried"
		} else if f.Binary != nil {
			line += fmt.Sprintf(" binary %q", f.Binary.Forward.Data)
		}
		lines = append(lines, line+spelledHunks(f.Hunks))
	}
	return strings.Join(lines, "\n")
}

func spelledHunks(hunks []hunk.Hunk) string {
	var b bytes.Buffer
	for _, h := range hunks {
		fmt.Fprintf(&b, " @%d,%d", h.OldStart, h.NewStart)
		for _, r := range h.Runs {
			fmt.Fprintf(&b, " %c%q", "=-+"[r.Op], r.Text)
		}
	}
	return b.String()
}

func warningLines(p *patch.Patch) string {
	var lines []int
	for _, w := range p.Warnings {
		lines = append(lines, w.Line)
	}
	return fmt.Sprint(lines)
}

const (
	namesX   = "--- a/x\n+++ b/x\n"
	swapHunk = "@@ -1 +1 @@\n-old\n+new\n"
	swapX    = namesX + swapHunk
	swapY    = "--- a/y\n+++ b/y\n" + swapHunk
	gitX     = "diff --git a/x b/x\n"
	mailHead = "From 64efe27f545cf56733db424a051affdc5ef40666 Mon Sep 17 00:00:00 2001\nFrom: A <a@example.com>\nSubject: x\n"

	swapped  = ` @0,0 -"old\n" +"new\n"`
	swappedX = "modify a/x|b/x" + swapped
	swappedY = "modify a/y|b/y" + swapped
)

// soundCases are inputs that parse, with the lines of the warnings that they give.
var soundCases = map[string]struct{ text, want, warnings string }{
	"empty":                 {"", "", "[]"},
	"only a mark":           {"\xff\xfe\r\x00\n\x00", "", "[]"},
	"no header":             {swapHunk, "modify |" + swapped, "[]"},
	"only Index":            {"Index: x\n" + swapHunk + "Index: y\n" + swapHunk, "modify x|x" + swapped + "\nmodify y|y" + swapped, "[]"},
	"lone CRs":              {strings.ReplaceAll(swapX, "\n", "\r"), swappedX, "[]"},
	"CRs of the file":       {namesX + "@@ -1 +1 @@ f\r\n-old\r\n+new\r\n", `modify a/x|b/x @0,0 -"old\r\n" +"new\r\n"`, "[]"},
	"CRLF in places":        {"--- a/x\n+++ b/x\r\n@@ -1 +1 @@\n-old\r\n+new\n", swappedX, "[]"},
	"spaces at each end":    {strings.ReplaceAll(gitX+namesX+"@@ -1 +1 @@\n-old \n+new\n", "\n", " \r\n"), `modify a/x|b/x @0,0 -"old \n" +"new\n"`, "[]"},
	"space after git names": {"diff --git a/x b/x \nnew file mode 100644 \n", "create a/x|b/x 0>100644", "[]"},
	"name ends in a space":  {"diff --git a/x  b/x \nnew file mode 100644\n", "create a/x |b/x  0>100644", "[]"},
	"spaces after names":    {"--- a/x \n+++ b/x \n@@ -1 +1 @@\n-old \n+new \n", `modify a/x|b/x @0,0 -"old \n" +"new \n"`, "[]"},
	"end mark of DOS":       {swapX + "\x1a", swappedX, "[]"},
	"gap between hunks":     {swapX + "\n@@ -5 +5 @@\n-a\n+b\n", swappedX + ` @4,4 -"a\n" +"b\n"`, "[]"},
	"trimmed CRLF file":     {namesX + "@@ -1,2 +1 @@\n\r\n-a\r\n", `modify a/x|b/x @0,0 ="\r\n" -"a\r\n"`, "[]"},
	"mixed changes":         {namesX + "@@ -1,2 +1,2 @@\n-a\n+b\n-c\n\\ x\n+d\n", `modify a/x|b/x @0,0 -"a\n" +"b\n" -"c" +"d\n"`, "[]"},
	"header look-alike":     {namesX + "@@ -1 +1 @@\n--- a\n+++ b\n@@ -3 +2,0 @@\n--- c\n", `modify a/x|b/x @0,0 -"-- a\n" +"++ b\n" @2,2 -"-- c\n"`, "[]"},

	"prose around":            {"*** Urgent ***\n" + swapX + "---\nThanks\n\n    make test\n", swappedX, "[]"},
	"signature":               {swapX + "-- \n Ops\n", swappedX, "[]"},
	"list after":              {swapX + "\n- restart\n  the service\n- check\n", swappedX, "[7]"},
	"translated notices":      {"Nur in a: v.\ndiff -ru a/x b/x\n" + swapX + "Nur in b: y.\n\nRegards\n", swappedX, "[1 8]"},
	"notice before a binary":  {"Nur in a: v.\nBinary files a/w and b/w differ\n", "modify a/w|b/w not carried", "[1]"},
	"hash in prose":           {"Fixes\n1234a5678\n\n" + swapX, swappedX, "[]"},
	"colour from the hunk on": {namesX + "\x1b[36m@@ -1 +1 @@\x1b[0m\n\x1b[31m-old\x1b[0m\n\x1b[32m+new\x1b[0m\n", swappedX, "[]"},
	"colour from a pager": {
		eachLine(namesX+"@@ -1 +1 @@\n-old\n+\x1b[0m\x1b[1mnew\n", func(line string) string {
			return "\x1b[1m" + line[:len(line)-1] + "\x1b[0m\x1b[K\n"
		}), swappedX, "[]",
	},
	"last line wrapped": {
		namesX + "@@ -0,0 +1 @@\n+" + strings.Repeat("a", 70) + "\nrest\n",
		`modify a/x|b/x @0,0 +"` + strings.Repeat("a", 70) + `\n"`, "[5]",
	},
	"quoted in a reply": {"> diff --git a/y b/y\n\n" + swapX, swappedX, "[1]"},
	"indented and not":  {indented(swapY, "  ") + swapX + indented(swapY, " "), swappedX, "[1 11]"},
	"two indentations":  {indented(swapX, "  ") + "and\n" + indented(swapY, "\t"), swappedX + "\n" + swappedY, "[]"},
	"broken, indented":  {"  " + gitX + "  ...\n" + gitX + swapX, swappedX, "[1]"},

	"quoted in a mail":      {mailHead + "\n" + swapY + "---\n" + swapX, swappedX, "[5]"},
	"quoted in part":        {mailHead + "\n" + namesX + "@@ -1,2 +1 @@\n a\n---\n x | 2 +-\n\n" + swapX, swappedX, "[5]"},
	"rule in a message":     {mailHead + "\nA\n---\n" + swapY + "---\n x | 2 +-\n\n" + swapX, swappedX, "[7]"},
	"removed dashes":        {mailHead + "\n" + namesX + "@@ -1 +0,0 @@\n---\n" + swapY, `modify a/x|b/x @0,0 -"--\n"` + "\n" + swappedY, "[]"},
	"quoted in a log":       {indented("commit 64efe27f\nAuthor: A\n\n"+indented(swapY, "    ")+"\n"+swapX, "  "), swappedX, "[4]"},
	"quoted, mail indented": {"See:\n" + indented(mailHead+"\n"+swapY+"---\n"+swapX, "  "), swappedX, "[6]"},
	"mail without its diff": {mailHead + "\n" + swapX + mailHead + "\n---\n y | 2 +-\n", swappedX, "[15]"},

	"names with spaces": {"diff --git a/x b/y b/x b/y\nold mode 100664\nnew mode 100775\n", "modify a/x b/y|b/x b/y 100644>100755", "[]"},
	"rename with spaces": {
		"diff --git a/p b/q \"b/\\303\\266\"\nsimilarity index 100%\nrename from p b/q\nrename to \"\\303\\266\"\n",
		"rename a/p b/q|b/ö", "[]",
	},
	"plain diff after an empty file": {
		"diff --git a/e b/e\nnew file mode 100644\nindex 0000000..e69de29\n" + swapX, "create a/e|b/e 0>100644\n" + swappedX, "[]",
	},
	"binary notice":   {"Binary files a/p and q and b/p and q differ\n", "modify a/p and q|b/p and q not carried", "[]"},
	"git diff -D":     {gitX + "deleted file mode 100644\nindex 1234567..0000000\n", "delete a/x|b/x 100644>0 not carried", "[]"},
	"submodule log":   {"Submodule lib 1234567..89abcde:\n  > Fix\n", "modify a/lib|b/lib 160000>160000", "[]"},
	"old CVS":         {"Index: d/x\n=======\nRCS file: d/x,v\n--- x\t1.1\n+++ x\n" + swapHunk, "modify d/x|d/x" + swapped, "[]"},
	"normal, no name": {"0a1\n> a\n2,3d2\n< b\n<\n5c4\n< c\n---\n> d\n\\ x\n", `modify | @0,0 +"a\n" @1,2 -"b\n\n" @4,3 -"c\n" +"d"`, "[]"},
}

func TestParse(t *testing.T) {
	for name, c := range soundCases {
		t.Run(name, func(t *testing.T) {
			p := parsed(t, c.text, nil)
			if got := spelled(p); got != c.want {
				t.Errorf("got\n%s\nwant\n%s", got, c.want)
			}
			if warningLines(p) != c.warnings {
				t.Errorf("warnings %v, want them at %s", p.Warnings, c.warnings)
			}
		})
	}
}

func TestParseVersionControl(t *testing.T) {
	const (
		edit  = ` @0,0 ="one\n" -"two\n" +"\t2\tx \n"`
		space = ` @0,0 -"in\n" +"out"`
		gone  = ` @0,0 -"gone\n"`
		fresh = ` @0,0 +"new\n"`
	)
	hg := []string{
		"modify a/a.txt|b/a.txt" + edit, "modify a/b.bin|b/b.bin not carried", "modify a/d/sp ace|b/d/sp ace" + space,
		"delete a/gone.txt|" + gone, "create |b/new.txt" + fresh,
	}
	git := []string{
		hg[0], `modify a/b.bin|b/b.bin binary "a\x00c"`, hg[2], "delete a/gone.txt|b/gone.txt 100644>0" + gone,
	}
	gitNew := "create a/new.txt|b/new.txt 0>100644" + fresh
	cvs := []string{
		"modify a.txt|a.txt" + edit, "modify b.bin|b.bin not carried", "delete gone.txt|" + gone,
		"create |new.txt" + fresh, "modify d/sp ace|d/sp ace" + space,
	}
	for name, c := range map[string]struct {
		files    []string
		warnings int
	}{
		"hg": {hg, 0}, "hg-colour": {hg, 0}, "hg-git": {append(git[:4:4], gitNew), 0},
		"cvs": {cvs, 0}, "cvs-context": {cvs, 0},
		"svn-git": {append(git[:4:4], `create a/link|b/link 0>120000 @0,0 +"a.txt"`, gitNew), 2},
		"svn": {[]string{
			cvs[0], cvs[1], cvs[4], "delete gone.txt|gone.txt" + gone,
			`create link|link 0>120000 @0,0 +"a.txt"`, "create new.txt|new.txt" + fresh,
		}, 2},
	} {
		p := parsed(t, fixture(t, "vcs/"+name+".patch"), nil)
		if got, want := spelled(p), strings.Join(c.files, "\n"); got != want || len(p.Warnings) != c.warnings {
			t.Errorf("%s: got\n%s\n%v\nwant\n%s\nand %d warnings", name, got, p.Warnings, want, c.warnings)
		}
	}
}

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestParseLabels(t *testing.T) {
	for label, absent := range map[string]bool{
		"1970-01-01 00:00:00.000000000 +0000": true,
		"1969-12-31 16:00:00.000000000 -0800": true,
		"1970-01-01 05:45:00 +05:45":          true,
		"1970-01-01T00:00:00Z":                true,
		"Wed Dec 31 19:00:00 1969":            true,
		"Thu Jan 01 00:00:00 1970 +0000":      true,
		"1 Jan 1970 00:00:00 -0000":           true,
		"12/31/1969 4:00:00 PM":               true,
		"(nonexistent)":                       true,
		"(revision 0)":                        true,
		"(revision 10)":                       false,
		"1970-01-01 00:00:01.000000000 +0000": false,
		"1970-01-01 01:00:00.000000000 +0000": false,
		"1970-01-02 00:00:00.000000000 +0000": false,
		"1970-03-01 00:00:00":                 false,
		"2024-01-01 00:00:00.000001970 +0000": false,
		"March 5, 2024 10:00":                 false,
		"05.03.2024 10:00":                    false,
	} {
		for _, gap := range []string{"\t", " ", "    "} {
			header := "--- my file" + gap + label + "\n+++ new\n"
			f := parsed(t, header+"@@ -0,0 +1 @@\n+a\n", nil).Files[0]
			if f.OldName != "my file" || f.OldVersion != label || (f.Op == patch.Create) != absent {
				t.Errorf("%q: name %q, label %q, op %d", header, f.OldName, f.OldVersion, f.Op)
			}
			if f := parsed(t, header+swapHunk, nil).Files[0]; f.Op != patch.Modify {
				t.Errorf("%q: a side with lines is taken for absent", header)
			}
		}
	}
}

func TestParseCommits(t *testing.T) {
	const (
		editX  = gitX + "index 1111111..2222222\n" + swapX
		editY  = "diff --git a/y b/y\n" + swapY
		moveX  = "diff --git a/x b/z\nrename from x\nrename to z\n"
		copyX  = "diff --git a/x b/z\ncopy from x\ncopy to z\n"
		zNames = "--- a/x\n+++ b/z\n" + swapHunk
	)
	for text, want := range map[string]string{
		editX + editY: "[0 0]",
		mailHead + "\n" + editX + mailHead + "\ncover\n" + mailHead + "\n" + editY:          "[0 1]",
		"From: a\nSubject: b\n\n" + editX + "Date: c\nFrom: a\nSubject: b\n\n" + editY:      "[0 1]",
		"commit 1234567\nAuthor: A\n\n" + editX + "\ncommit 89abcde\nAuthor: A\n\n" + editY: "[0 1]",
		"1234567 One\n" + editX + "89abcde Two\n" + editY:                                   "[0 1]",
		"# HG changeset patch\n" + editX + "# HG changeset patch\n" + editY:                 "[0 1]",
		editX + editY + editX: "[0 0 1]",
		editX + moveX:         "[0 1]",
		swapX + copyX:         "[0 1]",
		editX + copyX:         "[0 0]",
		editX + copyX + "index 1111111..3333333\n" + zNames:                   "[0 0]",
		editX + copyX + "index 2222222..3333333\n" + zNames:                   "[0 1]",
		moveX + "diff --git a/z b/x\nrename from z\nrename to x\n":            "[0 0]",
		gitX + "deleted file mode 100644\n" + gitX + "new file mode 120000\n": "[0 0]",
	} {
		var commits []int
		for _, f := range parsed(t, text, nil).Files {
			commits = append(commits, f.Commit)
		}
		if fmt.Sprint(commits) != want {
			t.Errorf("commits %v, want %s in\n%s", commits, want, text)
		}
	}
}

func TestParseSource(t *testing.T) {
	text := withCRLF(swapX + "Prereq: 1\n" + swapY)
	f := parsed(t, text, nil).Files[1]
	if s := f.Source; s.Line != 7 || s.BodyLine != 9 || !s.CRLF || s.Cut || string(s.Lead) != "Prereq: 1\r\n--- a/y\r\n+++ b/y\r\n" {
		t.Errorf("got %+v", s)
	}
	kept := parsed(t, text, &patch.ParseOptions{KeepCR: true})
	if got := spelledHunks(kept.Files[1].Hunks); got != ` @0,0 -"old\r\n" +"new\r\n"` || kept.Files[1].Source.CRLF {
		t.Errorf("with KeepCR got %s", got)
	}
}

func TestParseRecount(t *testing.T) {
	const wrong = namesX + "@@ -1,9 +1,4 @@\n-old\n+new\n"
	for text, want := range map[string]string{
		wrong + swapY:                                          swappedX + "\n" + swappedY,
		wrong + "-- \n2.39.5\n":                                swappedX,
		wrong + "+b\n@@ -5 +5 @@\n-c\n":                        `modify a/x|b/x @0,0 -"old\n" +"new\nb\n" @4,5 -"c\n"`,
		swapX + "\n a\n-b\n":                                   swappedX + ` ="\na\n" -"b\n"`,
		swapX + "\nThanks\n":                                   swappedX,
		swapX + "\n- restart\n":                                swappedX,
		namesX + "@@ -1,3 +1,3 @@\n a\n-b\n+c\n" + swapY:       `modify a/x|b/x @0,0 ="a\n" -"b\n" +"c\n"` + "\n" + swappedY,
		namesX + "@@ -1,2 +1 @@\n-old\n+new\n-- \n2.39.5\n":    swappedX,
		namesX + "@@ -1,2 +1,2 @@\n--- a\n+++ b\n c\n" + swapY: `modify a/x|b/x @0,0 -"-- a\n" +"++ b\n" ="c\n"` + "\n" + swappedY,
		namesX + "@@ -1,3 +1,3 @@\n--- a\n+++ b\n c\n":         `modify a/x|b/x @0,0 -"-- a\n" +"++ b\n" ="c\n"`,
	} {
		if got := spelled(parsed(t, text, &patch.ParseOptions{Recount: true})); got != want {
			t.Errorf("got\n%s\nwant\n%s\nfrom\n%s", got, want, text)
		}
	}
}
