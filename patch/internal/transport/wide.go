package transport

import (
	"bytes"
	"io"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A wide is UTF-16 or UTF-32 in one byte order.
//
// The decoders of x/text would put U+FFFD for what is malformed, and that
// would end up in the user's file.
type wide struct {
	size      int // of a unit, in bytes
	bigEndian bool
}

var wides = []wide{{4, false}, {4, true}, {2, false}, {2, true}}

const wideMark = 0xfeff

// wideEncoding tells the encoding of data by its byte-order mark, or else by
// the NULs in its first line, which in a patch is never a line of a hunk.
func wideEncoding(data []byte) (wide, bool) {
	for _, w := range wides {
		if len(data) >= w.size && w.unit(data) == wideMark {
			return w, true
		}
	}
	sample := data[:min(len(data), 1024)]
	if bytes.IndexByte(sample[:min(len(lines.First(sample))+1, len(sample))], 0) < 0 {
		return wide{}, false
	}
	for _, w := range wides {
		if w.readsAsText(sample) {
			return w, true
		}
	}
	return wide{}, false
}

// readsAsText reports whether sample has no NUL in w, and a good share of ASCII.
func (w wide) readsAsText(sample []byte) bool {
	units, ascii := len(sample)/w.size, 0
	for i := range units {
		switch u := w.unit(sample[i*w.size:]); {
		case u <= 0 || u > utf8.MaxRune:
			return false
		case u < utf8.RuneSelf:
			ascii++
		}
	}
	return ascii > units/4
}

func (w wide) unit(b []byte) rune {
	var u rune
	for i, c := range b[:w.size] {
		if w.bigEndian {
			u = u<<8 | rune(c)
		} else {
			u |= rune(c) << (8 * i)
		}
	}
	return u
}

// toUTF8 converts data. A byte-order mark stays, for the Scanner to take off.
func (w wide) toUTF8(data []byte, budget *Budget) ([]byte, error) {
	data, appended := w.cutAppended(data)
	size := len(appended)
	if err := w.decode(data, func(r rune) { size += utf8.RuneLen(r) }); err != nil {
		return nil, err
	}
	if err := budget.Spend(int64(size)); err != nil {
		return nil, err
	}
	out := make([]byte, 0, size)
	err := w.decode(data, func(r rune) { out = utf8.AppendRune(out, r) })
	return append(out, appended...), err
}

// cutAppended splits off what a tool that writes bytes has added to wide text:
// a final newline, or a whole diff, which would read as one line of nonsense.
func (w wide) cutAppended(data []byte) (text, appended []byte) {
	n := bytes.LastIndexByte(data, 0) + 1
	n = min((n+w.size-1)/w.size*w.size, len(data))
	if tail := data[n:]; bytes.Contains(tail, []byte("\n@@ -")) || bytes.Contains(tail, []byte("diff -")) || string(tail) == "\n" {
		return data[:n], tail
	}
	return data, nil
}

func (w wide) decode(data []byte, emit func(rune)) error {
	name := "UTF-" + strconv.Itoa(8*w.size)
	line, last := 1, '\n'
	for len(data) >= w.size {
		r := w.unit(data)
		data = data[w.size:]
		if r == 0xfffe && last == '\n' { // the mark of a file in the other order
			w.bigEndian, r = !w.bigEndian, wideMark
		}
		if utf16.IsSurrogate(r) && len(data) >= w.size {
			if pair := utf16.DecodeRune(r, w.unit(data)); pair != utf8.RuneError {
				r, data = pair, data[w.size:]
			}
		}
		if !utf8.ValidRune(r) {
			return &Error{Line: line, Text: "the text is not valid " + name}
		}
		if last = r; r == '\n' {
			line++
		}
		emit(r)
	}
	if len(data) > 0 {
		return &Error{Line: line, Text: "the " + name + " text is truncated in the middle of a character", Err: io.ErrUnexpectedEOF}
	}
	return nil
}
