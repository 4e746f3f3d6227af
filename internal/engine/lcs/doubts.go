package lcs

// An Outcome counts what became of the elements in one part of a comparison.
type Outcome struct {
	// Lead is the length of the shared run that the part starts with.
	Lead int
	// Kept includes Lead.
	Kept, Deleted, Inserted int
}

// A Doubt names parts[From:To], which may do better if compared as one.
type Doubt struct{ From, To int }

// Doubts finds the cuts that may have been mistakes, given the outcomes of the
// parts between the cuts.
//
// An anchor in a small block that moved forces all that it moved past to be
// deleted on one side of it and inserted on the other. So wherever one part
// deletes, and another inserts, more than is kept between the two, they are
// worth a second look. The doubts are in order and do not overlap.
func Doubts(parts []Outcome) []Doubt {
	var doubts []Doubt
	for last, p := range parts {
		first, kept := last, p.Lead
		for i := last - 1; i >= 0 && kept < max(p.Deleted, p.Inserted); i-- {
			if q := parts[i]; kept < max(min(q.Deleted, p.Inserted), min(q.Inserted, p.Deleted)) {
				first = i
			}
			kept += parts[i].Kept
		}
		if first == last {
			continue
		}
		for n := len(doubts); n > 0 && doubts[n-1].To > first; n-- {
			first, doubts = min(first, doubts[n-1].From), doubts[:n-1]
		}
		doubts = append(doubts, Doubt{From: first, To: last + 1})
	}
	return doubts
}
