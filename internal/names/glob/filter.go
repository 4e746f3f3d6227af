package glob

import "slices"

// A Filter is the patterns of --include and --exclude together.
type Filter struct{ Include, Exclude Set }

// NewFilter compiles a filter.
func NewFilter(include, exclude []string) (f Filter, err error) {
	if f.Include, err = Compile(include); err == nil {
		f.Exclude, err = Compile(exclude)
	}
	return f, err
}

// Excludes reports whether a file that goes by these names is left out.
func (f Filter) Excludes(names ...string) bool {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	return slices.ContainsFunc(names, f.Exclude.Match) ||
		len(f.Include) > 0 && !slices.ContainsFunc(names, f.Include.Match)
}
