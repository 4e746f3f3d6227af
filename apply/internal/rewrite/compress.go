package rewrite

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"

	bzip2writer "github.com/dsnet/compress/bzip2"
	"github.com/mikelolasagasti/xz"
	xzwriter "github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A packer compresses or encodes as a patch file was.
type packer func(io.Writer) (io.WriteCloser, error)

// unpack takes one layer of compression, or UTF-16, off data. The packer is nil if there
// is none. The size needs no limit: the parser has read the same data within its own.
func unpack(data []byte) (_ []byte, pack packer, err error) {
	var r io.Reader = bytes.NewReader(data)
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		var z *gzip.Reader
		z, err = gzip.NewReader(r)
		r, pack = z, func(w io.Writer) (io.WriteCloser, error) {
			out, err := gzip.NewWriterLevel(w, gzip.BestCompression)
			if err == nil {
				out.Header = z.Header
			}
			return out, err
		}
	case bytes.HasPrefix(data, []byte("\xfd7zXZ\x00")):
		r, err = xz.NewReader(r, 1<<30)
		pack = func(w io.Writer) (io.WriteCloser, error) { return xzwriter.NewWriter(w) }
	case len(data) > 4 && string(data[:3]) == "BZh" && bytes.HasPrefix(data[4:], []byte("1AY&SY")):
		r = bzip2.NewReader(r)
		pack = func(w io.Writer) (io.WriteCloser, error) {
			return bzip2writer.NewWriter(w, &bzip2writer.WriterConfig{Level: bzip2writer.BestCompression})
		}
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")):
		wide := unicode.UTF16(data[0] == 0xff, unicode.UseBOM) // true is little-endian
		r = wide.NewDecoder().Reader(r)
		pack = func(w io.Writer) (io.WriteCloser, error) { return transform.NewWriter(w, wide.NewEncoder()), nil }
	default:
		return data, nil, nil
	}
	if err != nil {
		return nil, nil, err
	}
	data, err = io.ReadAll(r)
	if errors.Is(err, gzip.ErrHeader) {
		err = nil // padding after the last member
	}
	return data, pack, err
}

func (pack packer) apply(data []byte) ([]byte, error) {
	var out bytes.Buffer
	w, err := pack(&out)
	if err == nil {
		_, err = w.Write(data)
		err = errors.Join(err, w.Close())
	}
	return out.Bytes(), err
}
