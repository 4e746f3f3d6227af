// Package rewrite replaces some diffs of a patch file, and keeps the rest of it: the
// other diffs, the text around them, and the compression.
package rewrite

import (
	"bytes"
	"errors"
	"mime/quotedprintable"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/patch"
)

var errEncoded = errors.New("its diffs cannot be replaced where they stand, as when they are indented, in base64 or have CR line ends; save it as plain text")

// File returns data, from which the diffs old were parsed, with new in their place.
// Each element of new is the old one, or what replaces it, or nil to drop it.
func File(data []byte, old, new []*patch.File, opts patch.ParseOptions) ([]byte, error) {
	text, pack, err := unpack(data)
	if err != nil {
		return nil, err
	}
	if pack != nil {
		if text, err = File(text, old, new, opts); err != nil {
			return nil, err
		}
		return pack.apply(text)
	}
	// The parser is the judge of how the text is encoded, and that nothing is lost.
	encodings := []func([]byte) []byte{bytes.Clone}
	if bytes.Contains(bytes.ToLower(text), []byte("content-transfer-encoding: quoted-printable")) {
		encodings = slices.Insert(encodings, 0, quotePrintably)
	}
	want := slices.DeleteFunc(slices.Clone(new), func(f *patch.File) bool { return f == nil })
	for _, encode := range encodings {
		result, err := replace(text, old, new, encode)
		if err != nil {
			return nil, err
		}
		if p, err := patch.Parse(bytes.NewReader(result), &opts); err == nil && slices.EqualFunc(p.Files, want, Same) {
			return result, nil
		}
	}
	return nil, errEncoded
}

// Same reports whether two diffs make the same change in the same hunks.
func Same(a, b *patch.File) bool {
	hunks := func(f *patch.File) string { return (&patch.File{OldName: "a", Hunks: f.Hunks}).String() }
	return a.Op == b.Op && a.Path() == b.Path() && hunks(a) == hunks(b)
}

func replace(text []byte, old, new []*patch.File, encode func([]byte) []byte) ([]byte, error) {
	lines, done := match.NewText(text), 0
	var out []byte
	for i, f := range old {
		if new[i] == f {
			continue
		}
		start, end := f.Source.Line-1, f.Source.EndLine
		if start < done || end < start+2 || end > lines.Len() {
			return nil, errEncoded // the parser puts all of an encoded block on its first line
		}
		top, was := announcement(lines, done, start), lines.Lines(start, end)
		out = append(append(out, lines.Lines(done, top)...), comments(was)...)
		if new[i] != nil {
			header, rest, err := write(was, f, new[i])
			if err != nil {
				return nil, err
			}
			out = append(append(append(out, lines.Lines(top, start)...), header...), encode(rest)...)
		}
		done = end
	}
	return append(out, lines.Lines(done, lines.Len())...), nil
}

// comments returns the "#" lines among the hunks of a diff. They go above the new diff,
// where every reader takes them for text.
func comments(diff []byte) (found []byte) {
	_, hunks, _ := bytes.Cut(diff, []byte("\n@@"))
	for line := range bytes.Lines(hunks) {
		if line[0] == '#' {
			found = append(found, line...)
		}
	}
	return found
}

// announcement returns the first of the lines, from floor on, with which diff, quilt,
// Subversion or CVS leads up to the diff that starts at start.
func announcement(lines *match.Text, floor, start int) int {
	for i := start - 1; i >= floor; i-- {
		has := func(prefix string) bool { return bytes.HasPrefix(lines.Line(i), []byte(prefix)) }
		switch {
		case has("Index: "):
			return i
		case i == start-1 && has("diff "):
			start = i
		case !has("========") && !has("RCS file: ") && !has("retrieving revision "):
			return start
		}
	}
	return start
}

// write returns the text of new, which replaces the diff old with the text was. The
// header is that of was, or empty if the rest has a new one.
func write(was []byte, old, new *patch.File) (header, rest []byte, err error) {
	var buf bytes.Buffer
	if _, err := new.WriteTo(&buf); err != nil {
		return nil, nil, err
	}
	rest = buf.Bytes()
	oldBody, newBody := bytes.Index(was, []byte("\n@@"))+1, bytes.Index(rest, []byte("\n@@"))+1
	// A header with CRLF has readers take the CRs off the hunks, so those must have none.
	lostCRs := old.Source.CRLF && bytes.Contains(rest, match.CRLF)
	if oldBody > 0 && newBody > 0 && old.Op == new.Op && !lostCRs {
		header, rest = withHashes(was[:oldBody], old, new), rest[newBody:]
	}
	if old.Source.CRLF && !lostCRs {
		rest = match.WithEnding(rest, match.CRLF)
	}
	return header, rest, nil
}

// withHashes returns the header of old with the hashes of new in its index line.
func withHashes(header []byte, old, new *patch.File) (out []byte) {
	for line := range bytes.Lines(header) {
		if bytes.HasPrefix(line, []byte("index ")) {
			line = bytes.Replace(line, []byte(" "+old.OldHash), []byte(" "+new.OldHash), 1)
			line = bytes.Replace(line, []byte(".."+old.NewHash), []byte(".."+new.NewHash), 1)
		}
		out = append(out, line...)
	}
	return out
}

func quotePrintably(text []byte) []byte {
	var out bytes.Buffer
	for line := range bytes.Lines(text) {
		w := quotedprintable.NewWriter(&out)
		w.Binary = true // or it would convert line ends
		// A buffer does not fail.
		_, _ = w.Write(bytes.TrimSuffix(line, match.LF))
		_ = w.Close()
		out.WriteByte('\n')
	}
	return bytes.ReplaceAll(out.Bytes(), match.CRLF, match.LF)
}
