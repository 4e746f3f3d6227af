// Package transport undoes what happens to a patch on its way: compression,
// UTF-16, mail encodings, CRLF, colours and indentation.
//
// Open takes off the wrappings that announce themselves, and yields parts of
// plain text. A Scanner then repairs their lines, diff by diff. Neither goes
// by what a hunk holds, so a sound patch passes unchanged.
package transport

import (
	"fmt"
	"io"
)

// A Part is a stretch of plain text: a whole input, a mail or an attachment.
type Part struct {
	// Mail says that the text is that of a mail, and starts with a message.
	Mail bool

	text   []byte
	first  int   // the line of the input on which the text starts
	origin []int // if lines were joined, how far below first each one starts
	opaque bool  // the lines cannot be traced, so all count as first
}

// An Error says that a wrapping is broken.
type Error struct {
	Line int // 0 if it is not a matter of one line
	Text string
	Err  error // io.ErrUnexpectedEOF or errors.ErrUnsupported, if one is the cause
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Text) }

// Open reads all of r and calls visit for each of its parts in turn.
func Open(r io.Reader, budget *Budget, visit func(*Part) error) error {
	data, err := readAll(r, budget)
	if err != nil {
		return err
	}
	return visit(&Part{text: data, first: 1})
}
