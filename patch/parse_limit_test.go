package patch_test

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/patch"
)

// parseMeasured returns how many bytes Parse allocates.
func parseMeasured(r io.Reader, opts *patch.ParseOptions) (allocated uint64, err error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err = patch.Parse(r, opts)
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc, err
}

func TestParseBoundsBombs(t *testing.T) {
	const limit = 4 << 20
	fill := func(unit string) string { return strings.Repeat(unit, limit/2/len(unit)) }
	layers, mails := swapX, swapX
	for range 20 {
		layers, mails = gzipped(layers), "Content-Type: message/rfc822\n\n"+mails
	}
	zeros := written(t, diffTexts(t, "", strings.Repeat("\x00", limit/2), nil))
	for name, text := range map[string]string{
		"plain":         strings.Repeat("x", limit+1),
		"gzip":          strings.Repeat(gzipped(fill("x")), 1000),
		"layers":        layers,
		"mails":         mails,
		"attachments":   strings.Repeat(attached(base64Body(gzipped(fill("x")))), 10),
		"payloads":      strings.Repeat(zeros, 1000),
		"runs":          namesX + "@@ -1,999999 +1,999999 @@\n" + fill("-\n+\n"),
		"hunks":         namesX + fill(swapHunk),
		"files":         fill(swapX),
		"blank context": namesX + "@@ -1,999999999 +1,999999999 @@\n" + fill("\n"),
		"blank text":    swapX + fill("\n"),
		"mail fields":   fill("From: a\n"),
		"soft breaks":   quotedMIME + fill("a=\n"),
		"long names":    fill("--- a" + strings.Repeat(" 1", 3000) + "\n+++ b\n" + swapHunk),
		"warnings":      fill("Only in a: b\n"),
		"errors":        fill(" diff --git a\n"),
		"xz dictionary": withXZDictionary(fixture(t, "small.patch.xz"), 39),
	} {
		allocated, err := parseMeasured(strings.NewReader(text), &patch.ParseOptions{MaxSize: limit})
		if !errors.Is(err, patch.ErrTooLarge) || allocated > 10*limit {
			t.Errorf("%s: %v, after allocating %d bytes", name, err, allocated)
		}
	}
}

// withXZDictionary makes the first block of an xz file claim another size of
// dictionary. The code 39 stands for 3 GiB.
func withXZDictionary(file string, code byte) string {
	const streamHeader, lzma2 = 12, "\x21\x01"
	data := []byte(file)
	header := data[streamHeader:][:4*int(data[streamHeader])]
	header[strings.Index(string(header), lzma2)+len(lzma2)] = code
	binary.LittleEndian.PutUint32(data[streamHeader+len(header):], crc32.ChecksumIEEE(header))
	return string(data)
}

func TestParseTrustsNoClaimedSize(t *testing.T) {
	for _, text := range []string{
		binaryX + "literal 900000000\nKc$`aQNCp4_i2%g_\n\n",
		namesX + "@@ -1,900000000 +1,900000000 @@\n a\n-b\n+c\n",
		contextX + "*** 1,900000000 ****\n! a\n",
		"1,900000000d0\n< a\n",
	} {
		allocated, err := parseMeasured(strings.NewReader(text), nil)
		if _, ok := errors.AsType[*patch.SyntaxError](err); !ok || allocated > 1<<20 {
			t.Errorf("%v, after allocating %d bytes for %q", err, allocated, text)
		}
	}
}

func TestParseKeepsOneCopy(t *testing.T) {
	text := namesX + "@@ -0,0 +1,100000 @@\n" + strings.Repeat("+a line of a usual length, or nearly\n", 100000)
	exact := &patch.ParseOptions{MaxSize: int64(len(text))}
	if allocated, err := parseMeasured(strings.NewReader(text), exact); err != nil || allocated > uint64(len(text))*11/10 {
		t.Errorf("%v, after allocating %d bytes for %d", err, allocated, len(text))
	}
}
