package patch

import (
	"compress/zlib"
	"encoding/binary"
	"io"
	"slices"
	"strconv"
	"sync"
)

func (p *printer) binary(f *File) {
	if f.Binary.Forward == nil {
		old, new := f.sideNames()
		p.line("Binary files ", old, " and ", new, " differ")
		return
	}
	p.line("GIT binary patch")
	p.payload(f.Binary.Forward)
	if f.Binary.Backward != nil {
		p.payload(f.Binary.Backward)
	}
}

func (p *printer) payload(payload *Payload) {
	kind := "literal "
	if payload.Delta {
		kind = "delta "
	}
	p.line(kind, strconv.Itoa(len(payload.Data)))
	lines := base85Writer{printer: p}
	_ = deflateTo(&lines, payload.Data) // The printer keeps its error.
	lines.endLine()
	p.line()
}

// Each line starts with a letter that tells how many bytes it holds.
const lengthLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

// A base85Writer prints bytes as the lines of a binary patch.
type base85Writer struct {
	printer *printer
	line    [len(lengthLetters)]byte
	used    int
}

func (w *base85Writer) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		n := copy(w.line[w.used:], rest)
		if w.used, rest = w.used+n, rest[n:]; w.used == len(w.line) {
			w.endLine()
		}
	}
	return len(data), nil
}

func (w *base85Writer) endLine() {
	if p := w.printer; w.used > 0 {
		p.buf = appendBase85(append(p.buf, lengthLetters[w.used-1]), w.line[:w.used])
		p.line()
		w.used = 0
	}
}

// deflaters are reused because each takes about a megabyte to set up.
var deflaters sync.Pool

func deflateTo(w io.Writer, data []byte) error {
	z, ok := deflaters.Get().(*zlib.Writer)
	if !ok {
		z = zlib.NewWriter(nil)
	}
	defer deflaters.Put(z)
	z.Reset(w)
	if _, err := z.Write(data); err != nil {
		return err
	}
	return z.Close()
}

// appendBase85 appends five digits for every four bytes, padded with zeros.
// The digits are git's, which are not those of encoding/ascii85.
func appendBase85(buf, data []byte) []byte {
	for group := range slices.Chunk(data, 4) {
		var word [4]byte
		copy(word[:], group)
		n := binary.BigEndian.Uint32(word[:])
		var text [5]byte
		for i := len(text) - 1; i >= 0; i-- {
			text[i] = base85Digits[n%85]
			n /= 85
		}
		buf = append(buf, text[:]...)
	}
	return buf
}
