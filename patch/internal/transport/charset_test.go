package transport

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"
)

func TestCharsetsAreThoseOfABrowser(t *testing.T) {
	names := strings.Fields(`UTF-8 utf8 UTF-16 UTF-16BE US-ASCII ANSI_X3.4-1968 latin1 latin2 latin5 TIS-620 windows-874
		cp866 IBM866 KOI8-R KOI8-U macintosh x-mac-roman x-mac-cyrillic GB2312 GBK x-gbk GB18030 Big5 Big5-HKSCS EUC-JP
		ISO-2022-JP Shift_JIS x-sjis Windows-31J EUC-KR ks_c_5601-1987 ISO-8859-8-I`)
	for n := range 17 {
		names = append(names, fmt.Sprint("ISO-8859-", n), fmt.Sprint("windows-", 1250+n), fmt.Sprint("CP", 1250+n))
	}
	sample := "\x1b$B0!\x1b(B\x81\x30\x81\x30"
	for b := range 256 {
		sample += string([]byte{byte(b)})
	}
	for _, name := range names {
		got := charsetNamed(name)
		want, _ := htmlindex.Get(name)
		if (got == nil) != (want == nil) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		} else if got != nil {
			a, _ := got.NewDecoder().String(sample)
			if b, _ := want.NewDecoder().String(sample); a != b {
				t.Errorf("%s: %v decodes unlike %v", name, got, want)
			}
		}
	}
}
