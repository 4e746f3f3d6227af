package patch_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mkpatch/mkpatch/patch"
)

const (
	contextX = "*** a/x\n--- b/x\n***************\n"
	binaryX  = gitX + "GIT binary patch\n"
	// recountable stands for any text in an error that Recount does away with.
	recountable = ""
	quotedMIME  = "Content-Transfer-Encoding: quoted-printable\n\n"
)

var malformedCases = map[string]struct {
	text string
	line int
	says string
}{
	"short hunk":                {namesX + "@@ -1,2 +1,2 @@\n-a\n+b\n" + gitX + swapX, 6, recountable},
	"long hunk":                 {swapX + "+more\n", 6, recountable},
	"surplus after blank":       {swapX + "\n a\n-b\n", 8, recountable},
	"surplus dashes":            {swapX + "---\n+b\n", 6, recountable},
	"one side too long":         {namesX + "@@ -1 +1,2 @@\n-a\n b\n", 5, recountable},
	"eats the next file":        {namesX + "@@ -1,3 +1,3 @@\n a\n-b\n+c\n" + swapY, 9, recountable},
	"eats the signature":        {mailHead + "\n" + namesX + "@@ -1,2 +1 @@\n-a\n+b\n-- \n2.39.5\n", 11, recountable},
	"context removed":           {namesX + "@@ -5,3 +5,3 @@\n-b\n+c\n d\n", 6, recountable},
	"context between hunks":     {swapX + " more\n@@ -5 +5 @@\n-a\n+b\n", 6, recountable},
	"lines after a blank":       {"--- /dev/null\n+++ b/x\n@@ -0,0 +1 @@\n+a\n\n+b\n", 6, recountable},
	"lines after an ellipsis":   {swapX + "...\n-a\n+b\n", 7, recountable},
	"lines after a comment":     {swapX + "# and\n+b\n", 7, recountable},
	"lines after text":          {swapX + "and\n+b\n", 7, "more lines"},
	"lines after a list":        {swapX + "\n- a\n+ b\n", 7, recountable},
	"lines after a bare header": {namesX + "-a\n+b\n" + swapY, 3, "no hunk"},
	"elided change":             {namesX + "@@ -1,9 +1 @@\n-a\n...\n-z\n+b\n", 5, "lacks"},
	"comment in a hunk":         {namesX + "@@ -1 +1 @@\n-a\n#-b\n+c\n", 5, recountable},
	"hunk in a comment":         {swapX + "#@@ -5 +5 @@\n#-a\n", 6, recountable},
	"lost newline":              {gitX + strings.TrimSuffix(swapX, "\n") + "diff --git a/y b/y\n" + swapY, 6, recountable},
	"garbled hunk header":       {swapX + "\n@ -5 +5 @@\n-a\n+b\n", 7, recountable},
	"no numbers":                {namesX + "@@ @@\n-a\n", 3, recountable},
	"no numbers, no file":       {swapX + "\nand\n@@\n a\n-b\n", 8, "no file"},
	"no change":                 {namesX + "@@ -1 +1 @@\n a\n@@ -5 +5 @@\n-a\n+b\n", 3, recountable},
	"half a mode":               {gitX + "old mode 100644\n", 2, "incomplete"},
	"header at the end":         {swapY + gitX + "index 1234567..89abcde 100644\n", 7, "no hunk"},
	"created twice":             {gitX + "new file mode 100644\n--- /dev/null\n+++ b/y\n@@ -0,0 +1 @@\n+a\n", 1, "disagree"},
	"stray rename":              {"rename from x\nrename to y\n--- a/x\n+++ b/y\n" + swapHunk, 1, "no file"},
	"Bazaar rename":             {"=== renamed file 'x' => 'y'\n" + swapX, 1, "Bazaar"},
	"Perforce":                  {"==== //d/x#3 (text) ====\n\n" + swapHunk + "\n==== //d/y#1 (text) ====\n\n" + swapHunk, 9, "Perforce"},
	"envelope":                  {"*** Begin Patch\n*** Update File: x\n@@\n-a\n+b\n*** End Patch\n", 2, "Begin Patch"},
	"wrapped line":              {namesX + "@@ -1 +1 @@\n-a\nb\n+c\n", 5, "wrapped"},
	"padded lines":              {"--- /dev/null   \n+++ b/x         \n@@ -0,0 +1 @@   \n+a              \n", 3, "padded"},
	"no-break spaces":           {namesX + "@@ -1,2 +1 @@\n\u00a0a\n-b\n", 4, "non-breaking"},
	"words":                     {namesX + "@@ -1 +1 @@\n  a [-b-]{+c+}\n", 3, "by words"},
	"orphan hunk":               {swapX + "and\n" + swapHunk, 7, "no file"},
	"orphan first hunk":         {swapHunk + swapX, 1, "no file"},
	"orphan mode":               {swapX + "\nold mode 100644\nnew mode 100755\n", 7, "no file"},
	"names alone":               {namesX + "text\n", 3, "no hunk"},
	"content promised":          {gitX + "new file mode 100644\nindex 0000000..89abcde\n", 3, "no hunk"},
	"huge number":               {namesX + "@@ -1,99999999999999999999 +1 @@\n-a\n", 3, "malformed hunk header"},
	"line after the last":       {namesX + "@@ -1,2 +1 @@\n-a\n\\ x\n b\n", 6, "marks as the last"},
	"hunk after the last":       {swapX + "\\ x\n@@ -5 +5 @@\n-a\n+b\n", 9, "marks as the last"},
	"created from lines":        {"--- /dev/null\n+++ b/x\n" + swapHunk, 1, "created"},
	"created and deleted":       {gitX + "new file mode 100644\ndeleted file mode 100644\n", 3, "contradicts"},
	"directory mode":            {gitX + "new file mode 040000\n", 2, "mode"},
	"rename disagrees":          {"diff --git a/x b/y\nrename from x\nrename to z\n", 1, "disagree"},
	"names disagree":            {"diff --git a/x b/z\nrename from x\nrename to z\n" + swapY, 1, "disagree"},
	"NUL in a name":             {"--- \"a\\000\"\n+++ b\n" + swapHunk, 1, "file name"},
	"NUL in a notice":           {"Binary files a\x00 and b differ\n", 1, "file name"},
	"escape in a message":       {swapX + "@@ \x1b[2J\n", 6, `\x1b[2J`},

	"context halves":      {contextX + "*** 1,2 ****\n  a\n! b\n--- 1,2 ----\n  z\n! c\n", 3, "disagree"},
	"context, long":       {contextX + "*** 1 ****\n! a\n--- 1 ----\n! b\n+ c\n", 8, "more lines"},
	"normal, short":       {"1,2d0\n< a\n4d2\n< b\n", 3, "counts"},
	"normal, bad line":    {"5c5\nx 5\n---\n> five\n7d6\n< 7\n", 1, "malformed"},
	"normal, bad command": {"5x5\n< 5\n---\n> five\n7d6\n< 7\n", 5, "no hunk"},
	"normal, long":        {"1d0\n< a\n< b\n", 3, "more lines"},
	"ed":                  {"4c\nx\n.\n", 1, "ed script"},
	"ed in a tree":        {swapX + "diff -re a/y b/y\n4d\n", 7, "ed script"},
	"combined":            {swapX + "diff --cc y\n", 6, "combined"},

	"binary size":     {binaryX + "literal 4\nKc$`aQNCp4_i2%g_\n\n", 3, "stated size"},
	"binary checksum": {binaryX + "literal 3\nKc$`aQNCp4_j2%g_\n\n", 3, "checksum"},
	"binary digit":    {binaryX + "literal 3\nKc$`aQNCp4_i2%g\"\n\n", 4, "corrupt"},
	"binary delta":    {binaryX + "delta 3\nKc$`aQNCp4_i2%g_\n\n", 3, "delta"},
	"binary reverse":  {binaryX + "literal 3\nKc$`aQNCp4_i2%g_\n\nliteral 3\n\n", 6, "corrupt"},

	"line in a second mail":  {mailHead + "\n" + swapX + mailHead + "\n" + swapX + "+more\n", 19, recountable},
	"line after soft breaks": {mailHead + quotedMIME + "a=\nb=\nc\n" + swapX + "+more\n", 14, "at line 11"},
	"line within base64":     {mailHead + base64Body(swapX+"+more\n"), 6, "line 6 of the text that is encoded there"},
	"line in UTF-16":         {utf16LE("\ufeff" + swapX + "+more\n"), 6, recountable},
	"half a surrogate":       {utf16LE("\ufeff"+namesX) + "\x00\xd8a\x00", 3, "not valid UTF-16"},
	"half a character":       {utf16LE("\ufeff" + swapX)[:11], 1, "truncated"},
	"UTF-16 after UTF-8":     {swapX + utf16LE("\ufeff"+swapY), 6, "another encoding"},
	"corrupt base64":         {mailHead + "Content-Transfer-Encoding: base64\n\nLS0t\nLS*t\n", 7, "base64"},
	"unknown encoding":       {mailHead + "Content-Transfer-Encoding: x-uuencode\n\n", 6, "x-uuencode"},
	"cut multipart":          {mailHead + "Content-Type: multipart/mixed; boundary=b\n\n--b\n\n" + swapX, 6, "truncated"},
	"no boundary":            {mailHead + "Content-Type: multipart/mixed\n\n--b\n" + quotedMIME + swapX, 6, "no boundary"},
	"cut gzip":               {gzipped(swapX)[:30], 0, "gzip data is truncated"},
	"text after gzip":        {gzipped(swapX) + swapY, 0, "gzip data is corrupt"},
}

