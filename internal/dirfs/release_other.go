//go:build !linux

package dirfs

// Flush does nothing: on this system Twins close each file at once.
func Flush() {}
