//! `cargo xtask package`: the crates must work as packages, away from this checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Outcome;
use crate::workspace::{cargo, crates, output, root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The uses: the one crate that a project depends on, without its features, and the example that is its program.
const USES: [(&str, &str); 11] = [
    ("qar-term", "unify"),
    ("qar-term", "own_terms"),
    ("qar-order", "compare"),
    ("qar-clause", "clause_set"),
    ("qar-tinf", "rules"),
    ("qar-decompose", "one_at_a_time"),
    ("qar-decompose", SMALL_PROVER),
    ("qar-core", "prover"),
    ("qar-core", "one_by_one"),
    ("qar", "embed"),
    ("qar", "in_code"),
];

/// The example that shows how little a prover needs beside the public rules, and the lines it must stay under.
const SMALL_PROVER: &str = "small_prover";
const SMALL_PROVER_LINES: usize = 150;

/// The crates of the calculus, from the bottom up. Each hides nothing, and needs none that comes after it.
const CALCULUS: [&str; 6] = ["qar-term", "qar-order", "qar-clause", "qar-tinf", "qar-decompose", "qar-core"];

/// Dependencies that only the binary has a use for.
const BINARY_ONLY: [&str; 3] = ["clap", "memory-stats", "signal-hook"];

/// A folder outside the checkout that is removed at the end.
struct Outside(PathBuf);

impl Drop for Outside {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

pub fn run(_: &[String]) -> Outcome {
    let folder = std::env::temp_dir().join(format!("qar-package-{}", std::process::id()));
    fs::create_dir(&folder)?;
    let outside = Outside(folder);
    let patches = unpack(&outside.0)?;
    for package in CALCULUS {
        check_nothing_hidden(&outside.0.join(format!("{package}-{VERSION}/src")))?;
    }
    for (package, example) in USES {
        try_use(&outside.0, &patches, package, example)?;
        println!("ok: {example}, on the package {package} alone");
    }
    try_install(&outside.0)?;
    println!("ok: cargo install from a git URL, and the README's example");
    Ok(())
}

/// Cargo in `folder`, with one target folder for all builds and no time spent on optimising.
fn quick_cargo(folder: &Path, words: &str) -> Command {
    let mut command = cargo(words);
    command.arg("--quiet").current_dir(folder).env("CARGO_TARGET_DIR", target());
    command.envs([
        ("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
        ("CARGO_PROFILE_DEV_DEBUG", "false"),
        ("CARGO_INCREMENTAL", "0"),
    ]);
    command
}

fn target() -> PathBuf {
    root().join("target/outside")
}

/// Packages every crate and unpacks it in `outside`. Returns the manifest lines that stand in for a registry.
fn unpack(outside: &Path) -> Outcome<String> {
    let packages = crates()?.into_iter().map(|(name, _)| format!("--package={name}"));
    output(quick_cargo(root(), "package --no-verify --allow-dirty").args(packages))?;
    let mut patches = String::from("[patch.crates-io]\n");
    for (name, _) in crates()? {
        let archive = target().join(format!("package/{name}-{VERSION}.crate"));
        output(Command::new("tar").arg("-xzf").arg(archive).current_dir(outside))?;
        for file in ["LICENSE", "README.md"] {
            if !outside.join(format!("{name}-{VERSION}/{file}")).is_file() {
                return Err(format!("the package {name} has no {file}").into());
            }
        }
        patches += &format!("{name} = {{ path = \"../{name}-{VERSION}\" }}\n");
    }
    // Between them, the uses do not reach every package.
    let every = crates()?.into_iter().map(|(name, _)| format!("{name} = \"{VERSION}\"\n")).collect::<String>();
    let project = create_project(outside, "every", &(every + &patches), "fn main() {}\n")?;
    output(&mut quick_cargo(&project, "build"))?;
    Ok(patches)
}

fn create_project(outside: &Path, name: &str, dependencies: &str, program: &str) -> Outcome<PathBuf> {
    let project = outside.join(name);
    fs::create_dir_all(project.join("src"))?;
    let head = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n");
    fs::write(project.join("Cargo.toml"), head + dependencies)?;
    fs::write(project.join("src/main.rs"), program)?;
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock"))?;
    Ok(project)
}

fn try_use(outside: &Path, patches: &str, package: &str, example: &str) -> Outcome {
    let program = fs::read_to_string(outside.join(format!("{package}-{VERSION}/examples/{example}.rs")))?;
    if example == SMALL_PROVER && program.lines().count() >= SMALL_PROVER_LINES {
        return Err(format!("{example} is not under {SMALL_PROVER_LINES} lines").into());
    }
    let dependency = format!("{package} = {{ version = \"{VERSION}\", default-features = false }}\n{patches}");
    let project = create_project(outside, example, &dependency, &program)?;
    print!("{}", output(&mut quick_cargo(&project, "run"))?);
    let tree = output(&mut quick_cargo(&project, "tree --edges normal --prefix none"))?;
    let unwanted = |name: &&str| is_unwanted(package, name);
    match tree.lines().filter_map(|line| line.split(' ').next()).find(unwanted) {
        Some(name) => Err(format!("{package} pulls in {name}").into()),
        None => Ok(()),
    }
}

/// Whether a project that depends on `package` alone, without its features, should be spared `dependency`.
fn is_unwanted(package: &str, dependency: &str) -> bool {
    if BINARY_ONLY.contains(&dependency) {
        return true;
    }
    match (package, CALCULUS.iter().position(|&name| name == package)) {
        ("qar-core", _) => dependency == "qar-search",
        (_, Some(floor)) => {
            let is_below = CALCULUS[..=floor].contains(&dependency) || (floor > 1 && dependency == "qar-budget");
            dependency.starts_with("qar") && !is_below
        }
        _ => false,
    }
}

fn check_nothing_hidden(path: &Path) -> Outcome {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| check_nothing_hidden(&entry?.path()));
    }
    if fs::read_to_string(path)?.contains("#[doc(hidden)]") {
        return Err(format!("{} hides an item from the documentation", path.display()).into());
    }
    Ok(())
}

/// Installs the last commit, and runs the first command that the README shows with its output.
fn try_install(outside: &Path) -> Outcome {
    // Cargo would take what it built from an earlier commit for this one.
    output(quick_cargo(root(), "clean").args(crates()?.into_iter().map(|(name, _)| format!("--package={name}"))))?;
    let url = format!("file://{}", root().display());
    output(quick_cargo(outside, "install qar --locked --debug --root installed").args(["--git", &url]))?;
    let readme = fs::read_to_string(root().join("README.md"))?;
    let session = readme.split_once("\n$ qar ").and_then(|(_, rest)| rest.split("```").next()?.split_once('\n'));
    let (arguments, expected) = session.ok_or("the README shows no command")?;
    let printed =
        output(Command::new(outside.join("installed/bin/qar")).args(arguments.split(' ')).current_dir(root()))?;
    if printed == expected { Ok(()) } else { Err(format!("qar {arguments} printed:\n{printed}").into()) }
}
