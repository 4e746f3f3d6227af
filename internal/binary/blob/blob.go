// Package blob names and classifies content as git does.
package blob

import (
	"bytes"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"strconv"
	"strings"

	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// Sniffed is how much of the start of a file says whether it is binary.
const Sniffed = 8000

// IsBinary reports whether data has a NUL in its first 8,000 bytes.
func IsBinary(data []byte) bool {
	return bytes.IndexByte(data[:min(len(data), Sniffed)], 0) >= 0
}

// A Hasher takes the blob hash of what is written to it.
type Hasher struct{ hash.Hash }

// NewHasher returns a SHA-1 Hasher for content of a size.
func NewHasher(size int64) Hasher { return start(sha1.New(), size) }

func start(h hash.Hash, size int64) Hasher {
	h.Write([]byte("blob " + strconv.FormatInt(size, 10) + "\x00"))
	return Hasher{h}
}

// String returns the hash in hexadecimal.
func (h Hasher) String() string { return hex.EncodeToString(h.Sum(nil)) }

// Hash returns the SHA-1 blob hash of data in hexadecimal.
func Hash(data []byte) string {
	h := NewHasher(int64(len(data)))
	h.Write(data)
	return h.String()
}

// Matches reports whether id is a blob hash of data, whole or abbreviated, from
// a SHA-1 or a SHA-256 repository. The empty id matches nothing. The data may
// come in parts.
func Matches(id string, data ...[]byte) bool {
	size := 0
	for _, part := range data {
		size += len(part)
	}
	return matches(id, int64(size), func(h Hasher) {
		for _, part := range data {
			h.Write(part)
		}
	})
}

// MatchesContent is Matches for content that is not in memory. Content that fails
// to be read does not match.
func MatchesContent(id string, c paged.Content) bool {
	return matches(id, c.Size, func(h Hasher) { _, _ = c.WriteTo(h) })
}

func matches(id string, size int64, write func(Hasher)) bool {
	by := func(kind hash.Hash) bool {
		h := start(kind, size)
		write(h)
		return strings.HasPrefix(h.String(), id)
	}
	const sha1Digits = 2 * sha1.Size
	return id != "" && (len(id) <= sha1Digits && by(sha1.New()) || len(id) != sha1Digits && by(sha256.New()))
}
