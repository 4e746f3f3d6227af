package patch_test

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

// checkModel checks what the rest of the module relies on in a parsed file.
func checkModel(t *testing.T, f *patch.File) {
	t.Helper()
	if f.Binary != nil && len(f.Hunks) > 0 || strings.Contains(f.OldName+f.NewName, "\x00") || f.Source.Line < 1 {
		t.Fatalf("malformed file %+v", f)
	}
	var oldEnded, newEnded bool
	for _, h := range f.Hunks {
		if h.OldStart < 0 || h.NewStart < 0 || f.Op == patch.Create && h.OldLen() > 0 || f.Op == patch.Delete && h.NewLen() > 0 {
			t.Fatalf("op %d with the hunk%s", f.Op, spelledHunks([]hunk.Hunk{h}))
		}
		for i, r := range h.Runs {
			inOld, inNew := r.Op != hunk.Insert, r.Op != hunk.Delete
			if len(r.Text) == 0 || i > 0 && h.Runs[i-1].Op == r.Op || inOld && oldEnded || inNew && newEnded {
				t.Fatalf("malformed runs%s", spelledHunks(f.Hunks))
			}
			if !bytes.HasSuffix(r.Text, []byte{'\n'}) {
				oldEnded, newEnded = oldEnded || inOld, newEnded || inNew
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range soundCases {
		f.Add(c.text, false, false)
	}
	for _, c := range malformedCases {
		f.Add(c.text, true, false)
		f.Add(c.text, false, true)
	}
	for _, stage := range damageStages {
		for _, damage := range stage {
			f.Add(damage(gitX+swapX), false, false)
		}
	}
	for _, name := range []string{"vcs/svn.patch", "vcs/hg-colour.patch", "vcs/cvs-context.patch", "small.patch.bz2", "small.patch.xz"} {
		f.Add(fixture(f, name), false, true)
	}
	f.Fuzz(func(t *testing.T, text string, recount, lenient bool) {
		p, err := patch.Parse(strings.NewReader(text), &patch.ParseOptions{Recount: recount, Lenient: lenient, MaxSize: 1 << 20})
		if err != nil {
			_, syntax := errors.AsType[*patch.SyntaxError](err)
			if !syntax && !errors.Is(err, patch.ErrNoPatch) && !errors.Is(err, patch.ErrTooLarge) || strings.ContainsAny(err.Error(), "\x1b\r\n") {
				t.Fatalf("undocumented or unprintable error %q", err)
			}
			return
		}
		for _, file := range p.Files {
			checkModel(t, file)
			if len(file.Hunks) == 0 {
				continue
			}
			text := written(t, &patch.File{OldName: "a", NewName: "b", Hunks: file.Hunks})
			if strings.Contains(text, "@@ -0,0 ") || strings.Contains(text, " +0,0 @@") {
				continue // such a range is worked out anew from the other side
			}
			again := parsed(t, text, nil)
			if got, want := spelledHunks(again.Files[0].Hunks), spelledHunks(file.Hunks); got != want {
				t.Fatalf("wrote%s\nand read%s", want, got)
			}
		}
	})
}

// FuzzParseBinary feeds the decoder well-spelt lines, which FuzzParse seldom
// finds, and holds it to what package zlib makes of their bytes.
func FuzzParseBinary(f *testing.F) {
	for _, data := range []string{"", "abc", strings.Repeat("\x00", 5000), "\x03\x02\x90\x01\x01x"} {
		packed := through(data, func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) })
		f.Add([]byte(packed), uint16(len(data)), false)
		f.Add([]byte(packed), uint16(len(data)), true)
	}
	f.Fuzz(func(t *testing.T, packed []byte, size uint16, isDelta bool) {
		kind := map[bool]string{false: "literal", true: "delta"}[isDelta]
		p, err := patch.Parse(strings.NewReader(fmt.Sprintf("%s%s %d\n%s\n", binaryX, kind, size, inBase85(packed))), nil)

		source := bytes.NewReader(packed)
		var want []byte
		z, zlibErr := zlib.NewReader(source)
		if zlibErr == nil {
			want, zlibErr = io.ReadAll(io.LimitReader(z, int64(size)+1))
		}
		sound := zlibErr == nil && len(want) == int(size) && source.Len() == 0
		switch {
		case err == nil && (!sound || !bytes.Equal(p.Files[0].Binary.Forward.Data, want)):
			t.Fatalf("got %s; zlib has %q, %v", spelled(p), want, zlibErr)
		case err != nil && sound && !isDelta:
			t.Fatal(err)
		}
	})
}

func inBase85(data []byte) string {
	const (
		letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
		digits  = "0123456789" + letters + "!#$%&()*+-;<=>?@^_`{|}~"
	)
	var out []byte
	for line := range slices.Chunk(data, len(letters)) {
		out = append(out, letters[len(line)-1])
		for group := range slices.Chunk(line, 4) {
			word := 0
			for i, c := range group {
				word |= int(c) << (24 - 8*i)
			}
			for weight := 85 * 85 * 85 * 85; weight > 0; weight /= 85 {
				out = append(out, digits[word/weight%85])
			}
		}
		out = append(out, '\n')
	}
	return string(out)
}
