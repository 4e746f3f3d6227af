package paged

import "bytes"

// stride is how many bytes are compared at once in search of a difference.
const stride = 512

// SharedFrom returns for how many bytes, up to most, a from x on equals b from y on.
func SharedFrom(a *Reader, x int64, b *Reader, y, most int64) (n int64) {
	most = min(most, a.Size()-x, b.Size()-y)
	for n < most && a.err == nil && b.err == nil {
		p, q := a.From(x+n), b.From(y+n)
		i, size := 0, int(min(int64(len(p)), int64(len(q)), most-n))
		for i+stride <= size && bytes.Equal(p[i:i+stride], q[i:i+stride]) {
			i += stride
		}
		for i < size && p[i] == q[i] {
			i++
		}
		if n += int64(i); i < size {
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
		p, q = p[len(p)-size:], q[len(q)-size:]
		i := size
		for i >= stride && bytes.Equal(p[i-stride:i], q[i-stride:i]) {
			i -= stride
		}
		for i > 0 && p[i-1] == q[i-1] {
			i--
		}
		if n += int64(size - i); i > 0 {
			break
		}
	}
	return n
}
