package patch_test

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/binary"
	"io"
	"maps"
	"mime/quotedprintable"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

func withCRLF(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") }

func eachLine(text string, change func(line string) string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		b.WriteString(change(line))
	}
	return b.String()
}

func indented(text, indent string) string {
	return eachLine(text, func(line string) string { return indent + line })
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func utf16LE(text string) string { return inUTF16(text, binary.LittleEndian) }

func utf32BE(text string) string {
	var out []byte
	for _, r := range text {
		out = binary.BigEndian.AppendUint32(out, uint32(r))
	}
	return string(out)
}

// through returns what an encoder that writes to memory makes of text.
func through(text string, encoder func(io.Writer) io.WriteCloser) string {
	var b bytes.Buffer
	w := encoder(&b)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		panic("an encoder failed")
	}
	return b.String()
}

func gzipped(text string) string {
	return through(text, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func base64Body(text string) string {
	body := "Content-Transfer-Encoding: base64\n\n"
	for line := range slices.Chunk([]byte(text), 57) {
		body += base64.StdEncoding.EncodeToString(line) + "\n"
	}
	return body
}

// quotedBody encodes text as it stands in a mailbox.
func quotedBody(text string) string {
	return quotedMIME + eachLine(text, func(line string) string {
		line = through(strings.TrimSuffix(line, "\n"), func(w io.Writer) io.WriteCloser {
			encoder := quotedprintable.NewWriter(w)
			encoder.Binary = true
			return encoder
		})
		return mailboxFrom.ReplaceAllString(strings.ReplaceAll(line, "\r\n", "\n"), ">$0") + "\n"
	})
}

var mailboxFrom = regexp.MustCompile(`(?m)^>*From `)

func attached(body string) string {
	return mailHead + "Content-Type: multipart/mixed;\n boundary=\"=b\"\n\nMIME\n--=b\n\nSee below.\n---\n" +
		"--=b\nContent-Type: image/png\n" + base64Body("\x89PNG\r\n\x1a\n\x00") +
		"--=b\nContent-Type: application/octet-stream\n" + body + "\n--=b--\n"
}

// The kinds of damage, in the order in which they can happen to a patch.
var damageStages = []map[string]func(string) string{
	{"blank context trimmed": func(s string) string {
		return strings.ReplaceAll(strings.ReplaceAll(s, "\n \n", "\n\n"), "\n \n", "\n\n")
	}},
	{"colour": func(s string) string {
		return eachLine(s, func(line string) string { return "\x1b[33m" + line[:len(line)-1] + "\x1b[0m\n" })
	}},
	{
		"spaces": func(s string) string { return indented(s, "    ") },
		"tab":    func(s string) string { return indented(s, "\t") },
	},
	{
		"fence":     func(s string) string { return "Try this:\n\n```diff\n" + s + "```\n- then restart\n" },
		"signature": func(s string) string { return "- a\n+ b\n---\n x | 1 +\n\n" + s + "-- \n2.39.5\n" },
	},
	{"CRLF": withCRLF, "CR CR LF": func(s string) string { return withCRLF(withCRLF(s)) }},
	{
		"mail":             func(s string) string { return mailHead + "\n" + s },
		"quoted-printable": func(s string) string { return mailHead + quotedBody(s) },
		"base64":           func(s string) string { return mailHead + base64Body(s) + "\n-- \nThe list\n" },
		"attachment":       func(s string) string { return attached("\n" + s) },
		"gzip attachment":  func(s string) string { return attached(base64Body(gzipped(s))) },
		"wide attachment":  func(s string) string { return attached(base64Body(utf16LE("\ufeff" + s))) },
		"forwarded":        func(s string) string { return attached("\n" + mailHead + quotedBody(s)) },
	},
	{"CRLF again": withCRLF},
	{"mark": func(s string) string { return "\ufeff" + s }},
	{
		"UTF-16LE": utf16LE, "UTF-32BE": utf32BE,
		"UTF-16BE": func(s string) string { return inUTF16(s, binary.BigEndian) },
	},
	{"gzip": gzipped, "gzip twice": func(s string) string { return gzipped(gzipped(s)) }},
}

// misleadingLines are content that looks like damage, or like part of a patch.
var misleadingLines = []string{
	"", " ", "\r", "plain", "dos\r", "twice\r\r", "a\rb", "trailing \t", "\ttab", " \tboth", "größe 😀", "\ufeffmark",
	"\x1b[31mred\x1b[0m", "\x1b[1mbold", "a=3Db", "soft=", "=", "```", "- ", "-", "--", "- item", "\\ No newline at end of file",
	"From 64efe27f545cf56733db424a051affdc5ef40666 Mon Sep 17 00:00:00 2001", "From: a@example.com", "Subject: x",
	"Content-Transfer-Encoding: base64", strings.Repeat("x", 74) + "From here", "x | 2 +-", "commit 1234567",
	"diff --git a/x b/x", "-- a/x", "++ b/x", "--- a/x", "+++ b/x", "@@ -1 +1 @@", "Index: x", "GIT binary patch",
	"Binary files a/x and b/x differ", "*** 1,2 ****", "-- 1,2 ----", "1c1", "4d", "<html>",
}

var misleadingText = rapid.Custom(func(t *rapid.T) string {
	lines := rapid.SliceOfN(rapid.SampledFrom(misleadingLines), 0, 14).Draw(t, "lines")
	return strings.Join(lines, "\n")
})

// misleadingTrees draws two trees that differ.
func misleadingTrees(t *rapid.T) (old, new fstest.MapFS) {
	old, new = textTree("z", "old\n"), textTree("z", "new\n")
	for _, name := range []string{"a", "d/b c", "ö"} {
		start, end := misleadingText.Draw(t, "start"), misleadingText.Draw(t, "end")
		for _, tree := range []fstest.MapFS{old, new} {
			if rapid.IntRange(0, 5).Draw(t, "present") > 0 {
				maps.Copy(tree, textTree(name, start+misleadingText.Draw(t, "middle")+end))
			}
		}
	}
	if rapid.Bool().Draw(t, "drop z") && !maps.EqualFunc(old, new, func(a, b *fstest.MapFile) bool { return len(a.Data) == len(b.Data) }) {
		delete(old, "z")
		delete(new, "z")
	}
	return old, new
}

func misleadingPatch(t *rapid.T) *patch.Patch {
	old, new := misleadingTrees(t)
	if rapid.Bool().Draw(t, "binary") {
		maps.Copy(new, textTree("bin", "\x00"+misleadingText.Draw(t, "data")))
	}
	context := rapid.IntRange(0, 3).Draw(t, "context")
	return diffTrees(t, old, new, &patch.Options{Hunk: hunk.Options{Context: &context}})
}

func damaged(t *rapid.T, text string, stages []map[string]func(string) string) string {
	for _, stage := range stages {
		if rapid.IntRange(0, 2).Draw(t, "damage") == 2 {
			text = stage[rapid.SampledFrom(slices.Sorted(maps.Keys(stage))).Draw(t, "kind")](text)
		}
	}
	return text
}

func TestSoundPatchesAreNotRepaired(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := misleadingPatch(t)
		text := written(t, want)
		for _, opts := range []*patch.ParseOptions{nil, {Recount: true}} {
			got := parsed(t, text, opts)
			if spelled(got) != spelled(want) || len(got.Warnings) > 0 {
				t.Fatalf("got\n%s\n%v\nfrom\n%s", spelled(got), got.Warnings, text)
			}
			for _, f := range got.Files {
				if f.Source.CRLF || f.Source.Cut || f.Commit != 0 {
					t.Fatalf("%s has %+v in commit %d", f.NewName, f.Source, f.Commit)
				}
			}
		}
	})
}

