package place

// The weights of the score, and all other numbers that placement goes by.
// docs/placement.md explains them, and "make drift" measures what they give.
const (
	// A matched line that the file holds n times weighs commonLine + rareLine/n², and
	// the heading commonLine.
	commonLine  = 0.35
	rareLine    = 0.65
	punctuation = 0.12 // a line with no letter or digit
	fileEnd     = 0.7  // the start or the end of the file

	// A changed block that is there whole weighs wholeBlock. Each of its lines adds
	// rareLine/n², and each but the first blockLine too, up to mostOfBlock in all.
	wholeBlock  = 0.4
	blockLine   = 0.2
	mostOfBlock = 3.0

	// Where the file has more or fewer lines than the hunk, that costs gap, and
	// gapLine for each of them.
	gap     = 0.35
	gapLine = 0.06

	// A place gains expected for being at the expected line, and undrifted too if
	// nothing shows that the file has drifted.
	expected  = 0.5
	undrifted = 1.0
	// It loses distance for each doubling of its distance from there; outOfOrder for
	// lying beyond a neighbouring hunk; and astray for lying in another block than the
	// one that the heading opens.
	distance   = 0.125
	outOfOrder = 1.5
	astray     = 2.5
	// A fit that weighs at least proof is trusted far from the expected line, even with fuzz.
	// If it is whole and in a program, it also overrules a stale heading.
	proof = 12.0

	// The winner has to lead by margin, and by lacking times the weight that it lacks.
	// Over no place at all, one that takes fuzz has to lead by fuzzy more.
	margin  = 0.25
	lacking = 0.5
	fuzzy   = 0.2
	// A place that has only gained or lost lines contests a winner that leads by less than clearLead.
	clearLead = 6.0
	// Weights that differ by a hair count as equal.
	hair = 0.05

	// Between a name and the changes, one of every slack lines may come or go, and the
	// changes still count as being in that name's stanza.
	slack = 8

	// Two lines are one line reworded if they share this much at their ends.
	reworded = 0.8
)

// Bounds on the work for one hunk.
const (
	maxGap     = 32   // lines between two that match
	maxMisses  = 12   // parts of the hunk in a row that do not match
	maxPaths   = 4    // paths that one alignment follows at a time
	maxPlaces  = 48   // alignments
	fewPlaces  = 16   // copies of a line that are all looked at
	maxHeading = 2000 // lines between a heading and its hunk
)
