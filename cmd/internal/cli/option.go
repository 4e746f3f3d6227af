package cli

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

const suggestKey = "suggest"

// Suggest gives the words that a shell offers as the value of a flag. Without
// it, a value that the flag's usage calls `FILE` or `DIR` completes as one, and
// any other does not complete.
func Suggest(flags *pflag.FlagSet, name string, words ...string) {
	if err := flags.SetAnnotation(name, suggestKey, words); err != nil {
		panic(err) // The name is misspelt in the source.
	}
}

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
	c.Flags.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			options = append(options, newOption(f))
		}
	})
	return options
}

func newOption(f *pflag.Flag) option {
	value, usage := pflag.UnquoteUsage(f)
	if f.NoOptDefVal == "true" || f.Value.Type() == "count" {
		value = ""
	}
	if value != "" && !slices.Contains([]string{"", "0", "[]"}, f.DefValue) && !strings.Contains(usage, "default") {
		usage += " (default " + f.DefValue + ")"
	}
	return option{
		long:     f.Name,
		short:    f.Shorthand,
		value:    strings.ToUpper(value),
		optional: value != "" && f.NoOptDefVal != "",
		words:    f.Annotations[suggestKey],
		usage:    usage,
	}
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
