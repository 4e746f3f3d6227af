package edit

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

func hasNUL(h hunk.Hunk) bool {
	return slices.ContainsFunc(h.Runs, func(r hunk.Run) bool { return bytes.IndexByte(r.Text, 0) >= 0 })
}

// isUTF16 knows UTF-16 by the NUL beside each ASCII character, or by its mark.
func isUTF16(data []byte) bool {
	head := data[:min(len(data), 64)]
	var nuls [2]int
	for i, c := range head {
		if c == 0 {
			nuls[i%2]++
		}
	}
	if bytes.HasPrefix(head, []byte("\xff\xfe")) || bytes.HasPrefix(head, []byte("\xfe\xff")) {
		return bytes.IndexByte(data, 0) >= 0
	}
	return len(head) >= 8 && min(nuls[0], nuls[1]) == 0 && max(nuls[0], nuls[1]) > len(head)/3
}

// mixesEncodings reports whether the splices add UTF-8 to text in a legacy
// encoding, or the reverse. Only the text that is kept counts.
func mixesEncodings(old []byte, splices []match.Splice) bool {
	i := slices.IndexFunc(splices, func(s match.Splice) bool { return !isASCII(s.Text) })
	if i < 0 {
		return false
	}
	kept := match.Append(nil, old, withoutText(splices))
	return !isASCII(kept) && utf8.Valid(kept) != utf8.Valid(splices[i].Text)
}

func withoutText(splices []match.Splice) []match.Splice {
	cuts := slices.Clone(splices)
	for i := range cuts {
		cuts[i].Text = nil
	}
	return cuts
}

func isASCII(s []byte) bool {
	return !slices.ContainsFunc(s, func(c byte) bool { return c >= utf8.RuneSelf })
}
