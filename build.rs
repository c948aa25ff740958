//! Builds the examples into the program, and takes a checksum of the simulator's source.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The folders of `src/` that cannot change what a batch brings back.
const BESIDE_THE_SIMULATOR: [&str; 4] = ["cli", "import", "report", "workloads"];

fn main() -> io::Result<()> {
    // Naming a folder that does not exist would make every build a full one.
    for folder in ["src", "configs"] {
        if Path::new(folder).exists() {
            println!("cargo::rerun-if-changed={folder}");
        }
    }
    println!(
        "cargo::rustc-env=HARQSIM_SOURCE_CHECKSUM={:08x}",
        source_checksum()?
    );
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("examples.rs"), examples()?)
}

fn source_checksum() -> io::Result<u32> {
    let mut checksum = crc32fast::Hasher::new();
    for path in files(Path::new("src"), "rs")? {
        if !BESIDE_THE_SIMULATOR
            .iter()
            .any(|folder| path.starts_with(Path::new("src").join(folder)))
        {
            // A checkout with other line ends is the same program.
            checksum.update(fs::read_to_string(path)?.replace('\r', "").as_bytes());
        }
    }
    Ok(checksum.finalize())
}

/// The names and texts of the examples, as a Rust expression.
fn examples() -> io::Result<String> {
    let mut examples = Vec::new();
    for path in files(Path::new("configs"), "json")? {
        let name = path.with_extension("");
        let name: Vec<_> = name
            .iter()
            .skip(1)
            .map(|part| part.to_string_lossy())
            .collect();
        examples.push((name.join("/"), fs::read_to_string(path)?));
    }
    examples.sort_by_key(|(name, _)| name.contains('/'));
    Ok(format!("&{examples:?}"))
}

/// The files under `folder` with this extension, in order. An editor's hidden files are left out.
fn files(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let entry = entry?;
        let path = entry.path();
        if entry.file_name().to_string_lossy().starts_with('.') {
            continue;
        } else if path.is_dir() {
            found.extend(files(&path, extension)?);
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
