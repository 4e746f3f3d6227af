//go:build !linux

package memory

// rooms knows of no limit on this system.
func rooms(heap) []room { return nil }
