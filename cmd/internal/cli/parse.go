package cli

import "strings"

// parse sets the flags in args, and keeps the operands. The two may be mixed, up to "--".
func (fs *Flags) parse(args []string) (err error) {
	for len(args) > 0 && err == nil {
		switch arg, rest := args[0], args[1:]; {
		case arg == "--":
			fs.args, args = append(fs.args, rest...), nil
		case strings.HasPrefix(arg, "--"):
			args, err = fs.parseLong(arg[2:], rest)
		case len(arg) > 1 && arg[0] == '-':
			args, err = fs.parseShort(arg[1:], rest)
		default:
			fs.args, args = append(fs.args, arg), rest
		}
	}
	return err
}

// parseLong reads "name=value", or "name" with a value from rest if it needs one.
// It returns what is left of rest.
func (fs *Flags) parseLong(arg string, rest []string) ([]string, error) {
	name, value, joined := strings.Cut(arg, "=")
	f := fs.find(func(f *Flag) bool { return f.long == name })
	switch {
	case name == "" || name[0] == '-':
		return nil, Usagef("bad flag syntax: --%s", arg)
	case f == nil:
		return nil, Usagef("unknown flag: --%s", name)
	case joined:
	case f.Bare != "":
		value = f.Bare
	case len(rest) > 0:
		value, rest = rest[0], rest[1:]
	default:
		return nil, Usagef("flag needs an argument: --%s", name)
	}
	return rest, f.take(value)
}

// parseShort is parseLong for letters, such as "qR", "qp1", "p=1" or "qp".
func (fs *Flags) parseShort(letters string, rest []string) ([]string, error) {
	for letters != "" {
		f := fs.find(func(f *Flag) bool { return f.short == letters[:1] })
		switch after := letters[1:]; {
		case f == nil:
			return nil, Usagef("unknown shorthand flag: %q in -%s", letters[0], letters)
		case len(after) > 1 && after[0] == '=':
			return rest, f.take(after[1:])
		case f.Bare != "":
			if err := f.take(f.Bare); err != nil {
				return nil, err
			}
			letters = after
		case after != "":
			return rest, f.take(after)
		case len(rest) > 0:
			return rest[1:], f.take(rest[0])
		default:
			return nil, Usagef("flag needs an argument: %q in -%s", letters[0], letters)
		}
	}
	return rest, nil
}

func (f *Flag) take(value string) error {
	if err := f.set(value); err != nil {
		return Usagef("invalid argument %q for %q flag: %v", value, strings.Join(f.option().spellings(), ", "), err)
	}
	f.given = true
	return nil
}
