package hunk

import "bytes"

// appendKey appends the form of line in which o compares it.
func (o *Options) appendKey(key, line []byte) []byte {
	if !o.IgnoreAllSpace && !o.IgnoreSpaceChange {
		if body, ok := bytes.CutSuffix(line, []byte("\r\n")); ok && o.StripTrailingCR {
			return append(append(key, body...), '\n')
		}
		return append(key, line...)
	}
	gap := false
	for _, c := range line {
		if isSpace(c) {
			gap = !o.IgnoreAllSpace
			continue
		}
		if gap {
			key, gap = append(key, ' '), false
		}
		key = append(key, c)
	}
	// A missing final newline is a difference in white space too.
	return append(key, '\n')
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }
