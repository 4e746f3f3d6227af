package myers

// An Op says what a script does with some elements.
type Op uint8

// The operations of a script.
const (
	Equal      Op = iota // on both sides
	Delete               // on the old side only
	Insert               // on the new side only
	Substitute           // replaced one for one; only [Align] gives it
)

// An Edit turns old[OldStart:OldEnd] into new[NewStart:NewEnd]. The new range
// of a Delete and the old range of an Insert are empty.
type Edit struct {
	Op               Op
	OldStart, OldEnd int
	NewStart, NewEnd int
}

// A Script turns one sequence into another. Its edits cover both sequences in
// order, none is empty, neighbours differ in Op, and within a change the
// Substitute comes first and the Insert last.
type Script []Edit
