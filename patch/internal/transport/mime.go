package transport

import (
	"bytes"
	"io"
	"mime"
	"strings"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
)

type media struct {
	kind   string // such as "text/plain"
	params map[string]string
}

// media reads the Content-Type field. mime.ParseMediaType gives up on fields
// that mailers write and git am takes, such as one with boundary=--=_Part_1, and
// the mail would then pass for plain text.
func (h *header) media() media {
	kind, rest := h.contentType, ""
	if i := strings.IndexAny(kind, "; ("); i >= 0 {
		kind, rest = kind[:i], kind[i:]
	}
	m := media{kind: strings.ToLower(kind), params: map[string]string{}}
	if !strings.Contains(kind, "/") {
		m.kind = "text/plain"
	}
	if _, params, err := mime.ParseMediaType(h.contentType); err == nil {
		m.params = params
		return m
	}
	for _, p := range parameter().FindAllStringSubmatch(rest, -1) {
		if name := strings.ToLower(p[1]); m.params[name] == "" {
			m.params[name] = p[2] + p[3]
		}
	}
	return m
}

var parameter = lazy.Regexp(`([\w-]+) ?= ?(?:"([^"]*)"?|([^; ]*))`)

// entity visits the text in p, which is a mail or a part of one, and starts
// with the header h.
func (o *opener) entity(p Part, h *header, whole bool) error {
	if o.depth++; o.depth > maxDepth {
		return errTooDeep
	}
	defer func() { o.depth-- }()

	m := h.media()
	if whole && (h.from || h.subject) {
		mail := h.fields.decoded()
		o.mail, mail.Taken = &mail, h.isMIME()
	}
	if whole && !h.isMIME() {
		return o.message(p, m)
	}
	p.take(h.size)
	if strings.HasPrefix(m.kind, "multipart/") {
		if !hasParts(p.text, m.params["boundary"]) {
			return o.message(p, m)
		}
		if m.params["boundary"] == "" {
			return &Error{Line: p.number(0), Text: "the mail has several parts, and its Content-Type names no boundary between them"}
		}
		return o.multipart(p, m, h.envelope)
	}
	body, after, err := o.decodeTransfer(p, h)
	if err != nil {
		return err
	}
	attached := m.kind != "text/plain" || m.params["name"] != "" ||
		strings.HasPrefix(h.disposition, "attachment") || strings.Contains(h.disposition, "filename")
	if err := o.content(body, m, attached); err != nil {
		return err
	}
	return o.split(after)
}

var partField = lazy.Regexp(`(?im)^content-[a-z-]+:`)

// hasParts reports whether body shows any sign of the parts that its header
// announces. A person may have taken them apart and left the header.
func hasParts(body []byte, boundary string) bool {
	_, _, delimited := findDelimiter(body, "--"+boundary)
	return delimited && boundary != "" || partField().Match(body)
}

// content visits p, which is a body with its transfer encoding undone.
func (o *opener) content(p Part, m media, attached bool) error {
	text, changed, err := o.unwrap(p.text, p.number(0))
	if err != nil {
		return err
	}
	if changed {
		p = p.replace(text)
	}
	if strings.EqualFold(m.params["format"], "flowed") {
		if p, err = p.rewrite(o.budget, unflow(strings.EqualFold(m.params["delsp"], "yes"))); err != nil {
			return err
		}
	}
	start := p.text[:min(len(p.text), 8000)]
	isBinary := bytes.IndexByte(start, 0) >= 0 && !bytes.Contains(start, []byte("\n@@ -"))
	switch {
	case m.kind == "text/html", foreignKind(p.text) != "", isBinary:
		p.Skipped = m.kind
	case attached:
		if o.mail != nil { // The mail has no text of its own.
			if err := o.message(p.replace(nil), m); err != nil {
				return err
			}
		}
		return o.split(p)
	}
	return o.message(p, m)
}

// message visits the text of a mail.
func (o *opener) message(p Part, m media) error {
	p.Mail = true
	if p.Header, o.mail = o.mail, nil; p.Header != nil {
		p.Header.charset = m.params["charset"]
	}
	return o.visit(&p)
}

// multipart visits the parts of the body p. The reader of mime/multipart would
// copy them, and could not tell on which lines they stand.
func (o *opener) multipart(p Part, m media, inMailbox bool) error {
	delimiter := "--" + m.params["boundary"]
	first := p.number(0)
	alternatives, chosen := m.kind == "multipart/alternative", false
	for n := 0; ; n++ {
		size, last, ok := findDelimiter(p.text, delimiter)
		if !ok && o.mayBeCut && n > 0 {
			size, last = len(p.text), true
		} else if !ok {
			return &Error{
				Line: first, Err: io.ErrUnexpectedEOF,
				Text: "the mail is truncated: the last boundary of its parts is missing",
			}
		}
		const partCost = 512 // not memory but time
		if err := o.budget.Charge(partCost); err != nil {
			return err
		}
		part := p.take(size)
		p.take(len(lines.First(p.text)))
		// The line end before a delimiter belongs to it.
		if ok {
			part.text = bytes.TrimSuffix(part.text, []byte{'\n'})
		}
		if ok && bytes.HasSuffix(lines.First(part.text), []byte("\r\n")) {
			part.text = bytes.TrimSuffix(part.text, []byte{'\r'})
		}
		h := readHeader(part.text)
		h.envelope = inMailbox
		if m.kind == "multipart/digest" && h.contentType == "" {
			h.contentType = "message/rfc822" // RFC 2046, 5.1.5
		}
		var err error
		switch kind := h.media().kind; {
		case n == 0:
			err = o.visit(&part)
		case alternatives && (kind == "text/html" || chosen && strings.HasPrefix(kind, "text/")):
		default:
			chosen, err = true, o.entity(part, &h, false)
		}
		if err != nil {
			return err
		}
		if last {
			return o.split(p)
		}
	}
}

// findDelimiter returns the offset of the line that ends the first part of text.
func findDelimiter(text []byte, delimiter string) (at int, last, ok bool) {
	for line := range bytes.Lines(text) {
		if hasPrefix(line, delimiter) {
			if rest := string(trimSpace(line[len(delimiter):])); rest == "" || rest == "--" {
				return at, rest == "--", true
			}
		}
		at += len(line)
	}
	return 0, false, false
}

// unflow returns a decoder for the lines of format=flowed (RFC 3676), in which
// a leading space is doubled and a trailing one joins the line to the next.
func unflow(deleteSpace bool) func(out, line []byte) ([]byte, error) {
	return func(out, line []byte) ([]byte, error) {
		line = bytes.TrimPrefix(line, []byte{' '})
		text := bytes.TrimRight(line, "\r\n")
		switch {
		case !bytes.HasSuffix(text, []byte{' '}), string(text) == "-- ", string(text) == " ":
			return append(out, line...), nil
		case deleteSpace:
			text = text[:len(text)-1]
		}
		return append(out, text...), nil
	}
}
