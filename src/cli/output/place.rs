//! Where a path really leads, through links and the names of open descriptors.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) const STDOUT: u32 = 1;
pub(super) const STDERR: u32 = 2;

/// Equal for all the names of one file, even of one that is yet to be made.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Identity {
    #[cfg(unix)]
    Node {
        device: u64,
        inode: u64,
    },
    Path(PathBuf),
}

impl Identity {
    pub(super) fn of(path: &Path) -> Self {
        let node = fs::metadata(path).ok().and_then(|metadata| Self::of_node(&metadata));
        node.unwrap_or_else(|| Self::Path(target(path)))
    }

    /// The file that a standard stream is redirected to or from, if it is a regular one.
    #[cfg(unix)]
    pub(super) fn of_redirected(stream: impl std::os::fd::AsFd) -> Option<Self> {
        let metadata = fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        Self::of_node(&metadata).filter(|_| metadata.is_file())
    }

    #[cfg(not(unix))]
    pub(super) fn of_redirected<S>(_stream: S) -> Option<Self> {
        None
    }

    #[cfg(unix)]
    fn of_node(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self::Node { device: metadata.dev(), inode: metadata.ino() })
    }

    #[cfg(not(unix))]
    fn of_node(_metadata: &Metadata) -> Option<Self> {
        None
    }
}

/// The path, and each that its symbolic links lead to, in real folders.
fn hops(path: &Path) -> impl Iterator<Item = PathBuf> {
    let in_real_folder = |path: &Path| match (folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path.into(),
    };
    let follow = move |link: &PathBuf| Some(in_real_folder(&folder_of(link).join(fs::read_link(link).ok()?)));
    std::iter::successors(Some(in_real_folder(path)), follow).take(MOST_LINKS)
}

/// The file that a write to this path would change or make.
pub(super) fn target(path: &Path) -> PathBuf {
    hops(path).last().unwrap_or_else(|| path.into())
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The open descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
pub(super) fn descriptor(path: &Path) -> Option<u32> {
    let descriptors = Path::new("/dev/fd").canonicalize().ok()?;
    hops(path).find(|hop| hop.parent() == Some(&descriptors))?.file_name()?.to_str()?.parse().ok()
}

/// A device, a pipe or an open descriptor, which must be written to rather than replaced.
pub(super) fn is_stream(path: &Path) -> bool {
    descriptor(path).is_some() || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}