func TestDamageInAnyCombination(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := misleadingPatch(t)
		text := damaged(t, written(t, want), damageStages)
		got, err := patch.Parse(iotest.HalfReader(strings.NewReader(text)), nil)
		if err != nil {
			t.Fatalf("%v in\n%q", err, text)
		}
		if spelled(got) != spelled(want) {
			t.Fatalf("got\n%s\nwant\n%s\nfrom\n%q", spelled(got), spelled(want), text)
		}
	})
}

func TestJoinedPatchesDamagedDifferently(t *testing.T) {
	plain := slices.Concat(damageStages[:2], damageStages[4:5], damageStages[7:8])
	rapid.Check(t, func(t *rapid.T) {
		var text string
		var want patch.Patch
		mailbox := rapid.Bool().Draw(t, "mailbox")
		for range 3 {
			p := misleadingPatch(t)
			want.Files = append(want.Files, p.Files...)
			if part := damaged(t, written(t, p), plain); mailbox {
				mails := damageStages[5]
				text += mails[rapid.SampledFrom(slices.Sorted(maps.Keys(mails))).Draw(t, "mail")](part)
			} else {
				text += part
			}
		}
		if got := parsed(t, text, nil); spelled(got) != spelled(&want) {
			t.Fatalf("got\n%s\nwant\n%s\nfrom\n%q", spelled(got), spelled(&want), text)
		}
	})
}

