package patch

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// readBinary reads a "GIT binary patch" line and the payloads under it.
func (p *parser) readBinary() (err error) {
	b := &Binary{}
	p.file.Binary, p.file.Source.Lead = b, p.s.Since(p.leadAt)
	p.s.NextHeader()
	if !atPayload(&p.s) {
		return p.errorf(`the binary patch is truncated or malformed: "literal" or "delta" has to follow`)
	}
	if b.Forward, err = p.readPayload(); err != nil {
		return err
	}
	if atPayload(&p.s) {
		b.Backward, err = p.readPayload()
	} else if p.s.Done() || p.s.Unterminated() {
		p.warnAt(&p.lead.first, "the patch ends before the reverse of this binary change, so it may have been cut")
	}
	return err
}

func atPayload(s *transport.Scanner) bool { return s.Has("literal ") || s.Has("delta ") }

// readPayload reads one direction of a binary patch, and the blank line that
// ends it. The data has a checksum, so that line may be missing.
func (p *parser) readPayload() (*Payload, error) {
	at := p.s
	at.Header()
	kind, number, _ := strings.Cut(headerText(&at), " ")
	size, err := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	if err != nil || size < 0 {
		return nil, p.errorf("malformed header %s", quoteLine(&at))
	}
	packed := p.s.Room()
	for p.s.NextHeader(); !p.s.Blank() && !atEndOfText(p.s); p.s.NextHeader() {
		line := bytes.TrimRight(p.s.Line(), " ")
		if len(packed) > 0 && (len(line) == 0 || line[0] == '-' || bytes.IndexByte(line, ' ') >= 0) {
			break
		}
		var ok bool
		if packed, ok = appendBase85Line(packed, line); !ok {
			return nil, p.errorf("the binary patch is truncated or corrupt in this line")
		}
	}
	if p.s.Blank() {
		p.s.NextHeader()
	}
	if err := p.budget.Spend(size); err != nil {
		return nil, err
	}
	if err := memory.Check(size); err != nil {
		return nil, err
	}
	payload := &Payload{Delta: kind == "delta"}
	if payload.Data, err = inflateExactly(packed, size); err == nil && payload.Delta {
		err = delta.Check(payload.Data)
	}
	if err != nil {
		return nil, p.errorAt(&at, "the binary patch is truncated or corrupt: %v", err)
	}
	return payload, nil
}

const base85Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~"

// base85Values maps each digit of git's base 85 to its value plus one.
var base85Values = func() (values [256]byte) {
	for i := range byte(len(base85Digits)) {
		values[base85Digits[i]] = i + 1
	}
	return values
}()

// appendBase85Line decodes a letter that gives a length from 1 to 52, and then
// five digits for every four bytes.
func appendBase85Line(out, line []byte) ([]byte, bool) {
	const letters = 26
	var n int
	switch {
	case len(line) == 0:
		return nil, false
	case 'A' <= line[0] && line[0] <= 'Z':
		n = int(line[0]-'A') + 1
	case 'a' <= line[0] && line[0] <= 'z':
		n = int(line[0]-'a') + 1 + letters
	}
	if n == 0 || len(line)-1 != (n+3)/4*5 {
		return nil, false
	}
	var buf [2 * letters]byte
	for i := 0; 4*i < n; i++ {
		var word uint64
		for _, c := range line[1+5*i:][:5] {
			if base85Values[c] == 0 {
				return nil, false
			}
			word = 85*word + uint64(base85Values[c]-1)
		}
		if word > math.MaxUint32 {
			return nil, false
		}
		binary.BigEndian.PutUint32(buf[4*i:], uint32(word))
	}
	return append(out, buf[:n]...), true
}

var errPayloadSize = errors.New("the data does not have the stated size")

// inflateExactly returns the size bytes that packed has to hold. A size out of
// proportion to packed is proved by a dry run before memory is spent on it.
func inflateExactly(packed []byte, size int64) ([]byte, error) {
	const usualRatio = 8
	if size > usualRatio*int64(len(packed)) {
		if err := inflateInto(io.Discard, packed, size); err != nil {
			return nil, err
		}
	}
	data := sliceWriter(make([]byte, 0, size))
	err := inflateInto(&data, packed, size)
	return data, err
}

func inflateInto(w io.Writer, packed []byte, size int64) error {
	in := bytes.NewReader(packed)
	z, err := zlib.NewReader(in)
	if err != nil {
		return err
	}
	n, err := io.Copy(w, io.LimitReader(z, size))
	if err != nil {
		return err
	}
	// Only a read at the end verifies the checksum.
	more, err := io.CopyN(io.Discard, z, 1)
	if n != size || more > 0 || errors.Is(err, io.EOF) && in.Len() > 0 {
		return errPayloadSize
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// A sliceWriter appends. Unlike a bytes.Buffer it asks for no spare capacity.
type sliceWriter []byte

func (w *sliceWriter) Write(b []byte) (int, error) {
	*w = append(*w, b...)
	return len(b), nil
}
