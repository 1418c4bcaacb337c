//! Where TPTP's `include` looks.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use qar_formats::Included;

use crate::Settings;
use crate::source::Source;

/// The folders that are searched after that of the including file.
#[derive(Debug)]
pub(crate) struct Includes {
    /// The folder of the input itself: a file under `Axioms/` may include `Axioms/OTHER.ax`.
    input: PathBuf,
    root: Option<PathBuf>,
}

impl Includes {
    pub fn new(settings: &Settings) -> Self {
        Self { input: PathBuf::new(), root: settings.include_root.clone() }
    }

    pub fn begin(&mut self, source: &Source) {
        self.input = source.path.parent().map(Path::to_owned).unwrap_or_default();
    }

    pub fn open(&self, name: &str, from: &str) -> io::Result<Included> {
        let folders = [Path::new(from).parent(), self.root.as_deref(), Some(&self.input)];
        let Some(path) = folders.into_iter().flatten().map(|folder| folder.join(name)).find(|path| path.is_file())
        else {
            let cause = match &self.root {
                Some(root) => format!("it is neither beside the file nor under {}", root.display()),
                None => "it is not beside the file, and $TPTP is not set".to_owned(),
            };
            return Err(io::Error::new(io::ErrorKind::NotFound, cause));
        };
        Ok(Included::new(PathBuf::from_iter(path.components()).to_string_lossy(), File::open(&path)?))
    }
}
