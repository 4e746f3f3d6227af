package transport

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"mime/quotedprintable"
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

const quotedPrintable = "quoted-printable"

// decodeTransfer undoes the transfer encoding of the body p. It also returns
// any text after the encoded block, such as the footer of a mailing list.
func (o *opener) decodeTransfer(p Part, h *header) (body, after Part, err error) {
	switch h.encoding {
	case "", "7bit", "8bit", "binary", "7-bit", "8-bit":
		return p, after, nil
	case quotedPrintable:
		body, err = p.rewrite(o.budget, unquotePrintable(len(p.text), h.envelope))
		return body, after, err
	case "base64":
		return o.decodeBase64(p)
	}
	return body, after, &Error{
		Line: p.number(0), Err: errors.ErrUnsupported,
		Text: fmt.Sprintf("the mail's transfer encoding %.40q is not read", h.encoding),
	}
}

// unquotePrintable returns a decoder for the lines of a text of the given size.
// It keeps white space at the end of a line, which is more often the file's
// than a mail server's.
func unquotePrintable(size int, inMailbox bool) func(out, line []byte) ([]byte, error) {
	const shortest, longest = 4 << 10, 1 << 20
	var (
		source   bytes.Reader
		buffered = bufio.NewReaderSize(&source, min(max(size+1, shortest), longest))
		decoded  bytes.Buffer
	)
	return func(out, line []byte) ([]byte, error) {
		// A mailbox escapes "From " where a broken line of a hunk goes on with it.
		if inMailbox && hasPrefix(line, ">") && hasPrefix(bytes.TrimLeft(line, ">"), "From ") {
			line = line[1:]
		}
		text := trimSpace(line)
		end := line[len(text):]
		switch {
		case bytes.IndexByte(text, '=') < 0:
			return append(out, line...), nil
		case string(text) == "=":
			return out, nil
		case text[len(text)-1] == '=':
			end = nil
		}
		source.Reset(text)
		buffered.Reset(&source)
		decoded.Reset()
		if _, err := decoded.ReadFrom(quotedprintable.NewReader(buffered)); err != nil {
			return nil, fmt.Errorf("the quoted-printable text is corrupt: %w", err)
		}
		return append(append(out, decoded.Bytes()...), end...), nil
	}
}

// decodeBase64 decodes the block that p starts with, over its own text.
func (o *opener) decodeBase64(p Part) (body, after Part, err error) {
	p.take(len(p.text) - len(bytes.TrimLeft(p.text, "\r\n")))
	body = p.replace(p.text[:0])
	var pending []byte // digits that do not fill a group of four yet
	for len(p.text) > 0 && !endsBase64(p.text) {
		if err := o.budget.Charge(decodeCost); err != nil {
			return body, after, err
		}
		number := p.number(0)
		pending = append(pending, bytes.TrimSpace(p.take(len(lines.First(p.text))).text)...)
		whole := len(pending) &^ 3
		if body.text, err = base64.StdEncoding.AppendDecode(body.text, pending[:whole]); err != nil {
			return body, after, &Error{Line: number, Text: "the base64 text is corrupt"}
		}
		pending = append(pending[:0], pending[whole:]...)
	}
	if len(pending) > 0 {
		return body, after, &Error{Line: p.number(0), Text: "the base64 text is truncated"}
	}
	body.text = slices.Clip(body.text)
	return body, p, nil
}

// endsBase64 reports whether text starts with a footer, or with a blank line
// that no more base64 follows.
func endsBase64(text []byte) bool {
	line := lines.First(text)
	if len(trimSpace(line)) > 0 {
		return hasPrefix(line, "--") || hasPrefix(line, "__") || hasPrefix(line, "diff -") || hasPrefix(line, "```")
	}
	const fullLine = 60
	next := trimSpace(lines.First(text[len(line):]))
	_, err := base64.StdEncoding.AppendDecode(nil, next[:min(len(next), fullLine)])
	return err != nil || len(next) < fullLine && !bytes.HasSuffix(next, []byte("="))
}
