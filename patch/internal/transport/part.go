package transport

import "bytes"

// A Part is a stretch of plain text: a whole input, a mail or an attachment.
type Part struct {
	// Mail says that the text is that of a mail, and starts with a message.
	Mail bool
	// Header, if not nil, is that of the mail whose message this is.
	Header *Mail
	// Skipped, if not empty, says what the part is in place of text.
	Skipped string

	text []byte
	// A part is cut from the input or from text that was decoded. For the
	// latter, one of origin and encodedAt leads back to the input.
	before    int   // the number of lines that were cut off its start
	origin    []int // the line of the input on which each line starts
	encodedAt int   // the line of the input for all, if they cannot be traced
}

// number returns the line of the input for the line of p with the given index.
func (p *Part) number(index int) int {
	index += p.before
	switch {
	case p.encodedAt > 0:
		return p.encodedAt
	case len(p.origin) > 0:
		return p.origin[min(index, len(p.origin)-1)]
	}
	return index + 1
}

// take cuts the first n bytes off p and returns them as a Part.
func (p *Part) take(n int) Part {
	head := *p
	head.text, p.text = p.text[:n:n], p.text[n:]
	p.before += bytes.Count(head.text, []byte{'\n'})
	return head
}

// replace returns a Part for text, which was decoded from p as a block.
func (p *Part) replace(text []byte) Part { return Part{text: text, encodedAt: p.number(0)} }

// decodeCost is what a decoded line takes, in time and in its entry of origin.
const decodeCost = 32

// rewrite passes each line of p through decode, which appends at most as much
// as it is given, and may join or split lines. The result overwrites p's text.
func (p *Part) rewrite(budget *Budget, decode func(out, line []byte) ([]byte, error)) (Part, error) {
	result := Part{text: p.text[:0]}
	index, atStart := 0, true
	for line := range bytes.Lines(p.text) {
		out, err := decode(result.text, line)
		if err != nil {
			return result, &Error{Line: p.number(index), Text: err.Error()}
		}
		added := out[len(result.text):]
		if err := budget.Charge(decodeCost * max(1, bytes.Count(added, []byte{'\n'}))); err != nil {
			return result, err
		}
		for piece := range bytes.Lines(added) {
			if atStart {
				result.origin = append(result.origin, p.number(index))
			}
			atStart = piece[len(piece)-1] == '\n'
		}
		result.text = out
		index++
	}
	if p.encodedAt > 0 {
		result.origin, result.encodedAt = nil, p.encodedAt
	}
	return result, nil
}

func trimSpace(line []byte) []byte { return bytes.TrimRight(line, " \t\r\n") }

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}