func TestParseRefuses(t *testing.T) {
	for name, c := range malformedCases {
		t.Run(name, func(t *testing.T) {
			_, err := patch.Parse(strings.NewReader(c.text), nil)
			syntax, ok := errors.AsType[*patch.SyntaxError](err)
			if !ok || syntax.Line != c.line || !strings.Contains(syntax.Text, c.says) {
				t.Errorf("got %v, want %q at line %d", err, c.says, c.line)
			}
			if _, again := patch.Parse(strings.NewReader(c.text), &patch.ParseOptions{Recount: true}); ok &&
				(syntax.Recountable && again != nil || c.says == recountable && !syntax.Recountable) {
				t.Errorf("%v: Recountable is %v, and with Recount the error is %v", err, syntax.Recountable, again)
			}
			if ok && c.line > 0 && c.line < strings.Count(c.text, "\n")-1 && !strings.Contains(c.says, "truncated") && errors.Is(err, io.ErrUnexpectedEOF) {
				t.Errorf("%v passes for a cut", err)
			}
		})
	}
}

func TestParseErrorKinds(t *testing.T) {
	for text, want := range map[string]error{
		"Not found\n":          patch.ErrNoPatch,
		"Only in a: x\n":       patch.ErrNoPatch,
		mailHead + "\n":        patch.ErrNoPatch,
		"PK\x03\x04\n" + swapX: patch.ErrNoPatch,
		"<!DOCTYPE html>\n<pre>\n" + namesX + "@@ -1 +1 @@\n-a\n+&lt;\n</pre>\n": patch.ErrNoPatch,
		indented(gitX+swapX, "> "):        patch.ErrNoPatch,
		mailHead + "\n" + swapX + "---\n": patch.ErrNoPatch,
		namesX + "@@ -1 +1 @@\n-a\n":      io.ErrUnexpectedEOF,
		"1d\n":                            errors.ErrUnsupported,
	} {
		if _, err := patch.Parse(strings.NewReader(text), nil); !errors.Is(err, want) {
			t.Errorf("got %v, want %v for %q", err, want, text)
		}
	}
	failing := io.MultiReader(strings.NewReader(swapX), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := patch.Parse(failing, nil); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v from a reader that fails", err)
	}
}
