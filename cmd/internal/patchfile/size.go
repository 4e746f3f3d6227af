package patchfile

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// A size is a flag's number of bytes, such as 4096, 64K, 500M or 2G.
type size int64

func (s *size) Set(text string) error {
	digits := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	shift := 0
	if digits != "" {
		if unit := strings.IndexByte("KMGT", digits[len(digits)-1]); unit >= 0 {
			digits, shift = digits[:len(digits)-1], 10*(unit+1)
		}
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || n <= 0 || n > math.MaxInt64>>(shift+1) {
		return errors.New("want a size such as 4096, 64K, 500M or 2G")
	}
	*s = size(n << shift)
	return nil
}
