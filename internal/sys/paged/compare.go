package paged

import "github.com/mkpatch/mkpatch/internal/sys/same"

// SharedFrom returns for how many bytes, up to most, a from x on equals b from y on.
func SharedFrom(a *Reader, x int64, b *Reader, y, most int64) (n int64) {
	most = min(most, a.Size()-x, b.Size()-y)
	for n < most && a.err == nil && b.err == nil {
		p, q := a.From(x+n), b.From(y+n)
		size := int(min(int64(len(p)), int64(len(q)), most-n))
		shared := same.Start(p[:size], q)
		if n += int64(shared); shared < size {
			break
		}
	}
	return n
}

// SharedBefore is SharedFrom for the bytes before x and y, of which there have to
// be as many as most.
func SharedBefore(a *Reader, x int64, b *Reader, y, most int64) (n int64) {
	for n < most && a.err == nil && b.err == nil {
		p, q := a.Before(x-n), b.Before(y-n)
		size := int(min(int64(len(p)), int64(len(q)), most-n))
		shared := same.End(p[len(p)-size:], q)
		if n += int64(shared); shared < size {
			break
		}
	}
	return n
}
