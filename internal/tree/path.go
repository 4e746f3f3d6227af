package tree

// Path returns the path that the root was opened by.
func (r *Root) Path() string { return r.root.Name() }
