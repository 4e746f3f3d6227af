package patch

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime"
	"slices"
	"strings"
	"time"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
)

// A Commit is the author and the message of one change in a series. Its text is
// in UTF-8, and what the input does not say is left empty.
type Commit struct {
	// Number is the [File.Commit] of its files.
	Number int
	// Author is a name and an address, such as "Ann Lee <ann@example.org>".
	Author string
	Date   time.Time
	// Subject is the first paragraph of the message on one line, without the
	// "[PATCH 1/2]" of a mail.
	Subject string
	// Body is the rest of the message, without a final newline.
	Body string
}

// WriteMailbox writes p as a series of mails that git am takes, one for each of
// p.Commits. To filter a series, delete from p.Files or p.Commits: a commit that
// has no files is left out, and so are the files of a commit that is gone.
//
// It writes nothing if a commit has no author or a file has Undo set. A line of
// a Body that git am would take for the end of the message gets a space before it.
func (p *Patch) WriteMailbox(w io.Writer) error {
	if p.Commits == nil && len(p.Files) > 0 {
		return errors.New("the patch has no commits, so it cannot be written as mail")
	}
	files := map[int][]*File{}
	for _, f := range p.Files {
		files[f.Commit] = append(files[f.Commit], f)
	}
	commits := slices.DeleteFunc(slices.Clone(p.Commits), func(c Commit) bool { return files[c.Number] == nil })
	for _, c := range commits {
		if strings.TrimSpace(c.Author) == "" {
			return fmt.Errorf("commit %d has no author, so it cannot be written as mail", c.Number)
		}
		if i := slices.IndexFunc(files[c.Number], func(f *File) bool { return f.Undo }); i >= 0 {
			_, err := files[c.Number][i].WriteTo(io.Discard)
			return err
		}
	}
	for i, c := range commits {
		tag := "[PATCH]"
		if len(commits) > 1 {
			tag = fmt.Sprintf("[PATCH %d/%d]", i+1, len(commits))
		}
		if _, err := w.Write(c.mail(tag, files[c.Number])); err != nil {
			return err
		}
	}
	return nil
}

// endsMessage finds the lines at which git am takes a message to end, or another
// mail to start, and a first line that it takes for a header.
var endsMessage = lazy.Regexp(`(?m)^(---(\s|$)|diff -|Index: |From .*\d:\d\d)|\A(From|Subject|Date):`)

func (c *Commit) mail(tag string, files []*File) []byte {
	var out, text bytes.Buffer
	if c.Body != "" {
		text.WriteString(endsMessage().ReplaceAllString(c.Body, " $0") + "\n")
	}
	text.WriteString("---\n")
	_, _ = (&Patch{Files: files}).WriteTo(&text) // None has Undo set, and a Buffer takes all.

	// The date is the fixed one by which programs know git's mails.
	fmt.Fprintf(&out, "From %040d Mon Sep 17 00:00:00 2001\nFrom: %s\n", 0, encodeAuthor(c.Author))
	if !c.Date.IsZero() {
		fmt.Fprintf(&out, "Date: %s\n", c.Date.Format(time.RFC1123Z))
	}
	fmt.Fprintf(&out, "Subject: %s %s\n", tag, encodeField(c.Subject))
	out.WriteString("MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\n")
	if bytes.IndexByte(text.Bytes(), '\r') < 0 {
		fmt.Fprintf(&out, "Content-Transfer-Encoding: 8bit\n\n%s\n", text.Bytes())
		return out.Bytes()
	}
	// In plain text, git am would take the CRs off the ends of lines.
	const bytesPerLine = 57
	out.WriteString("Content-Transfer-Encoding: base64\n\n")
	for line := range slices.Chunk(text.Bytes(), bytesPerLine) {
		out.WriteString(base64.StdEncoding.EncodeToString(line) + "\n")
	}
	return append(out.Bytes(), '\n')
}

// encodeField returns text as the value of a header field, folded between its
// encoded words.
func encodeField(text string) string {
	text = oneLine(text)
	if encoded := mime.QEncoding.Encode("UTF-8", text); encoded != text {
		return strings.ReplaceAll(encoded, "?= =?", "?=\n =?")
	}
	return text
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func encodeAuthor(author string) string {
	name, address := oneLine(author), "<>"
	if at := strings.LastIndexByte(name, '<'); at >= 0 {
		name, address = strings.TrimSpace(name[:at]), name[at:]
	} else if strings.Contains(name, "@") {
		return name
	}
	encoded := encodeField(name)
	if encoded == name && strings.ContainsAny(name, `()<>[]:;@\,."`) {
		encoded = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(name) + `"`
	}
	return strings.TrimSpace(encoded + " " + address)
}