func TestOtherWrappings(t *testing.T) {
	const (
		flowedHunk = "@@ -1,3 +1,3 @@\n  a\n  \n-one \ntwo\n+new\n-- \nOps\n"
		flowed     = `modify a/x|b/x @0,0 ="a\n\n" -"one two\n" +"new\n"`
		both       = swappedX + "\n" + swappedY
	)
	const quotedX = quotedMIME + namesX + "@@ -1 +1 @@\n-old\n+n=65w\n"
	multipart := func(kind, boundary, part string) string {
		return mailHead + "Content-Type: multipart/" + kind + "\n\n--" + boundary + "\n" + part + "\n--" + boundary + "--\n"
	}
	part := func(kind, text string) string { return "--b\nContent-Type: " + kind + "\n\n" + text + "\n" }
	for name, c := range map[string]struct{ text, want string }{
		"bzip2":          {fixture(t, "small.patch.bz2"), swappedX},
		"xz":             {fixture(t, "small.patch.xz"), swappedX},
		"gzip, joined":   {gzipped(swapX) + gzipped(swapY), both},
		"gzip, padded":   {gzipped(swapX) + gzipped("") + gzipped(swapY) + strings.Repeat("\x00", 500), both},
		"bare boundary":  {multipart("mixed; boundary=--=_1", "--=_1", quotedX), swappedX},
		"loose fields":   {multipart("Mixed (two);; charset; boundary = \"b\" charset=a; charset=b", "b", quotedX), swappedX},
		"digest":         {multipart("digest; boundary=b", "b", "\nFrom: b\nSubject: c\n"+quotedX), swappedX},
		"both orders":    {utf16LE("\ufeff"+swapX) + inUTF16("\ufeff"+swapY, binary.BigEndian), both},
		"UTF-8 appended": {utf16LE("\ufeff"+swapX) + swapY, both},
		"indented mail":  {indented(mailHead+quotedMIME+namesX+"@@ -1 +1 @@\n-o=\nld\n+n=65w\n", "  "), swappedX},
		"flowed":         {mailHead + "Content-Type: text/plain; format=flowed\n\n" + namesX + flowedHunk, flowed},
		"flowed, delsp": {
			mailHead + "Content-Type: text/plain; format=Flowed; delsp=yes\n\n" + namesX + strings.Replace(flowedHunk, "one ", "one  ", 1),
			flowed,
		},
		"alternatives": {
			mailHead + "Content-Type: multipart/alternative; boundary=b\n\n" +
				part("text/html", swapY) + part("text/plain", swapX) + part("text/enriched", swapY) + "--b--\n",
			swappedX,
		},
		"mails without a mailbox": {
			"From: a\n" + base64Body(swapX) + "Received: b\nFrom: a\n" + quotedBody(swapY), both,
		},
	} {
		if got := spelled(parsed(t, c.text, nil)); got != c.want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, c.want)
		}
	}
}

func TestTrimmedEnds(t *testing.T) {
	const (
		unified = namesX + "@@ -4,5 +4,5 @@\n a\n b\n-c\n+d"
		context = contextX + "*** 4,8 ****\n  a\n  b\n! c\n\n\n--- 4,8 ----\n  a\n  b\n! d"
		want    = `modify a/x|b/x @3,3 ="a\nb\n" -"c\n" +"d\n" ="\n\n"`
	)
	for _, start := range []string{unified, context} {
		for _, end := range []string{"", "\n", "\n\n", "\n\n ", "\n```\n"} {
			if p := parsed(t, start+end, nil); spelled(p) != want || !p.Files[0].Source.Cut {
				t.Errorf("got %s, cut %v, from %q", spelled(p), p.Files[0].Source.Cut, start+end)
			}
		}
	}
}
