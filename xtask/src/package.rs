//! `cargo xtask package`: the crates must work as packages, away from this checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Outcome;
use crate::workspace::{cargo, crates, output, root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The three uses: the one crate that a project depends on, and the example that is its program.
const USES: [(&str, &str); 3] = [("qar-term", "unify"), ("qar-core", "prover"), ("qar", "embed")];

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
    // Between them, the three uses do not reach every package.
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
    let dependency = format!("{package} = {{ version = \"{VERSION}\", default-features = false }}\n{patches}");
    let project = create_project(outside, example, &dependency, &program)?;
    print!("{}", output(&mut quick_cargo(&project, "run"))?);
    let tree = output(&mut quick_cargo(&project, "tree --edges normal --prefix none"))?;
    let unwanted = |name: &&str| {
        BINARY_ONLY.contains(name) || package == "qar-term" && name.starts_with("qar") && *name != package
    };
    match tree.lines().filter_map(|line| line.split(' ').next()).find(unwanted) {
        Some(name) => Err(format!("{package} pulls in {name}").into()),
        None => Ok(()),
    }
}

/// Installs the last commit, and runs the first command that the README shows with its output.
fn try_install(outside: &Path) -> Outcome {
    let url = format!("file://{}", root().display());
    output(quick_cargo(outside, "install qar --locked --debug --root installed").args(["--git", &url]))?;
    let readme = fs::read_to_string(root().join("README.md"))?;
    let session = readme.split_once("\n$ qar ").and_then(|(_, rest)| rest.split("```").next()?.split_once('\n'));
    let (arguments, expected) = session.ok_or("the README shows no command")?;
    let printed =
        output(Command::new(outside.join("installed/bin/qar")).args(arguments.split(' ')).current_dir(root()))?;
    if printed == expected { Ok(()) } else { Err(format!("qar {arguments} printed:\n{printed}").into()) }
}
