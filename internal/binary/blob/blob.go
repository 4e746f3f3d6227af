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
)

// IsBinary reports whether data has a NUL in its first 8,000 bytes.
func IsBinary(data []byte) bool {
	const sniffed = 8000
	return bytes.IndexByte(data[:min(len(data), sniffed)], 0) >= 0
}

// Hash returns the SHA-1 blob hash of data in hexadecimal.
func Hash(data []byte) string {
	return sum(sha1.New(), data)
}

// Matches reports whether id is a blob hash of data, whole or abbreviated, from
// a SHA-1 or a SHA-256 repository. The empty id matches nothing. The data may
// come in parts.
func Matches(id string, data ...[]byte) bool {
	if id == "" {
		return false
	}
	const sha1Digits = 2 * sha1.Size
	if len(id) <= sha1Digits && strings.HasPrefix(sum(sha1.New(), data...), id) {
		return true
	}
	return len(id) != sha1Digits && strings.HasPrefix(sum(sha256.New(), data...), id)
}

func sum(h hash.Hash, data ...[]byte) string {
	size := 0
	for _, part := range data {
		size += len(part)
	}
	h.Write([]byte("blob " + strconv.Itoa(size) + "\x00"))
	for _, part := range data {
		h.Write(part)
	}
	return hex.EncodeToString(h.Sum(nil))
}
