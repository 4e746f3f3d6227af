package patch_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/patch"
)

const (
	addA    = "@@ -0,0 +1 @@\n+a\n"
	addedA  = ` @0,0 +"a\n"`
	fossilX = "Index: x\n==================================================================\n--- x\n+++ x\n"
)

// A reading is what some options make of a text, and the lines of its warnings.
type reading struct{ text, want, warnings string }

func checkReadings(t *testing.T, opts *patch.ParseOptions, readings map[string]reading) {
	t.Helper()
	for name, c := range readings {
		t.Run(name, func(t *testing.T) {
			p := parsed(t, c.text, opts)
			if got := spelled(p); got != c.want || warningLines(p) != c.warnings {
				t.Errorf("got\n%s\n%v\nwant\n%s\nand warnings at %s", got, p.Warnings, c.want, c.warnings)
			}
		})
	}
}

func TestParseEditedHeaders(t *testing.T) {
	const both = swappedY + "\n" + swappedX
	checkReadings(t, nil, map[string]reading{
		"only +++":          {swapY + "+++ b/x\n" + swapHunk, both, "[]"},
		"only +++, padded":  {strings.ReplaceAll("+++ b/x\n"+swapHunk, "\n", " \n"), swappedX, "[]"},
		"swapped":           {swapY + "+++ b/x\n--- a/x\n" + swapHunk, both, "[]"},
		"mistyped":          {swapY + "-- a/x\n+++ b/x\n" + swapHunk, both, "[]"},
		"mistyped creation": {"---- /dev/null\n+++ b/x\n" + addA, "create |b/x" + addedA, "[]"},
		"text before hunk":  {swapY + namesX + "\nWhy.\n" + swapHunk, both, "[]"},
		"list before hunk":  {swapY + namesX + "\nWhy:\n- one\n\n" + swapHunk, both, "[]"},
		"only +++, apart":   {swapY + "+++ x\n\n" + swapHunk, swappedY + "\nmodify x|x" + swapped, "[]"},
		"mistyped, renamed": {swapY + "-- a/old\n+++ b/x\n" + swapHunk, swappedY + "\nmodify a/old|b/x" + swapped, "[]"},
		"placeholder":       {"@@LIBDIR@@ is wrong:\n- fix it\n\n" + swapX, swappedX, "[]"},
		"prose like a name": {"--- see below ---\n\n" + swapX, swappedX, "[]"},
		"half under git":    {"diff --git a/x b/z\nrename from x\nrename to z\n+++ b/z\n" + swapHunk, "rename a/x|b/z" + swapped, "[]"},
		"wrapped git line":  {"diff --git a/x b/\nx\nold mode 100644\nnew mode 100755\n" + swapX, "modify a/x|b/x 100644>100755" + swapped, "[]"},
		"blanks under git":  {gitX + "\nindex abc..xyz\n\n" + swapX, swappedX, "[]"},
		"indented git line": {swapY + " " + gitX + swapX, both, "[]"},
		"stray mode":        {swapY + "new file mode 100755\n--- /dev/null\n+++ b/x\n" + addA, swappedY + "\ncreate |b/x 0>100755" + addedA, "[]"},
		"another's mode":    {"new file mode 100755\n" + swapX, swappedX, "[1]"},
		"moved creation":    {gitX + "new file mode 100644\n--- /dev/null\n+++ b/d/x\n" + addA, "create |b/d/x 0>100644" + addedA, "[1]"},
		"no hunks":          {"--- a/y\n+++ b/y\n" + swapX, swappedX, "[]"},
		"no hunks, git":     {"diff --git a/y b/y\nindex 1234567..89abcde\n" + gitX + swapX, swappedX, "[1]"},
		"remarks":           {"--- a/x    (Revision: 12)\n+++ b/x    (Arbeitskopie)\n" + swapHunk, swappedX, "[]"},
		"remark, known":     {"Index: x\n--- a/x as it was\n+++ b/x as it was\n" + swapHunk, swappedX, "[]"},
		"spaces in names":   {"--- my x.old\n+++ my x.new\n" + swapHunk, "modify my x.old|my x.new" + swapped, "[]"},
		"copy's name":       {"--- a/x (1)\n+++ b/x (1)\n" + swapHunk, "modify a/x (1)|b/x (1)" + swapped, "[]"},
		"tab in a name":     {"--- /dev/null\n+++ b/x\ty.csv\t2024-03-01 10:00:00 +0000\n" + addA, "create |b/x\ty.csv" + addedA, "[]"},
		"escaped dashes":    {strings.ReplaceAll(gitX+swapX, "\n-", "\n- -") + "-----BEGIN PGP SIGNATURE-----\n\nabc\n", swappedX, "[]"},

		"surplus context": {"diff -r a/y b/y\n" + swapY + " a: b\n\tc\n" + swapX, both, "[]"},
		"tab":             {namesX + "@@ -1,2 +1 @@\n\ta\n-\tb\n", `modify a/x|b/x @0,0 ="\ta\n" -"\tb\n"`, "[]"},
		"one space":       {contextX + "*** 1,2 ****\n a\n- b\n--- 1 ----\n", `modify a/x|b/x @0,0 ="a\n" -"b\n"`, "[]"},
		"prose at diff -r": {
			"Fix a bug: in a/x.\nSigned-off-by: A <a@example.org>\nSeulement dans a/d : v\ndiff -ur a/x b/x\n" + swapX + "Thanks\n", swappedX, "[3]",
		},
		"long line": {
			namesX + "@@ -0,0 +1 @@\n+" + strings.Repeat("a", 70) + "\ndiff a/y b/y\n" + swapY,
			`modify a/x|b/x @0,0 +"` + strings.Repeat("a", 70) + `\n"` + "\n" + swappedY, "[]",
		},
	})
}

