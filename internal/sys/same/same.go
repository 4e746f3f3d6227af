// Package same counts the equal bytes at the start or the end of two slices.
package same

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// chunk is how many bytes are compared at once in search of a difference.
const chunk = 128

// Start returns the number of bytes that a and b both start with.
func Start(a, b []byte) int {
	n, limit := 0, min(len(a), len(b))
	for n+chunk <= limit && bytes.Equal(a[n:n+chunk], b[n:n+chunk]) {
		n += chunk
	}
	for ; n+8 <= limit; n += 8 {
		if differing := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differing != 0 {
			return n + bits.TrailingZeros64(differing)/8
		}
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return n
}

// End returns the number of bytes that a and b both end with.
func End(a, b []byte) int {
	limit := min(len(a), len(b))
	a, b = a[len(a)-limit:], b[len(b)-limit:]
	n := limit
	for n >= chunk && bytes.Equal(a[n-chunk:n], b[n-chunk:n]) {
		n -= chunk
	}
	for ; n >= 8; n -= 8 {
		if differing := binary.LittleEndian.Uint64(a[n-8:]) ^ binary.LittleEndian.Uint64(b[n-8:]); differing != 0 {
			return limit - n + bits.LeadingZeros64(differing)/8
		}
	}
	for n > 0 && a[n-1] == b[n-1] {
		n--
	}
	return limit - n
}
