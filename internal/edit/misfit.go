package edit

// A Misfit says why a sound diff, or one hunk of it, does not fit. It becomes an
// apply.MisfitError, which describes the fields. Its lines count from 1.
type Misfit struct {
	Cause      Cause
	Text       string
	Hint       Hint
	Line       int
	Difference *Difference
	Places     []int
}

// A Difference is a line that is not as it should be.
type Difference struct {
	Line      int
	Want, Got string
}

// A Cause is the kind of a misfit. The values are those of apply.Cause.
type Cause string

// The causes.
const (
	Differs       Cause = "differs"
	Ambiguous     Cause = "ambiguous"
	Moved         Cause = "moved"
	WhiteSpace    Cause = "white-space"
	LineEnds      Cause = "line-ends"
	Encoding      Cause = "encoding"
	PartlyApplied Cause = "partly-applied"
	Missing       Cause = "missing"
	Exists        Cause = "exists"
	WrongHash     Cause = "wrong-hash"
)

// A Hint is what may put a misfit right. Its value is what the library shows. The
// commands look it up, and use words that name their flags.
type Hint string

// The hints that concern an option.
const (
	HintExactEnds   Hint = "line ends or a byte-order mark differ, which Options.Exact does not allow"
	HintExactPlace  Hint = "it would fit with an offset or fuzz, which Options.Exact does not allow"
	HintMaxOffset   Hint = "it would fit further away than Options.MaxOffset allows"
	HintFuzz        Hint = "it would fit with a higher Options.Fuzz"
	HintSpace       Hint = "only white space differs; with Options.IgnoreSpaceChange it would fit"
	HintOtherCode   Hint = "this may be other code like it; if it is the right place, Options.Nearest takes it"
	HintNearest     Hint = "Options.Nearest takes the nearest"
	HintNoHashes    Hint = "make it with the hashes of both sides"
	HintFitting     Hint = "look at both; Options.Nearest adds it all the same"
	HintNewSide     Hint = "its new side seems to be there: it is applied already, or the patch is reversed"
	HintMaybeTurned Hint = "if the patch is reversed, set Options.Reverse"
)
