package transport

import (
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

// charsetNamed returns the encoding that a mail means by a name, or nil. Like a
// browser, it takes a charset for the larger one that senders use in its name.
//
// Package htmlindex does this too, but builds its tables at the start of every run.
func charsetNamed(name string) encoding.Encoding {
	key := strings.TrimPrefix(lettersAndDigits(name), "x")
	if number, ok := strings.CutPrefix(key, "cp"); ok {
		key = "windows" + number
	}
	for _, c := range []struct {
		encoding.Encoding
		keys string
	}{
		{unicode.UTF8, "utf8 unicode11utf8"},
		{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "utf16 utf16le ucs2 unicode"},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "utf16be"},
		{charmap.Windows1252, "windows1252 iso88591 latin1 ascii usascii ansix341968"},
		{charmap.Windows1254, "windows1254 iso88599 latin5"},
		{charmap.Windows874, "windows874 iso885911 tis620"},
		{charmap.Windows1250, "windows1250"},
		{charmap.Windows1251, "windows1251"},
		{charmap.Windows1253, "windows1253"},
		{charmap.Windows1255, "windows1255"},
		{charmap.Windows1256, "windows1256"},
		{charmap.Windows1257, "windows1257"},
		{charmap.Windows1258, "windows1258"},
		{charmap.ISO8859_2, "iso88592 latin2"},
		{charmap.ISO8859_3, "iso88593 latin3"},
		{charmap.ISO8859_4, "iso88594 latin4"},
		{charmap.ISO8859_5, "iso88595 cyrillic"},
		{charmap.ISO8859_6, "iso88596 iso88596e iso88596i arabic"},
		{charmap.ISO8859_7, "iso88597 greek"},
		{charmap.ISO8859_8, "iso88598 iso88598e iso88598i hebrew"},
		{charmap.ISO8859_10, "iso885910 latin6"},
		{charmap.ISO8859_13, "iso885913"},
		{charmap.ISO8859_14, "iso885914"},
		{charmap.ISO8859_15, "iso885915 latin9"},
		{charmap.ISO8859_16, "iso885916"},
		{charmap.CodePage866, "ibm866 windows866"},
		{charmap.KOI8R, "koi8r koi8"},
		{charmap.KOI8U, "koi8u koi8ru"},
		{charmap.Macintosh, "macintosh macroman mac"},
		{charmap.MacintoshCyrillic, "maccyrillic macukrainian"},
		{simplifiedchinese.GBK, "gbk gb2312 gb231280"},
		{simplifiedchinese.GB18030, "gb18030"},
		{traditionalchinese.Big5, "big5 big5hkscs"},
		{japanese.EUCJP, "eucjp"},
		{japanese.ISO2022JP, "iso2022jp"},
		{japanese.ShiftJIS, "shiftjis sjis ms932 windows31j windows932"},
		{korean.EUCKR, "euckr ksc5601 ksc56011987 windows949"},
	} {
		if slices.Contains(strings.Fields(c.keys), key) {
			return c.Encoding
		}
	}
	return nil
}

func lettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}
