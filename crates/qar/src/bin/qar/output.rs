//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, LineWriter, Write};
use std::path::{Path, PathBuf};

use qar::{Monitor, Phase};

use crate::failure::{Code, Failure};
use crate::terminal::{self, Harmless};
use crate::watch::Watch;

const BUFFER: usize = 1 << 16;
/// Linux's `PIPE_BUF`.
const PIPE_PIECE: usize = 4096;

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
        return if out.is_terminal() { buffered(Harmless::new(out), fill) } else { buffered(WholeLines(out), fill) };
    };
    to_file(path, watch, fill).map_err(|failure| failure.writing(path))
}

/// Hands lines to a line-buffered writer in pieces that a pipe takes whole or not at all. A run that is ended while it
/// waits for a slow reader then leaves no cut value, which would read as another.
struct WholeLines<W>(W);

impl<W: Write> Write for WholeLines<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIPE_PIECE)];
        self.0.write(&piece[..piece.iter().rposition(|&byte| byte == b'\n').map_or(piece.len(), |end| end + 1)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The extension of the output file, in lower case.
pub fn extension(path: Option<&Path>) -> Option<String> {
    Some(path?.extension()?.to_str()?.to_ascii_lowercase())
}

/// Fails if a file would be written over one that is read, or over another result.
pub fn check_apart(inputs: &[&Path], outputs: &[&Path]) -> Result<(), Failure> {
    let identity = |path: &Path| match fs::canonicalize(path) {
        _ if path == Path::new("-") => None,
        Ok(path) => path.is_file().then_some(path),
        Err(_) => std::path::absolute(path).ok(),
    };
    for (index, output) in outputs.iter().enumerate() {
        let Some(file) = identity(output) else { continue };
        if inputs.iter().chain(&outputs[..index]).any(|other| identity(other).as_ref() == Some(&file)) {
            let message = format!("{} is named twice, and would be written over", output.display());
            return Err(Failure::new(Code::Usage, message));
        }
        if extension(Some(output)).as_deref() == Some("gz") {
            terminal::warn(format_args!("{} will not be packed: pipe the output through gzip", output.display()));
        }
    }
    Ok(())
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
        return buffered(WholeLines(LineWriter::new(File::options().write(true).open(path)?)), fill);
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
