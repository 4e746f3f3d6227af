package delta

import "sort"

// An Excerpt is some parts of a file, joined.
type Excerpt struct {
	Size  int64  // of the file
	Data  []byte // the parts, one after another
	Parts []Part
}

// A Part stands at the offset At of its file, and from Start to End in the Data of
// its Excerpt. It may be empty.
type Part struct{ At, Start, End int64 }

// MakeFromParts is Make for two files that are known to be equal outside their
// excerpts: before the first part of each, between the first and the second, and
// so on. All of that has to be within Reach.
//
// It makes the delta of one excerpt to the other, which finds what has moved from
// part to part. Then it puts the offsets right, and copies what lies between.
func MakeFromParts(old, new Excerpt) []byte {
	w := widener{old: old, new: new, d: header(old.Size, new.Size)}
	// What cannot be copied is not offered.
	usable := int64(0)
	for _, p := range old.Parts {
		if p.At < Reach {
			usable = min(p.End, p.Start+Reach-p.At)
		}
	}
	narrow, _ := parse(Make(old.Data[:usable], new.Data)) // It is sound.
	_ = narrow.run(w.copy, w.insert)
	w.room()
	return w.d
}

// A widener turns the instructions for two excerpts into those for their files.
type widener struct {
	old, new Excerpt
	d        []byte
	done     int64 // bytes of the new excerpt
	next     int   // the part to be started next
}

// room copies the equal stretches that are due, and returns how much is left of the
// new part that follows them.
func (w *widener) room() int64 {
	for ; w.next <= len(w.new.Parts); w.next++ {
		from, to := int64(0), w.old.Size
		if w.next > 0 {
			if left := w.new.Parts[w.next-1].End - w.done; left > 0 {
				return left
			}
			p := w.old.Parts[w.next-1]
			from = p.At + p.End - p.Start
		}
		if w.next < len(w.old.Parts) {
			to = w.old.Parts[w.next].At
		}
		w.d = appendCopy(w.d, from, to-from)
	}
	return 0
}

func (w *widener) insert(data []byte) {
	for len(data) > 0 {
		n := min(w.room(), int64(len(data)))
		w.d, w.done, data = appendInsert(w.d, data[:n]), w.done+n, data[n:]
	}
}

func (w *widener) copy(offset, length uint64) {
	for from, to := int64(offset), int64(offset+length); from < to; {
		p := w.old.Parts[sort.Search(len(w.old.Parts), func(i int) bool { return w.old.Parts[i].End > from })]
		n := min(w.room(), to-from, p.End-from)
		w.d, w.done, from = appendCopy(w.d, p.At+from-p.Start, n), w.done+n, from+n
	}
}
