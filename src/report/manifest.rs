//! Which files in a results folder are the report's own, so that stale ones can go.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::Error;
use crate::output::write_atomically;

pub(super) const PLOTS: &str = "plots";
pub(super) const TABLES: &str = "tables";
const FILE_NAME: &str = ".report-files.json";

/// Each file's path within the folder, and the checksum of what was written there.
#[derive(Default)]
pub(super) struct Manifest(BTreeMap<String, u32>);

impl Manifest {
    pub fn write(&mut self, dir: &Path, path: String, contents: &[u8]) -> Result<(), Error> {
        write_atomically(&dir.join(&path), contents)?;
        self.0.insert(path, crc32fast::hash(contents));
        Ok(())
    }

    pub fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    /// Removes what the last report wrote and this one did not, unless someone has edited it.
    pub fn replace_last(self, dir: &Path) -> Result<(), Error> {
        let list = dir.join(FILE_NAME);
        let last = std::fs::read(&list)
            .ok()
            .and_then(|text| serde_json::from_slice(&text).ok());
        let last: BTreeMap<String, u32> = last.unwrap_or_default();
        // Where letter case is ignored, a name in another case is the file just written.
        let is_current = |name: &str| {
            self.0
                .keys()
                .any(|current| current.eq_ignore_ascii_case(name))
        };
        for (name, checksum) in last
            .iter()
            .filter(|(name, _)| is_ours(name) && !is_current(name))
        {
            let path = dir.join(name);
            if path.is_file()
                && std::fs::read(&path)
                    .is_ok_and(|contents| crc32fast::hash(&contents) == *checksum)
            {
                std::fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
            }
        }
        write_atomically(
            &list,
            format!("{:#}\n", serde_json::json!(self.0)).as_bytes(),
        )
    }
}

/// A list that came with someone else's folder must not reach outside it.
fn is_ours(path: &str) -> bool {
    let plain = |name: &str| {
        name.chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    path.split_once('/')
        .is_some_and(|(folder, name)| [PLOTS, TABLES].contains(&folder) && plain(name))
}
