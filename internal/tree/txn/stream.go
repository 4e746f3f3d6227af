package txn

import (
	"errors"
	"os"

	"github.com/zeebo/xxh3"
)

// stageStream is stage for a file whose content comes from [Change.Stream].
func (w *worker) stageStream(s *step) error {
	out := &streamWriter{sum: xxh3.New(), eager: !w.syncer.off}
	var streamErr error
	err := w.stageFile(s, func(f *os.File) (int, error) {
		out.file = f
		streamErr = s.change.Stream(out)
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
	// Of what has been written, the disk has been told of the bytes up to sent.
	written, sent int64
}

func (s *streamWriter) Write(p []byte) (int, error) {
	n, err := s.file.Write(p)
	_, _ = s.sum.Write(p[:n])
	if s.written += int64(n); s.eager && s.written-s.sent >= writeBackSize {
		startWriteBack(s.file, s.sent, s.written-s.sent)
		s.sent = s.written
	}
	return n, err
}
