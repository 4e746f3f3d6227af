package patch

import (
	"bytes"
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
	var packed bytes.Buffer
	_ = deflateTo(&packed, payload.Data) // A Buffer does not fail.
	// Each line starts with a letter that tells how many bytes it holds.
	const lengths = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	for chunk := range slices.Chunk(packed.Bytes(), len(lengths)) {
		p.buf = appendBase85(append(p.buf, lengths[len(chunk)-1]), chunk)
		p.line()
	}
	p.line()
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
