//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use qar::{Monitor, Phase};

use crate::failure::Failure;
use crate::terminal::Harmless;
use crate::watch::Watch;

const BUFFER: usize = 1 << 16;

/// Lets `fill` write a result to `path`, or to standard output if there is none or it is `-`.
///
/// A file keeps its old content unless `fill` succeeds. A terminal gets no raw control characters.
pub fn write<T>(
    path: Option<&Path>,
    watch: &Watch,
    fill: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
) -> Result<T, Failure> {
    watch.phase(Phase::Writing);
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        watch.take_standard_output();
        let out = io::stdout().lock();
        return if out.is_terminal() { buffered(Harmless::new(out), fill) } else { buffered(out, fill) };
    };
    to_file(path, watch, fill).map_err(|failure| failure.writing(path))
}

fn buffered<T>(out: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<T, Failure>) -> Result<T, Failure> {
    let mut out = BufWriter::with_capacity(BUFFER, out);
    let value = fill(&mut out)?;
    out.flush()?;
    Ok(value)
}

fn to_file<T>(
    path: &Path,
    watch: &Watch,
    fill: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let old = fs::metadata(path).ok();
    // Renaming over a device or a pipe would replace it.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return buffered(File::options().write(true).open(path)?, fill);
    }
    // A symbolic link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (temporary, file) = create_beside(&path)?;
    watch.remove_on_exit(Some(temporary.clone()));
    let replace = || {
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        let value = buffered(&file, fill)?;
        file.sync_all()?;
        fs::rename(&temporary, &path)?;
        Ok(value)
    };
    let result = replace().inspect_err(|_| drop(fs::remove_file(&temporary)));
    watch.remove_on_exit(None);
    result
}

fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut number = u64::from(std::process::id());
    loop {
        let temporary = path.with_file_name(format!(".qar-{number}.tmp"));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            created => return Ok((temporary, created?)),
        }
    }
}
