//! Finished batches on disk, by program version and model settings.

mod batch_file;
mod record;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::batches::StoreKey;
use crate::error::Error;
pub(super) use batch_file::BatchFile;

/// The version, and a checksum of the simulator's source: a changed scheme is a new program even
/// if its author keeps the version number.
pub(super) const BUILD: &str = concat!(
    env!("CARGO_PKG_VERSION"),
    "-",
    env!("HARQSIM_SOURCE_CHECKSUM")
);

const FOLDER: &str = "store";
const EXTENSION: &str = "batches";

/// The store of an output folder. While it exists, no other process can use that folder.
#[derive(Debug)]
pub(crate) struct Store {
    out: PathBuf,
    /// The system releases it however the process ends, so it never goes stale.
    _lock: File,
}

impl Store {
    pub fn open(out: &Path) -> Result<Self, Error> {
        let folder = out.join(FOLDER).join(BUILD);
        fs::create_dir_all(&folder).map_err(|cause| Error::io("create", &folder, cause))?;
        let path = out.join(FOLDER).join("lock");
        let lock = File::options().create(true).append(true).open(&path);
        let lock = lock.map_err(|cause| Error::io("write", &path, cause))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Error::failure(format!(
                "{} is in use by another run; wait for it, or give another --out",
                out.display()
            ))),
            // Some cluster file systems are mounted without locks.
            Err(TryLockError::Error(cause)) if cause.kind() != std::io::ErrorKind::Unsupported => {
                Err(Error::io("lock", &path, cause))
            }
            _ => Ok(Self {
                out: out.to_owned(),
                _lock: lock,
            }),
        }
    }

    /// The output folder.
    pub fn out(&self) -> &Path {
        &self.out
    }

    /// Deletes the batches of every study and version, and nothing else.
    pub fn clear(&self) -> Result<(), Error> {
        let entries = |folder: &Path| -> Result<Vec<PathBuf>, Error> {
            let list =
                fs::read_dir(folder).and_then(|list| list.map(|entry| Ok(entry?.path())).collect());
            list.map_err(|cause| Error::io("read", folder, cause))
        };
        for build in entries(&self.out.join(FOLDER))?
            .iter()
            .filter(|path| path.is_dir())
        {
            for path in entries(build)? {
                if path
                    .extension()
                    .is_some_and(|extension| extension == EXTENSION)
                {
                    fs::remove_file(&path).map_err(|cause| Error::io("delete", &path, cause))?;
                }
            }
        }
        Ok(())
    }

    /// The batches of one key, to read and add to. Damage is reported to `warn` and mended.
    pub(super) fn batches(&self, key: StoreKey, warn: &dyn Fn(&str)) -> Result<BatchFile, Error> {
        let file = read_batches(&self.out, key)?;
        match file.damage() {
            Some(damage) => {
                warn(&damage);
                file.repaired()
            }
            None => Ok(file),
        }
    }
}

/// The batches of one key in any output folder, which is left as it is.
pub(super) fn read_batches(out: &Path, key: StoreKey) -> Result<BatchFile, Error> {
    BatchFile::open(
        out.join(FOLDER)
            .join(BUILD)
            .join(format!("{key}.{EXTENSION}")),
        key,
    )
}