// What follows a hunk is prose, or else the patch is refused under any options.
func TestParseTellsProseFromChanges(t *testing.T) {
	prose := []string{
		"\nAlso pass\n-lm to the linker.\n\n+1 from me\n", "\nChanges:\n- one\n  and more\n+ two\n", "\nIt said:\n-- Configuring\n   done\n",
		"-- \nA. Person\n+49 123\n", "-\n2.1.0\n", "--- end ---\n", "\n--=-=-=--\n", "\n--b1\nContent-Type: text/plain\n", "*** End Patch\n",
		"-----BEGIN PGP SIGNATURE-----\n\niQEz\n+abc\n", "From: A <a@example.org>\n\nAs in:\n-a\n+b\n\n",
	}
	for _, text := range prose {
		checkReadings(t, nil, map[string]reading{
			text: {swapX + text, swappedX, "[]"}, text + " between": {swapX + text + gitX + swapX, swappedX + "\n" + swappedX, "[]"},
		})
	}
	const open = namesX + "@@ -1,2 +1,2 @@\n a\n-b\n+c\n"
	changes := []string{
		swapX + "\nint f()\n{\n-a\n+b\n", swapX + "\n}\n+more\n", swapX + "word\n\n a\n-b\n c\n", swapX + "\n// and so on\n-\tb();\n",
		swapX + "\n- words\n a\n", open + "\n- words\n", swapX + "--\n\n+more\n", swapX + "-----\n \n a\n", swapX + "deadbeef\n+more\n",
		swapX + " diff -u a b\n+more\n", swapX + " @@ -5 +5 @@\n -a\n +b\n", swapX + "--- a/y\n+++ b/y\n\nWhy.\n-a\n+b\n",
	}
	for _, text := range changes {
		for _, opts := range []*patch.ParseOptions{nil, {Lenient: true}} {
			if p, err := patch.Parse(strings.NewReader(text), opts); err == nil {
				t.Errorf("with %+v, a line is lost from\n%s\nin\n%s", opts, text, spelled(p))
			}
		}
	}
}

func TestParseEditedMails(t *testing.T) {
	const (
		both   = swappedY + "\n" + swappedX
		listed = "---\n y | 2 +-\n\n"
		short  = "From: A <a@example.org>\nSubject: Fix\n\n"
		parts  = mailHead + "Content-Type: multipart/mixed; boundary=b\n\n"
	)
	checkReadings(t, nil, map[string]reading{
		"joined":                {short + listed + swapY + "-- \n2.39.5\n\n" + short + listed + swapX, both, "[]"},
		"joined, no diffstat":   {short + swapY + short + listed + swapX, both, "[]"},
		"joined, no header":     {short + listed + swapY + "\nSecond.\n" + listed + swapX, both, "[]"},
		"git's diff added":      {short + swapY + gitX + swapX, both, "[]"},
		"mistyped signature":    {short + swapX + "---\n2.39.5\n", swappedX, "[]"},
		"parts taken apart":     {parts + swapX, swappedX, "[]"},
		"error before diff -ur": {"a/x:12: error: bad\ndiff -ur a/x b/x\n" + swapX, swappedX, "[]"},
	})
	checkReadings(t, &patch.ParseOptions{Lenient: true}, map[string]reading{
		"no last boundary": {parts + "--b\nContent-Type: text/x-patch\n\n" + swapX, swappedX, "[]"},
		"submodule":        {"Submodule d 1234567..89abcde:\n" + swapX, "modify a/d|b/d 160000>160000 not carried\n" + swappedX, "[]"},
	})
}

