package transport

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/mikelolasagasti/xz"
)

// unwrap takes compression and wide encodings off data, which starts at line
// of the input, and reports whether there were any.
func (o *opener) unwrap(data []byte, line int) (_ []byte, changed bool, err error) {
	for range maxDepth {
		if format := compression(data); format != "" {
			data, err = o.decompress(format, data)
		} else if enc, ok := wideEncoding(data); ok {
			data, err = enc.toUTF8(data, o.budget)
		} else {
			return newlinesForCRs(data), changed, nil
		}
		if broken, ok := errors.AsType[*Error](err); ok && line > 0 {
			broken.Line = line
		}
		if err != nil {
			return nil, false, err
		}
		changed = true
	}
	return nil, false, errTooDeep
}

// compression names the format that data is compressed in, if any.
func compression(data []byte) string {
	const bzip2Block, bzip2End = "1AY&SY", "\x17\x72\x45\x38\x50\x90"
	switch {
	case hasPrefix(data, "\x1f\x8b"):
		return "gzip"
	case hasPrefix(data, "\xfd7zXZ\x00"):
		return "xz"
	case hasPrefix(data, "BZh") && len(data) > 4 && (hasPrefix(data[4:], bzip2Block) || hasPrefix(data[4:], bzip2End)):
		return "bzip2"
	}
	return ""
}

func (o *opener) decompress(format string, data []byte) ([]byte, error) {
	var r io.Reader = bytes.NewReader(data)
	var err error
	switch format {
	case "gzip":
		r, err = newGzipReader(data)
	case "bzip2":
		r = bzip2.NewReader(r)
	case "xz":
		// The decoder allocates the dictionary that the data asks for. That of
		// xz -9 is always allowed.
		limit := min(max(o.budget.left/4, xz.DefaultDictMax), math.MaxInt32)
		r, err = xz.NewReader(r, uint32(limit))
	}
	if err == nil {
		data, err = readAll(r, o.budget)
	}
	switch {
	case err == nil, errors.Is(err, ErrTooLarge):
		return data, err
	case errors.Is(err, xz.ErrMemlimit):
		return nil, fmt.Errorf("%w: its xz dictionary does not fit", ErrTooLarge)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF), errors.Is(err, xz.ErrBuf):
		return nil, &Error{Text: "the " + format + " data is truncated", Err: io.ErrUnexpectedEOF}
	}
	return nil, &Error{Text: "the " + format + " data is corrupt: " + err.Error()}
}

// A gzipReader reads joined gzip files. Like gzip(1), it lets them end in the
// zeros with which tar and tapes fill a block.
type gzipReader struct {
	member gzip.Reader
	data   []byte
	source bytes.Reader
}

func newGzipReader(data []byte) (*gzipReader, error) {
	r := &gzipReader{data: data}
	r.source.Reset(data)
	return r, r.member.Reset(&r.source)
}

func (r *gzipReader) Read(p []byte) (int, error) {
	for {
		r.member.Multistream(false)
		n, err := r.member.Read(p)
		rest := r.data[len(r.data)-r.source.Len():]
		if !errors.Is(err, io.EOF) || len(bytes.TrimLeft(rest, "\x00")) == 0 {
			return n, err
		}
		if err := r.member.Reset(&r.source); n > 0 || err != nil {
			return n, err
		}
	}
}

// newlinesForCRs converts text whose lines all end in a lone CR.
func newlinesForCRs(text []byte) []byte {
	if bytes.IndexByte(text, '\n') < 0 && bytes.IndexByte(text, '\r') >= 0 {
		for i, c := range text {
			if c == '\r' {
				text[i] = '\n'
			}
		}
	}
	return text
}

// foreignKind says what data is, if it is something that can hold a patch and
// is not read. Passing over its markup as stray text would garble the patch.
func foreignKind(data []byte) string {
	const tarMagicAt = 257
	start := bytes.TrimPrefix(data[:min(len(data), 256)], []byte(byteOrderMark))
	start = bytes.ToLower(bytes.TrimSpace(start))
	switch {
	case hasPrefix(data, "PK\x03\x04"):
		return "a zip archive; unpack it first"
	case hasPrefix(data, "\x28\xb5\x2f\xfd"):
		return "compressed with zstd; decompress it first"
	case len(data) > tarMagicAt && hasPrefix(data[tarMagicAt:], "ustar") && data[tarMagicAt-1] == 0:
		return "a tar archive; unpack it first"
	case hasPrefix(start, "<!doctype html"), hasPrefix(start, "<html"):
		return "an HTML page; fetch the raw patch instead"
	case hasPrefix(start, `{\rtf`):
		return "an RTF document; save it as plain text"
	}
	return ""
}
