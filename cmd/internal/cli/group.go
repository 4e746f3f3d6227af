package cli

import (
	"slices"
	"strings"
)

// A Group is a heading in the help and the manual page, and the flags below it.
type Group struct {
	Title string
	Flags string // their long names, with spaces between them
}

// A section is a group with its flags looked up.
type section struct {
	title   string
	options []option
}

// sections returns the command's groups in order, and then the flags that are
// in none, such as --help.
func (c *Command) sections() []section {
	var sections []section
	rest := c.options()
	for _, g := range c.Groups {
		s := section{title: g.Title}
		for name := range strings.FieldsSeq(g.Flags) {
			i := slices.IndexFunc(rest, func(o option) bool { return o.long == name })
			if i < 0 {
				panic("the group " + g.Title + " names a flag that is unknown or already listed: " + name)
			}
			s.options = append(s.options, rest[i])
			rest = slices.Delete(rest, i, i+1)
		}
		sections = append(sections, s)
	}
	if len(rest) > 0 {
		sections = append(sections, section{title: "Other flags", options: rest})
	}
	return sections
}