func TestParseJoinedInsideALine(t *testing.T) {
	const added, first = "--- a/y\n+++ b/y\n@@ -0,0 +1 @@\n+a", "modify a/y|b/y" + addedA + "\n"
	readings := map[string]reading{
		"bare names":    {added + swapX, first + swappedX, "[]"},
		"git's header":  {added + gitX + swapX, first + swappedX, "[]"},
		"no more names": {added + gitX + swapHunk, first + swappedX, "[]"},
		"context":       {"--- a/y\n+++ b/y\n@@ -1,2 +1 @@\n-a\n b" + gitX + "\n" + swapHunk, `modify a/y|b/y @0,0 -"a\n" ="b\n"` + "\n" + swappedX, "[]"},
	}
	checkReadings(t, &patch.ParseOptions{Lenient: true}, readings)
	checkReadings(t, &patch.ParseOptions{Recount: true}, readings)
	for name, c := range readings {
		_, err := patch.Parse(strings.NewReader(c.text), nil)
		if syntax, ok := errors.AsType[*patch.SyntaxError](err); !ok || !syntax.Recountable {
			t.Errorf("%s: got %v", name, err)
		}
	}
	checkReadings(t, nil, map[string]reading{
		"a patch of a patch": {namesX + "@@ -0,0 +1 @@\n+" + gitX + swapY, `modify a/x|b/x @0,0 +"diff --git a/x b/x\n"` + "\n" + swappedY, "[]"},
		"the next hunk of a diff with hashes": {
			"diff --git a/y b/y\nindex 1234567..89abcde\n" + added + gitX + "@@ -2 +3 @@\n-old\n+new\n",
			`modify a/y|b/y @0,0 +"adiff --git a/x b/x\n" @1,2 -"old\n" +"new\n"`, "[]",
		},
	})
}

func TestParseDialects(t *testing.T) {
	const eclipse = "### Eclipse Workspace Patch 1.0\n#P core\n" + fossilX + swapHunk
	checkReadings(t, nil, map[string]reading{
		"Fossil's zeros": {fossilX + "@@ -4,1 +0,0 @@\n-a\n@@ -0,0 +7,1 @@\n+b\n", `modify x|x @3,3 -"a\n" @7,6 +"b\n"`, "[]"},
		"Fossil's lists": {
			"ADDED    v\n" + fossilX + swapHunk + "\nDELETED  y\n", "create |v not carried\nmodify x|x" + swapped + "\ndelete y| not carried", "[]",
		},
		"Fossil's files":  {"DELETED  x\n" + fossilX + "@@ -1,1 +0,0 @@\n-a\n", `delete x|x @0,0 -"a\n"`, "[]"},
		"prose, shouting": {"ADDED a check\n\n" + swapX, swappedX, "[]"},
		"Bazaar": {
			"=== added file 'empty'\n=== modified file 'x' (properties changed: -x to +x)\n" + swapX + "\n=== modified file 'y'\n" + swapY,
			swappedX + "\n" + swappedY, "[1 2]",
		},
		"one project":  {eclipse, "modify x|x" + swapped, "[]"},
		"two projects": {eclipse + "#P ui\n" + fossilX + swapHunk, "modify core/x|core/x" + swapped + "\nmodify ui/x|ui/x" + swapped, "[]"},
	})
}

