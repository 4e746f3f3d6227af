package apply

import "io/fs"

// FS returns the tree as it will be once the plan is carried out: the files that
// it changes and all the others, with their modes. A new file has mode 0644, or
// 0755 if it is executable. Directories that the plan empties are gone.
//
// The result is an [fs.ReadLinkFS]. It follows symbolic links, but never out of
// the tree: that is [ErrUnsafeName]. It is safe for concurrent use if the tree
// given to [NewPlan] is, and can be given to NewPlan in turn.
//
// It holds no copy of that tree. So once a file that the plan edits has changed
// there, as it does in [Plan.Commit], reading it gives [ErrChanged].
func (p *Plan) FS() fs.FS { return p.tree.FS() }
