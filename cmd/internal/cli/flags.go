package cli

import (
	"errors"
	"slices"
	"strconv"
)

// Flags are those of one command, in the order of their definition.
//
// The standard library cannot read "-qR" or flags after operands. The usual
// library that can, pflag, imports net. With that, a plain "go build" links the C
// library, whose loading takes longer than a small job.
type Flags struct {
	all  []*Flag
	args []string
}

// A Flag is one of [Flags]. In its usage, a word in backquotes names its value.
type Flag struct {
	// Bare, if not empty, is the value of a flag that is given none. Any other value
	// then has to follow "=".
	Bare string
	// Words are what a shell offers as the value. Without them, a `FILE` or a `DIR`
	// completes as one, and any other value does not complete.
	Words  []string
	Hidden bool

	long, short    string // without dashes; short may be empty
	usage, initial string
	set            func(text string) error
	on             *bool // of a flag that is true or false
	given          bool
}

// Func defines a flag whose values go to set.
func (fs *Flags) Func(set func(text string) error, long, short, usage string) *Flag {
	f := &Flag{long: long, short: short, usage: usage, set: set}
	fs.all = append(fs.all, f)
	return f
}

// Bool defines a flag that needs no value.
func (fs *Flags) Bool(p *bool, long, short, usage string) *Flag {
	f := fs.Func(func(text string) (err error) {
		if *p, err = strconv.ParseBool(text); err != nil {
			return errors.New("must be true or false")
		}
		return nil
	}, long, short, usage)
	f.Bare, f.on = "true", p
	return f
}

// String defines a flag whose last value counts.
func (fs *Flags) String(p *string, long, short, initial, usage string) *Flag {
	f := fs.Func(func(text string) error {
		*p = text
		return nil
	}, long, short, usage)
	*p, f.initial = initial, initial
	return f
}

// Strings defines a flag whose values all count.
func (fs *Flags) Strings(p *[]string, long, short, usage string) {
	fs.Func(func(text string) error {
		*p = append(*p, text)
		return nil
	}, long, short, usage)
}

// Int defines a flag whose value is a number. As in diff and patch, 010 is ten.
func (fs *Flags) Int(p *int, long, short string, initial int, usage string) {
	f := fs.Func(func(text string) (err error) {
		switch *p, err = strconv.Atoi(text); {
		case errors.Is(err, strconv.ErrRange):
			return errors.New("the number is too large")
		case err != nil:
			return errors.New("want a decimal number")
		}
		return nil
	}, long, short, usage)
	if *p = initial; initial != 0 {
		f.initial = strconv.Itoa(initial)
	}
}

// Given reports whether the command line has a flag, other than as "--flag=false".
func (fs *Flags) Given(long string) bool {
	f := fs.find(func(f *Flag) bool { return f.long == long })
	return f.given && (f.on == nil || *f.on)
}

// Args returns the operands.
func (fs *Flags) Args() []string { return fs.args }

func (fs *Flags) find(match func(*Flag) bool) *Flag {
	if i := slices.IndexFunc(fs.all, match); i >= 0 {
		return fs.all[i]
	}
	return nil
}
