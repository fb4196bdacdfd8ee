//! Naming and writing the files that a run leaves behind.

use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashSet;

/// Characters of a file or procedure name that go into a file name.
const MAX_NAME: usize = 80;

/// The names given out so far, in lower case, since file systems may ignore it.
#[derive(Default)]
pub struct FileNames(FxHashSet<String>);

impl FileNames {
    /// The first of `name(1)`, `name(2)`, ... that has not been given out.
    pub fn fresh(&mut self, name: impl Fn(usize) -> String) -> String {
        let unused = (1..).map(name).find(|name| self.0.insert(name.to_lowercase()));
        unused.expect("numbers do not run out")
    }
}

/// Keeps letters, digits, `-` and `_`, so that no name can leave its folder.
pub fn file_name_part(name: &str) -> String {
    let safe = |character: char| {
        if character.is_ascii_alphanumeric() || character == '-' { character } else { '_' }
    };
    name.chars().take(MAX_NAME).map(safe).collect()
}

/// Writes beside `path` and then renames, so that no reader sees half a file.
pub fn write_whole(path: &Path, text: &str) -> Result<(), String> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write = || {
        std::fs::create_dir_all(folder)?;
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(text.as_bytes())?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error: io::Error| format!("cannot write {}: {error}", path.display()))
}
