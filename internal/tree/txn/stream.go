package txn

import (
	"bytes"
	"errors"
	"os"

	"github.com/zeebo/xxh3"
)

// stageStream is stage for a file whose content comes from [Change.Stream].
func (w *worker) stageStream(s *step) error {
	out := &streamWriter{sum: xxh3.New(), eager: !w.syncer.off}
	if like := s.change.Like; like != "" {
		info, err := w.tree.top.root.Lstat(like)
		out.sparse = err == nil && hasHoles(info) // Any trouble with it shows below.
	}
	var streamErr error
	err := w.stageFile(s, func(f *os.File) (int, error) {
		out.file = f
		if streamErr = s.change.Stream(out); streamErr == nil && out.sparse {
			streamErr = f.Truncate(out.written) // It may end in a hole.
		}
		return int(out.written), streamErr
	})
	s.new = content{File, out.sum.Sum128()}
	if errors.Is(streamErr, ErrChanged) {
		return streamErr
	}
	return failed(s.path, "write the new content", err)
}

// A streamWriter fills a staged file, and takes its checksum.
type streamWriter struct {
	file  *os.File
	sum   *xxh3.Hasher
	eager bool // the file will be synced, so the disk may as well start
	// sparse leaves holes for zeros. It is only for a file that had some, since the
	// room of another may have been set aside on purpose.
	sparse bool
	// Of what has been written, the disk has been told of the bytes up to sent.
	written, sent int64
}

func (s *streamWriter) Write(p []byte) (int, error) {
	write := s.file.Write
	if s.sparse {
		write = s.writeSparse
	}
	n, err := write(p)
	_, _ = s.sum.Write(p[:n])
	if s.written += int64(n); s.eager && s.written-s.sent >= writeBackSize {
		startWriteBack(s.file, s.sent, s.written-s.sent)
		s.sent = s.written
	}
	return n, err
}

// zeros is a block of most file systems.
var zeros [4 << 10]byte

// writeSparse writes each stretch of p that lies between blocks of zeros.
func (s *streamWriter) writeSparse(p []byte) (n int, err error) {
	for end := 0; n < len(p) && err == nil; {
		block := p[end:min(end+len(zeros), len(p))]
		if bytes.Equal(block, zeros[:len(block)]) { // as is the empty one at the end
			_, err = s.file.WriteAt(p[n:end], s.written+int64(n))
			n = end + len(block)
		}
		end += len(block)
	}
	return n, err
}
