package paged

import "bytes"

var newline = []byte{'\n'}

// A mark is an offset, and the number of newlines before it.
type mark struct {
	at   int64
	line int
}

// Line returns the number of newlines before an offset. It is quickest if that is
// near the one that it was last asked for.
func (r *Reader) Line(at int64) int {
	if at == 0 {
		return 0
	}
	number := (at - 1) / PageSize
	page, start := r.page(number), number*PageSize
	if r.err != nil {
		return 0
	}
	m := r.counted
	if m.at < start || m.at > start+int64(len(page)) {
		m = mark{start + int64(len(page)), r.seen[number].newlines}
	}
	if m.at <= at {
		r.counted = mark{at, m.line + bytes.Count(page[m.at-start:at-start], newline)}
	} else {
		r.counted = mark{at, m.line - bytes.Count(page[at-start:m.at-start], newline)}
	}
	return r.counted.line
}

// Skip returns the offset after the nth newline from at. If there are fewer, it
// returns the end and false.
func (r *Reader) Skip(at int64, n int) (int64, bool) {
	const few = 64 // are found sooner than those of a page are counted
	for n > 0 && at < r.Size() && r.err == nil {
		part := r.From(at)
		if n > few {
			if count := bytes.Count(part, newline); count < n {
				at, n = at+int64(len(part)), n-count
				continue
			}
		}
		for found := true; found && n > 0; {
			var line []byte
			line, part, found = bytes.Cut(part, newline)
			if at += int64(len(line)); found {
				at, n = at+1, n-1
			}
		}
	}
	return at, n == 0
}

// Back returns the offset after the nth newline before at, or 0 if there are fewer.
// So for n = 1 it is the start of the line that holds the byte at that offset.
func (r *Reader) Back(at int64, n int) int64 {
	for at > 0 && r.err == nil {
		if number := (at - 1) / PageSize; r.lacksNewline(number) {
			at = number * PageSize
			continue
		}
		part := r.Before(at)
		i := bytes.LastIndexByte(part, '\n')
		if at -= int64(len(part) - max(i, 0)); i >= 0 {
			if n--; n == 0 {
				return at + 1
			}
		}
	}
	return 0
}

// lacksNewline reports whether a page is known to be all within one line.
func (r *Reader) lacksNewline(number int64) bool {
	return 0 < number && number < int64(len(r.seen)) && r.seen[number].newlines == r.seen[number-1].newlines
}
