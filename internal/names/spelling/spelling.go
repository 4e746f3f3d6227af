// Package spelling knows which names some file systems take for one: those that
// differ in case, as "Readme" and "README" do, or in their Unicode normal form, as
// an "é" of one character and one of two do. Only the file system can say whether it
// is one of those.
package spelling

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Key returns a string that is equal for names that may be taken for one.
func Key(name string) string {
	if IsASCII(name) {
		return strings.ToLower(name)
	}
	// APFS and ext4 fold ß and ligatures such as ﬁ into two letters.
	return strings.ReplaceAll(strings.Map(Fold, norm.NFKD.String(name)), "ß", "ss")
}

// Fold lowers the case of r, and drops the invisible characters that HFS+ and
// case-folding ext4 ignore when they compare names. It is for [strings.Map].
func Fold(r rune) rune {
	if r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) {
		return -1
	}
	return unicode.ToLower(unicode.ToUpper(r))
}

// IsASCII reports whether name has only one normal form, since it is all ASCII.
func IsASCII(name string) bool {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// OtherCase returns name with one letter in the other case, or name itself if it has
// none. An ASCII letter is preferred, since all file systems agree on those.
func OtherCase(name string) string {
	i := strings.IndexFunc(name, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })
	if i < 0 {
		i = strings.IndexFunc(name, func(r rune) bool { return swap(r) != r })
	}
	if i < 0 {
		return name
	}
	r, size := utf8.DecodeRuneInString(name[i:])
	return name[:i] + string(swap(r)) + name[i+size:]
}

func swap(r rune) rune {
	if lower := unicode.ToLower(r); lower != r {
		return lower
	}
	return unicode.ToUpper(r)
}

// OtherForm returns name in another normal form, or name itself if it has only one.
func OtherForm(name string) string {
	if composed := norm.NFC.String(name); composed != name {
		return composed
	}
	return norm.NFD.String(name)
}

// SameButForm reports whether two names differ in their normal form at most.
func SameButForm(a, b string) bool { return norm.NFD.String(a) == norm.NFD.String(b) }

// Twins returns those of names that share their Key with a different one.
func Twins(names []string) map[string]bool {
	twins, first := map[string]bool{}, make(map[string]string, len(names))
	for _, name := range names {
		key := Key(name)
		if other, seen := first[key]; !seen {
			first[key] = name
		} else if other != name {
			twins[name], twins[other] = true, true
		}
	}
	return twins
}
