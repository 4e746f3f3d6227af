package transport

// This file decodes the fields of a mail that describe a commit.

import (
	"errors"
	"io"
	"mime"
	"strings"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
)

// A Mail is what the header of a mail says of the change in it, in UTF-8.
type Mail struct {
	From, Date, Subject string
	// Taken says that the header is no longer in the text.
	Taken bool

	charset string // of the text
}

// Decode returns the text of the mail's message in UTF-8, if its charset is known.
func (m *Mail) Decode(text string) string {
	if enc := charsetNamed(m.charset); enc != nil && (!utf8.ValidString(text) || strings.Contains(text, "\x1b$")) {
		if decoded, err := enc.NewDecoder().String(text); err == nil {
			return decoded
		}
	}
	return text
}

// CutMail splits text into the header that it starts with and the rest.
func CutMail(text string) (Mail, string) {
	h := readHeader([]byte(text))
	return h.fields.decoded(), text[h.size:]
}

// CutAuthorFields is CutMail for the text of a message, which may start with the
// fields of an author who is not the sender. Any other line is the message's.
func CutAuthorFields(text string) (Mail, string) {
	fields := authorFields().FindString(text)
	m, _ := CutMail(fields)
	return m, text[len(fields):]
}

var authorFields = lazy.Regexp(`^((From|Date|Subject): .*\n([ \t].*\S.*\n)*)*`)

func (m Mail) decoded() Mail {
	m.From, m.Subject = decodeWords(plainAddress(m.From)), decodeWords(m.Subject)
	return m
}

var (
	quotedName = lazy.Regexp(`^"((?:[^"\\]|\\.)*)" ?(<.*>)$`)
	nameAfter  = lazy.Regexp(`^([^ <]+@\S+) \((.*)\)$`)
	unescape   = strings.NewReplacer(`\\`, `\`, `\`, "")
)

// plainAddress rewrites an address as git shows it: Name <address>, without quotes.
func plainAddress(from string) string {
	if m := quotedName().FindStringSubmatch(from); m != nil {
		return unescape.Replace(m[1]) + " " + m[2]
	}
	if m := nameAfter().FindStringSubmatch(from); m != nil {
		return m[2] + " <" + m[1] + ">"
	}
	return strings.TrimSuffix(from, " <>")
}

// decodeWords undoes RFC 2047. What it cannot decode stays as it is.
func decodeWords(text string) string {
	decoder := mime.WordDecoder{CharsetReader: func(charset string, r io.Reader) (io.Reader, error) {
		enc := charsetNamed(charset)
		if enc == nil {
			return nil, errors.ErrUnsupported
		}
		return enc.NewDecoder().Reader(r), nil
	}}
	if decoded, err := decoder.DecodeHeader(text); err == nil {
		return decoded
	}
	return text
}
