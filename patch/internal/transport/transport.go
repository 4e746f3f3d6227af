// Package transport undoes what happens to a patch on its way: compression,
// UTF-16, mail encodings, CRLF, colours and indentation.
//
// Open takes off the wrappings that announce themselves, and yields parts of
// plain text. A Scanner then repairs their lines, diff by diff. Neither goes
// by what a hunk holds, so a sound patch passes unchanged.
package transport

import (
	"errors"
	"fmt"
	"io"
)

// ErrNoPatch says that the input holds no patch.
var ErrNoPatch = errors.New("no patch in the input")

// An Error says that a wrapping is broken, or is one that is not read.
type Error struct {
	Line int // 0 if it is not a matter of one line
	Text string
	Err  error // io.ErrUnexpectedEOF or errors.ErrUnsupported, if one is the cause
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Text) }

// Open reads all of r and calls visit for each of its parts in turn. With
// mayBeCut, a mail of several parts need not have its last boundary.
func Open(r io.Reader, budget *Budget, mayBeCut bool, visit func(*Part) error) error {
	data, err := readAll(r, budget)
	if err != nil {
		return err
	}
	o := opener{budget: budget, visit: visit, mayBeCut: mayBeCut}
	if data, _, err = o.unwrap(data, 0); err != nil {
		return err
	}
	if kind := foreignKind(data); kind != "" {
		return fmt.Errorf("%w: it is %s", ErrNoPatch, kind)
	}
	return o.split(Part{text: data})
}

type opener struct {
	budget *Budget
	visit  func(*Part) error
	mail   *Mail // the header of the mail whose message is yet to be visited
	depth  int   // of mails and their parts within each other

	mayBeCut bool
}

// maxDepth is more layers of one kind than any patch has around it.
const maxDepth = 16

var errTooDeep = fmt.Errorf("%w: it is wrapped in more than %d layers", ErrTooLarge, maxDepth)
