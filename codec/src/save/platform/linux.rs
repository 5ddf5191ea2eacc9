//! Unnamed files and access control lists.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use rustix::fs::{self, AtFlags, CWD, Mode, OFlags, XattrFlags};

const ACL: &str = "system.posix_acl_access";
const MAX_ATTRIBUTE_LEN: usize = 64 << 10;

/// A file in `folder` that vanishes unless it is [linked](link), if the file system has those.
pub fn create_unnamed(folder: &Path, mode: u32) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let file = File::from(fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
    in_proc(&file).exists().then_some(file)
}

pub fn link(file: &File, name: &Path) -> io::Result<()> {
    Ok(fs::linkat(
        CWD,
        in_proc(file),
        CWD,
        name,
        AtFlags::SYMLINK_FOLLOW,
    )?)
}

fn in_proc(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

/// Gives `file` the access control list of `source`, in place of one from its folder. With a
/// list, the mode's group bits mean something else, so the mode alone could let others in.
/// Returns whether there is a list.
pub fn copy_acl(source: &Path, file: &File) -> io::Result<bool> {
    let mut list = vec![0; MAX_ATTRIBUTE_LEN];
    let Ok(len) = fs::getxattr(source, ACL, &mut list[..]) else {
        // This fails where there is no list to remove.
        let _ = fs::fremovexattr(file, ACL);
        return Ok(false);
    };
    fs::fsetxattr(file, ACL, &list[..len], XattrFlags::empty())?;
    Ok(true)
}
