package cli

import (
	"errors"
	"strconv"

	"github.com/spf13/pflag"
)

// A decimal is an integer flag that reads 010 as ten, as diff and patch do.
// By itself, pflag takes that for octal.
type decimal struct{ pflag.Value }

func readAsDecimal(f *pflag.Flag) {
	if kind := f.Value.Type(); kind == "int" || kind == "int64" {
		f.Value = decimal{f.Value}
	}
}

func (d decimal) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return errors.New("the number is too large")
	case err != nil:
		return errors.New("want a decimal number")
	}
	return d.Value.Set(strconv.FormatInt(n, 10))
}
