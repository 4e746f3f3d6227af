package main

import (
	"fmt"

	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/patch"
)

// defaultLimit is that of applypatch's --max-size and --max-binary-size.
const defaultLimit = 1 << 30

// demands are what a patch counts against those two limits.
type demands struct{ size, growth int64 }

// add counts a file whose text in the patch has so many bytes.
func (d *demands) add(f *patch.File, text int64) {
	// The parser also counts what it builds. These err on the high side.
	const perFile, perHunk, perRun = 3 << 10, 320, 64
	d.size += text + perFile
	for _, h := range f.Hunks {
		d.size += perHunk + perRun*int64(len(h.Runs))
	}
	if f.Binary == nil {
		return
	}
	forward, backward := f.Binary.Forward, f.Binary.Backward
	d.size += int64(len(forward.Data) + len(backward.Data))
	d.growth += max(resultSize(forward)-resultSize(backward), 0)
}

func resultSize(p *patch.Payload) int64 {
	if p.Delta {
		_, size := delta.Sizes(p.Data)
		return size
	}
	return int64(len(p.Data))
}

// warnings names the flags that applypatch needs, with values that will do.
func (d *demands) warnings() (all []patch.Warning) {
	warn := func(need int64, text string) {
		if need > defaultLimit {
			all = append(all, patch.Warning{Name: "the patch", Text: fmt.Sprintf(text, (need+need/8)>>30+1)})
		}
	}
	warn(d.size, "is so large that applypatch needs --max-size %dG")
	warn(d.growth, "adds so much binary content that applypatch needs --max-binary-size %dG")
	return all
}
