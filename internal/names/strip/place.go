package strip

// The words with which the library names another place for a patch, as in "the patch
// fits in the subdirectory shop". The commands put their flags in their stead.
const (
	AtLevel = "with a strip level of "
	InDir   = "in the subdirectory "
)
