//go:build unix && !linux && !darwin

package txn

import "errors"

func renameExclusive(*dir, string, *dir, string) error { return errors.ErrUnsupported }
