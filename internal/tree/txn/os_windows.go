package txn

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

const nonblock = 0

// tryLock creates a kernel object that is named for the directory. Only one
// process can be its creator, and it goes when the last handle does.
func tryLock(dir *os.File) (io.Closer, error) {
	var id windows.ByHandleFileInformation
	if err := windows.GetFileInformationByHandle(windows.Handle(dir.Fd()), &id); err != nil {
		return nil, err
	}
	name, err := windows.UTF16PtrFromString(
		fmt.Sprintf(`Global\applypatch-%x-%x-%x`, id.VolumeSerialNumber, id.FileIndexHigh, id.FileIndexLow))
	if err != nil {
		return nil, err
	}
	h, err := windows.CreateEvent(nil, 0, 0, name)
	if err == nil {
		return event(h), nil
	}
	if h != 0 {
		_ = windows.CloseHandle(h)
	}
	// Another user's object cannot be opened.
	if errors.Is(err, windows.ERROR_ALREADY_EXISTS) || errors.Is(err, windows.ERROR_ACCESS_DENIED) {
		return nil, errLocked
	}
	return nil, err
}

type event windows.Handle

func (e event) Close() error { return windows.CloseHandle(windows.Handle(e)) }

func rename(src *dir, from string, dst *dir, to string) error {
	return src.top.Rename(src.join(from), dst.join(to))
}

func link(src *dir, from string, dst *dir, to string) error {
	return src.top.Link(src.join(from), dst.join(to))
}

func rmdir(d *dir, name string) error {
	info, err := d.root.Lstat(name)
	if err != nil {
		return err
	}
	if !info.IsDir() {
		return syscall.ENOTDIR
	}
	return d.root.Remove(name)
}

// syncDir does nothing: NTFS logs changes to directories in order, and the
// sync of the journal flushes that log.
func syncDir(*os.File) error { return nil }

func syncFile(f *os.File) error { return f.Sync() }

func ownerOf(fs.FileInfo) (owner, bool) { return owner{}, false }

func links(fs.FileInfo) int { return 1 }