func TestParseLenient(t *testing.T) {
	checkReadings(t, &patch.ParseOptions{Lenient: true}, map[string]reading{
		"comments":     {namesX + "@@ -1 +1 @@\n-old\n# why\n+new\n#@@ -3 +3 @@\n#-a\n@@ -5 +5 @@\n-a\n+b\n", swappedX + ` @4,4 -"a\n" +"b\n"`, "[]"},
		"dangling":     {swapY + gitX + "new file mode 100644\nindex 0000000..89abcde\n", swappedY + "\ncreate a/x|b/x 0>100644", "[]"},
		"overcounted":  {namesX + "@@ -1,2 +1,2 @@\n-old\n+new\n", swappedX + ` ="\n"`, "[]"},
		"in a message": {mailHead + "\n" + swapY + "---\n" + swapX, swappedY + "\n" + swappedX, "[]"},
		"joined": {
			"diff --git a/y b/y\n--- a/y\n+++ b/y\n@@ -1,2 +1 @@\n-a\n b" + gitX + "old mode 100644\nnew mode 100755\n" + swapX,
			`modify a/y|b/y @0,0 -"a\n" ="b\n"` + "\nmodify a/x|b/x 100644>100755" + swapped, "[]",
		},
	})
	for _, text := range []string{swapX + "+more\n", swapX + " a\n" + swapHunk, swapX + "# a\n-b\n", namesX + "-a\n" + swapY, gitX + "+a\n" + swapY} {
		if p, err := patch.Parse(strings.NewReader(text), &patch.ParseOptions{Lenient: true}); err == nil {
			t.Errorf("a line is lost from\n%s\nin\n%s", text, spelled(p))
		}
	}
}

func TestParseWrittenByAModel(t *testing.T) {
	const two = `modify a/x|b/x @0,0 ="a\n" -"b\n" @2,1 ="c\n" +"d\n"`
	recount := &patch.ParseOptions{Recount: true}
	readings := map[string]reading{
		"no numbers":       {namesX + "@@\n a\n-b\n@@ ... @@\n c\n+d\n", two, "[]"},
		"letters":          {namesX + "@@ -X,Y +X,Y @@\n a\n-b\n@@ def f():\n c\n+d\n", two, "[]"},
		"ellipsis":         {namesX + "@@ -1,9 +1,9 @@\n a\n-b\n@@\n...\n c\n+d\n...\n e\n", two, "[]"},
		"ellipsis between": {namesX + "@@\n+a\n b\n\n...\n\n c\n+d\n", `modify a/x|b/x @0,0 +"a\n" ="b\n" @1,2 ="c\n" +"d\n"`, "[]"},
	}
	checkReadings(t, recount, readings)
	for name, c := range readings {
		if !parsed(t, c.text, recount).Files[0].Source.Unnumbered {
			t.Errorf("%s: the hunks pass for numbered", name)
		}
	}
	checkReadings(t, recount, map[string]reading{
		"blank, created":   {"--- /dev/null\n+++ b/x\n@@ -0,0 +1 @@\n+a\n\n+b\n\n", `create |b/x @0,0 +"a\n\nb\n"`, "[]"},
		"blank, deleted":   {"--- a/x\n+++ /dev/null\n@@\n-a\n\n-b\n", `delete a/x| @0,0 -"a\n\nb\n"`, "[]"},
		"blank, counted":   {namesX + "@@ -1 +1,4 @@\n a\n+b\n\n+c\n", `modify a/x|b/x @0,0 ="a\n" +"b\n\nc\n"`, "[]"},
		"blank, uncounted": {namesX + "@@\n a\n+b\n\n+c\n", `modify a/x|b/x @0,0 ="a\n" +"b\n" ="\n" +"c\n"`, "[]"},
		"no change":        {namesX + "@@ -1 +1,2 @@\n a\n@@ -5 +6 @@\n-a\n+b\n", `modify a/x|b/x @4,4 -"a\n" +"b\n"`, "[3]"},
		"no change at all": {"--- a/y\n+++ b/y\n@@\n a\n" + swapX, swappedX, "[3]"},
		"removed title":    {namesX + "@@\n-Title\n------\n\n a\n+b\n", `modify a/x|b/x @0,0 -"Title\n-----\n" ="\na\n" +"b\n"`, "[]"},
		"comment":          {namesX + "@@ -1 +1 @@\n-old\n#+try\n+new\n", swappedX, "[5]"},
	})
	for _, body := range []string{
		"-a\n...\n-z\n", "-a\n...\n z\n", "+a\n...\n+z\n", " a\n-b\nc\n+d\n", " a [-b-]{+c+}\n",
		"-a\n\nb\n-c\nd\n", "-a\n```\nAnd below:\n```diff\n b\n+c\n```\n",
	} {
		_, err := patch.Parse(strings.NewReader(namesX+"@@\n"+body), recount)
		if syntax, ok := errors.AsType[*patch.SyntaxError](err); !ok || syntax.Recountable {
			t.Errorf("got %v for %q", err, body)
		}
	}
}
