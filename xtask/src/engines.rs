//! The task `engines`: installs the engines that the exports are for, and starts the checks in `xtask/engines`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Outcome;
use crate::measure::on_path;
use crate::workspace::{cargo, output, root};

pub const USAGE: &str = "[SUITES] [--full] [--only ENGINE] | --time LUBM";

/// A recursion can read all its rows since DuckDB 1.5.
const PYTHON_PACKAGES: [&str; 2] = ["duckdb>=1.5", "pyspark>=4"];
const HAS_PACKAGES: &str = "import duckdb, pyspark
assert tuple(map(int, duckdb.__version__.split('.')[:2])) >= (1, 5) and int(pyspark.__version__.split('.')[0]) >= 4";

pub fn run(words: &[String]) -> Outcome {
    let wanted = [
        (postgres_programs().is_none(), "postgresql"),
        (on_path("java").is_none(), "default-jre-headless"),
        (on_path("clingo").is_none(), "gringo"),
        (on_path("python3").is_none(), "python3"),
    ];
    install(&Vec::from_iter(wanted.into_iter().filter_map(|(missing, package)| missing.then_some(package))))?;
    let postgres = postgres_programs().ok_or("PostgreSQL's initdb is neither on PATH nor in /usr/lib/postgresql")?;

    let target =
        std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), |folder| root().join(folder));
    let is_timed = words.iter().any(|word| word.starts_with("--time"));
    let (profile, folder) = if is_timed { ("release", "release") } else { ("dev", "debug") };
    output(&mut cargo(&format!("build -p qar --profile {profile}")))?;

    let mut checks = Command::new(python(&target.join("engines"))?);
    checks.arg(root().join("xtask/engines/main.py")).args(words);
    checks.arg("--qar").arg(target.join(folder).join("qar")).arg("--postgres").arg(postgres);
    if checks.status()?.success() { Ok(()) } else { Err("the checks failed".into()) }
}

/// The folder of the server's programs. Debian keeps them off `PATH`, in a folder for each version.
fn postgres_programs() -> Option<PathBuf> {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let debian = versions.map(|version| version.path().join("bin/initdb")).filter(|initdb| initdb.exists()).max();
    Some(on_path("initdb").or(debian)?.canonicalize().ok()?.parent()?.to_owned())
}

/// The system's Python if it has the packages, else that of a virtual environment which has.
fn python(environment: &Path) -> Outcome<PathBuf> {
    let succeeds = |python: &Path, code: &str| {
        Command::new(python).args(["-c", code]).stderr(Stdio::null()).status().is_ok_and(|status| status.success())
    };
    let (system, own) = (PathBuf::from("python3"), environment.join("bin/python"));
    if succeeds(&system, HAS_PACKAGES) {
        return Ok(system);
    }
    if !succeeds(&own, HAS_PACKAGES) {
        if !succeeds(&system, "import ensurepip") {
            install(&["python3-venv"])?;
        }
        output(Command::new(&system).args(["-m", "venv"]).arg(environment))?;
        output(Command::new(&own).args(["-m", "pip", "install", "--quiet"]).args(PYTHON_PACKAGES))?;
    }
    Ok(own)
}

fn install(packages: &[&str]) -> Outcome {
    if packages.is_empty() {
        return Ok(());
    }
    eprintln!("installing {}", packages.join(", "));
    let apt = |words: &[&str]| output(Command::new("apt-get").env("DEBIAN_FRONTEND", "noninteractive").args(words));
    let installed =
        apt(&["update"]).and_then(|_| apt(&[&["install", "--yes", "--no-install-recommends"], packages].concat()));
    installed.map(drop).map_err(|error| format!("{error}; install these as root: {}", packages.join(" ")).into())
}
