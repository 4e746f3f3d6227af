package txn

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"unsafe"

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

// A link to a file cannot be followed to a directory.
const linksHaveKinds = true

// symlink makes a link that Windows can follow: it has backslashes, and is of the kind
// of its target. os.Root would leave the slashes, and judge by the tree as it is now.
func symlink(d *dir, target, name string, toDir bool) error {
	const allowUnprivileged = 2 // for Developer Mode; unknown before Windows 10
	var kind uint32
	if toDir {
		kind = windows.SYMBOLIC_LINK_FLAG_DIRECTORY
	}
	home := make([]uint16, windows.MAX_LONG_PATH)
	if _, err := windows.GetFinalPathNameByHandle(windows.Handle(d.file.Fd()), &home[0], uint32(len(home)), 0); err != nil {
		return err
	}
	from, fromErr := windows.UTF16PtrFromString(strings.TrimSuffix(windows.UTF16ToString(home), `\`) + `\` + name)
	to, toErr := windows.UTF16PtrFromString(filepath.FromSlash(target))
	if err := errors.Join(fromErr, toErr); err != nil {
		return err
	}
	err := windows.CreateSymbolicLink(from, to, kind|allowUnprivileged)
	if errors.Is(err, windows.ERROR_INVALID_PARAMETER) {
		err = windows.CreateSymbolicLink(from, to, kind)
	}
	if _, lost := d.root.Readlink(name); err == nil && lost != nil {
		return errors.ErrUnsupported // Wine reports success, and makes nothing.
	}
	return err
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

// withHandle opens an entry of d, or d itself for "", and passes it to use. It follows no link.
func withHandle(d *dir, name string, access uint32, use func(windows.Handle) error) error {
	text, err := windows.NewNTUnicodeString(name)
	if err != nil {
		return err
	}
	object := &windows.OBJECT_ATTRIBUTES{RootDirectory: windows.Handle(d.file.Fd()), ObjectName: text, Attributes: windows.OBJ_CASE_INSENSITIVE}
	object.Length = uint32(unsafe.Sizeof(*object))
	const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	const options = windows.FILE_OPEN_REPARSE_POINT | windows.FILE_OPEN_FOR_BACKUP_INTENT | windows.FILE_SYNCHRONOUS_IO_NONALERT
	var h windows.Handle
	err = windows.NtCreateFile(&h, access|windows.SYNCHRONIZE, object, new(windows.IO_STATUS_BLOCK), nil, 0, shareAll, windows.FILE_OPEN, options, 0, 0)
	if err == nil {
		err = use(h)
		_ = windows.CloseHandle(h) // It holds no data.
	}
	if status, ok := errors.AsType[windows.NTStatus](err); ok {
		return status.Errno()
	}
	return err
}

func tryAccess(d *dir, name string, access uint32) error {
	return withHandle(d, name, access, func(windows.Handle) error { return nil })
}

func renameExclusive(src *dir, from string, dst *dir, to string) error {
	name, err := windows.UTF16FromString(to)
	var request struct { // a FILE_RENAME_INFORMATION
		replace  bool
		dir      windows.Handle
		nameSize uint32
		name     [windows.MAX_PATH]uint16
	}
	if err != nil || len(name) > len(request.name) {
		return windows.ERROR_INVALID_NAME
	}
	request.replace, request.dir = false, windows.Handle(dst.file.Fd())
	request.nameSize = 2 * uint32(copy(request.name[:], name)-1)
	return withHandle(src, from, windows.DELETE, func(h windows.Handle) error {
		return windows.NtSetInformationFile(h, new(windows.IO_STATUS_BLOCK), (*byte)(unsafe.Pointer(&request)),
			uint32(unsafe.Sizeof(request)), windows.FileRenameInformation)
	})
}

// mayWrite returns the error that making a file in d would meet for lack of rights.
func mayWrite(d *dir) error {
	const addFile = windows.FILE_WRITE_DATA // as that right is called for a directory
	return tryAccess(d, "", addFile)
}

// held reports whether err says that another program has a file or directory open.
func held(err error) bool { return errors.Is(err, windows.ERROR_SHARING_VIOLATION) }

// refuseHeld fails if another program keeps a file from being replaced. A second
// name that we gave it could not be removed either.
func refuseHeld(d *dir, name string) error {
	if err := tryAccess(d, name, windows.DELETE); held(err) {
		return err
	}
	return nil
}

// syncDir does nothing: NTFS logs changes to directories in order, and the
// sync of the journal flushes that log.
func syncDir(*os.File) error { return nil }

func syncFile(f *os.File) error { return f.Sync() }

func ownerOf(fs.FileInfo) (owner, bool) { return owner{}, false }

func hasHoles(fs.FileInfo) bool { return false }

func links(fs.FileInfo) int { return 1 }
