package gnu

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
)

// A commandLine is read as getopt_long reads it. cli.Flags do not serve here: they
// know no abbreviations, and their messages are not those that scripts expect.
type commandLine struct {
	*config
	rest []string
}

// parse applies the options in order and returns the operands. With inOrder,
// the first operand ends the options.
func (l *commandLine) parse(inOrder bool) (operands []string, err error) {
	for len(l.rest) > 0 && l.show == "" && err == nil {
		switch arg := l.next(); {
		case arg == "--":
			return append(operands, l.rest...), nil
		case strings.HasPrefix(arg, "--"):
			err = l.long(arg)
		case len(arg) > 1 && arg[0] == '-':
			err = l.short(arg[1:])
		case inOrder:
			return append([]string{arg}, l.rest...), nil
		default:
			operands = append(operands, arg)
		}
	}
	return operands, err
}

func (l *commandLine) next() string {
	arg := l.rest[0]
	l.rest = l.rest[1:]
	return arg
}

func (l *commandLine) long(arg string) error {
	name, value, hasValue := strings.Cut(arg[2:], "=")
	found := abbreviated(name, options, func(o option) string { return o.long })
	if len(found) == 0 {
		return usagef("unrecognized option '%s'", arg)
	}
	if len(found) > 1 {
		var names []string
		for _, o := range found {
			names = append(names, "'--"+o.long+"'")
		}
		return usagef("option '%s' is ambiguous; possibilities: %s", arg, strings.Join(names, " "))
	}
	o := found[0]
	switch {
	case hasValue && o.value == "":
		return usagef("option '--%s' doesn't allow an argument", o.long)
	case !hasValue && o.needsValue() && len(l.rest) == 0:
		return usagef("option '--%s' requires an argument", o.long)
	case !hasValue && o.needsValue():
		value = l.next()
	}
	return o.set(l.config, value)
}

func (l *commandLine) short(letters string) error {
	for letters != "" && l.show == "" {
		letter, value := letters[:1], ""
		letters = letters[1:]
		i := slices.IndexFunc(options, func(o option) bool { return o.short == letter })
		switch {
		case i < 0:
			return usagef("invalid option -- '%s'", letter)
		case !options[i].needsValue():
		case letters != "":
			value, letters = letters, ""
		case len(l.rest) > 0:
			value = l.next()
		default:
			return usagef("option requires an argument -- '%s'", letter)
		}
		if err := options[i].set(l.config, value); err != nil {
			return err
		}
	}
	return nil
}

// abbreviated returns the choice that is called word, or else all whose names
// start with it.
func abbreviated[T any](word string, choices []T, name func(T) string) []T {
	var found []T
	for _, c := range choices {
		if name(c) == word {
			return []T{c}
		}
		if strings.HasPrefix(name(c), word) {
			found = append(found, c)
		}
	}
	return found
}

// keyword returns the one of words that word abbreviates. what names the
// setting in the error.
func keyword(word, what string, words ...string) (string, error) {
	found := abbreviated(word, words, func(w string) string { return w })
	if len(found) == 1 {
		return found[0], nil
	}
	fault := "invalid"
	if len(found) > 1 {
		fault = "ambiguous"
	}
	return "", usagef("%s argument '%s' for '%s'", fault, word, what)
}

func usagef(format string, args ...any) error {
	return cli.UsageError(fmt.Sprintf(format, args...))
}
