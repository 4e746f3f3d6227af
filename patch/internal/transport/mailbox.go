package transport

// This file finds where mails start and end. It needs no help from the parser,
// since no line of a hunk starts with a letter.

import (
	"bytes"
	"strings"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
)

// A header is the block of fields at the start of a mail or of one of its parts.
type header struct {
	size     int  // in bytes, with the blank line after it
	envelope bool // a mailbox's "From " line comes first

	from, subject, date                bool
	contentType, encoding, disposition string
	fields                             Mail // not yet decoded
}

func (h *header) isMIME() bool { return h.contentType != "" || h.encoding != "" }

// isMail tells a header from prose whose lines start with a word and a colon.
func (h *header) isMail() bool { return h.envelope || h.from && (h.subject || h.isMIME()) }

var envelopeLine = lazy.Regexp(`^From \S.*\d:\d\d.* \d{4}\b`)

// These bound what is looked at, many times over real use.
const (
	maxField  = 8 << 10
	maxHeader = 1 << 20
)

// readHeader reads the header that text starts with, which may be empty.
func readHeader(text []byte) header {
	var h header
	rest := bytes.TrimPrefix(text, []byte(byteOrderMark))
	if line := lines.First(rest); hasPrefix(line, "From ") && len(line) < maxField &&
		fieldName(lines.First(rest[len(line):])) != "" && envelopeLine().Match(line) {
		h.envelope, rest = true, rest[len(line):]
	}
	for name := fieldName(rest); name != "" && len(text)-len(rest) < maxHeader; name = fieldName(rest) {
		n := len(lines.First(rest))
		for isFolded(rest[n:]) {
			n += len(lines.First(rest[n:]))
		}
		h.set(name, rest[len(name)+1:min(n, maxField)])
		rest = rest[n:]
	}
	if line := lines.First(rest); len(trimSpace(line)) == 0 {
		rest = rest[len(line):]
	}
	h.size = len(text) - len(rest)
	return h
}

func (h *header) set(name string, value []byte) {
	unfolded := func() string { return strings.Join(strings.Fields(string(value)), " ") }
	switch strings.ToLower(name) {
	case "from":
		h.from, h.fields.From = true, unfolded()
	case "subject":
		h.subject, h.fields.Subject = true, unfolded()
	case "date":
		h.date, h.fields.Date = true, unfolded()
	case "message-id":
		h.date = true
	case "content-type":
		h.contentType = unfolded()
	case "content-transfer-encoding":
		h.encoding, _, _ = strings.Cut(strings.ToLower(unfolded()), " ")
		h.encoding = strings.Trim(h.encoding, `";`)
	case "content-disposition":
		h.disposition = strings.ToLower(unfolded())
	}
}

// fieldName returns the name of the field that text starts with, if any.
func fieldName(text []byte) string {
	const longest = 100
	for i, c := range text[:min(len(text), longest)] {
		letter := 'a' <= c|0x20 && c|0x20 <= 'z'
		switch {
		case c == ':' && string(text[:i]) != "Index":
			return string(text[:i])
		case !letter && (i == 0 || c <= ' ' || c == ':' || c > '~'):
			return ""
		}
	}
	return ""
}

func isFolded(text []byte) bool {
	return len(text) > 0 && (text[0] == ' ' || text[0] == '\t') && len(trimSpace(lines.First(text))) > 0
}

// findMail returns the offset of the first mail in text whose header is
// accepted, or len(text).
func (o *opener) findMail(text []byte, accept func(at int, h *header) bool) (int, error) {
	for floor, at := 0, 0; ; {
		i := bytes.Index(text[at:], []byte("From"))
		if i < 0 {
			return len(text), nil
		}
		word := at + i
		at = word + len("From")
		start := len(bytes.TrimSuffix(text[:word], []byte(byteOrderMark)))
		if start > 0 && text[start-1] != '\n' {
			continue
		}
		if hasPrefix(text[at:], ":") && start == word {
			start = floor + startOfFields(text[floor:start])
		} else if !hasPrefix(text[at:], " ") && !hasPrefix(text[at:], ":") {
			continue
		}
		h := readHeader(text[start:])
		if h.isMail() && accept(start, &h) {
			return start, nil
		}
		const lookCost = 128 // not memory but time
		if err := o.budget.Charge(lookCost + 8*h.size); err != nil {
			return 0, err
		}
		at = max(at, start+h.size)
		floor = at
	}
}

// startOfFields returns the offset of the fields that text ends in.
func startOfFields(text []byte) int {
	start := len(text)
	for end := len(text); end > 0; {
		at := lines.Prev(text, end)
		if line := text[at:end]; fieldName(bytes.TrimPrefix(line, []byte(byteOrderMark))) != "" {
			start = at
		} else if !isFolded(line) {
			break
		}
		end = at
	}
	return start
}

// split visits the mails in p, and the text that is outside any.
func (o *opener) split(p Part) error {
	p, err := o.unindentMail(p)
	if err != nil {
		return err
	}
	for len(p.text) > 0 {
		if err := o.takeFirst(&p); err != nil {
			return err
		}
	}
	return nil
}

// takeFirst cuts the first mail off p, or the text before it, and visits that.
func (o *opener) takeFirst(p *Part) error {
	h := readHeader(p.text)
	if h.isMail() || h.isMIME() || h.subject {
		n, err := o.bodySize(&h, p.text[h.size:])
		if err != nil {
			return err
		}
		return o.entity(p.take(h.size+n), &h, true)
	}
	skip := len(lines.First(p.text))
	n, err := o.findMail(p.text[skip:], func(int, *header) bool { return true })
	if err != nil {
		return err
	}
	text := p.take(skip + n)
	return o.visit(&text)
}

// bodySize returns where the mail with header h ends in the text after h.
func (o *opener) bodySize(h *header, text []byte) (int, error) {
	skip := 0
	if boundary := h.media().params["boundary"]; boundary != "" {
		// Its parts can be mails themselves.
		if skip = bytes.Index(text, []byte("\n--"+boundary+"--")); skip < 0 {
			return len(text), nil
		}
	}
	text = text[skip:]
	n, err := o.findMail(text, func(at int, next *header) bool {
		if h.encoding == quotedPrintable && (bytes.HasSuffix(text[:at], []byte("=\n")) || bytes.HasSuffix(text[:at], []byte("=\r\n"))) {
			return false // the rest of a long line
		}
		// A message may start with its author's fields, or quote a mail.
		return next.envelope || !h.envelope && at > 0 && (next.date || next.isMIME())
	})
	return skip + n, err
}

// unindentMail takes the indentation off a text that is all one indented
// mailbox, since a mail has to be decoded before a Scanner can do that.
func (o *opener) unindentMail(p Part) (Part, error) {
	text := bytes.TrimLeft(p.text, " \t")
	indent := string(p.text[:len(p.text)-len(text)])
	if indent == "" || !hasPrefix(text, "From ") && !hasPrefix(text, "From: ") {
		return p, nil
	}
	for line := range bytes.Lines(p.text) {
		if !hasPrefix(line, indent) && len(trimSpace(line)) > 0 {
			return p, nil
		}
	}
	return p.rewrite(o.budget, func(out, line []byte) ([]byte, error) {
		return append(out, bytes.TrimPrefix(line, []byte(indent))...), nil
	})
}
