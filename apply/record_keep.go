package apply

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"time"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// keep compares the final tree with the disk. A file that the old record takes out and
// the patches put in again has never left, so it keeps its mode and owner, and is not
// written if it ends as it is.
func (rc *recording) keep(ctx context.Context, final *overlay.Tree, pairs []pair) error {
	if !rc.existed {
		return nil
	}
	given := map[string]fs.FileMode{} // to the files that the old run put under a new name
	for _, f := range rc.old.Files {
		if _, mode := f.Modes(); f.Op == patch.Create {
			given[strings.TrimPrefix(f.NewName, "b/")] = mode.Perm()
		}
	}
	for _, p := range pairs {
		stored, err := rc.disk.Get(p.path)
		if err != nil {
			return err
		}
		if !stored.Exists() || stored.Kind != p.after.Kind {
			continue
		}
		e := p.after
		has, _ := stored.Mode()
		asks, known := e.Mode()
		switch asked, wasFresh := rc.old.Fresh[p.path]; {
		case stored.Lineage() == p.before.Lineage():
			// The old record has not taken the file out.
		case wasFresh && p.fresh():
			e = madeAgain(stored, e, asked)
		case !wasFresh && known && asks.Perm() == given[p.path] && has.Perm() != asks.Perm():
			e = e.WithMode(has) // Someone has changed the mode of a copy.
		}
		// The planned tree compares only content that it holds: not that of a large
		// file, or of a copy.
		if err = compareFiles(ctx, p.path, stored, e); err == nil {
			e = e.WithContentOf(stored)
		} else if _, differs := errors.AsType[*MismatchError](err); !differs {
			return err
		}
		final.Set(p.path, e)
	}
	return nil
}

// madeAgain returns the file that the patches make in place of a stored one, which the
// old patches made and asked a mode for. If someone has chosen another mode since, that
// stays, unless the patches now ask for something else or for a narrower one.
func madeAgain(stored, made overlay.Entry, asked fs.FileMode) overlay.Entry {
	has, _ := stored.Mode()
	asks, exact := made.Mode()
	e := stored.WithContentOf(made)
	switch {
	case exact && (asks != asked || has&^asks != 0):
		return e.WithMode(asks)
	case exact || asks == asked:
		return e
	case has == asked && asked != 0o644 && asked != 0o755:
		// The mode is left to the umask now, which takes a new file, whatever its content.
		made.ModTime = time.Now()
		return made
	}
	return e.ChangedMode(0, asks)
}
