package cli

import "strings"

// An option is a flag as users see it.
type option struct {
	long, short string // without dashes
	value       string // the name of its value, if it takes one
	optional    bool   // the value may be left out, so it has to follow "="
	words       []string
	usage       string
}

// options returns the flags that are not hidden.
func (c *Command) options() []option {
	var options []option
	for _, f := range c.Flags.all {
		if !f.Hidden {
			options = append(options, f.option())
		}
	}
	return options
}

func (f *Flag) option() option {
	before, rest, _ := strings.Cut(f.usage, "`")
	value, after, _ := strings.Cut(rest, "`")
	usage := before + value + after
	if f.initial != "" {
		usage += " (default " + f.initial + ")"
	}
	return option{long: f.long, short: f.short, value: strings.ToUpper(value), optional: value != "" && f.Bare != "", words: f.Words, usage: usage}
}

// spellings returns the short form, if there is one, and the long form.
func (o option) spellings() []string {
	if o.short == "" {
		return []string{"--" + o.long}
	}
	return []string{"-" + o.short, "--" + o.long}
}

// suffix returns what follows the flag in a synopsis, with the name of its
// value written as given.
func (o option) suffix(value string) string {
	switch {
	case o.value == "":
		return ""
	case o.optional:
		return "[=" + value + "]"
	}
	return " " + value
}

// A completion is what a shell offers as the value of a flag.
type completion int

const (
	offerNothing completion = iota
	offerWords
	offerFiles
	offerDirs
)

func (o option) completion() completion {
	switch {
	case len(o.words) > 0:
		return offerWords
	case o.value == "FILE":
		return offerFiles
	case o.value == "DIR":
		return offerDirs
	}
	return offerNothing
}
