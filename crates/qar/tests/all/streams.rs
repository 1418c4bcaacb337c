//! Pipes, devices and files as ends of the binary.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::binary::{Done, Scratch};

const PETS: &str = "cat(tom). pet(X) :- cat(X). [pets] ?(X) :- pet(X).";
const ANSWERS: &str = "pets(X)\ntom\n(1 answer)\n";

#[test]
fn a_closed_pipe_ends_us_quietly() {
    let facts: String = (0..300).map(|number| format!("n(c{number}).")).collect();
    let scratch = Scratch::with("many.dlgp", facts + "?(X, Y) :- n(X), n(Y).");
    let mut child = scratch.qar("answer many.dlgp").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let done = Done::from(child.wait_with_output().unwrap());
    assert_eq!((done.code, done.err.as_str()), (Some(0), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let scratch = Scratch::with("pets.dlgp", PETS);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let done = Done::from(scratch.qar("answer pets.dlgp").stdout(full).output().unwrap());
    assert_eq!(done.code, Some(1));
    assert!(done.err.contains("cannot write"), "{done:?}");
}

#[test]
#[cfg(unix)]
fn an_output_file_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::with("pets.dlgp", PETS);
    scratch.write("private", "old");
    std::fs::set_permissions(scratch.path("private"), PermissionsExt::from_mode(0o600)).unwrap();
    symlink("private", scratch.path("link")).unwrap();
    assert_eq!(scratch.run("answer pets.dlgp -o link").code, Some(0));
    assert_eq!(std::fs::read_to_string(scratch.path("private")).unwrap(), ANSWERS);
    assert_eq!(scratch.path("private").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
#[cfg(unix)]
fn a_pipe_can_be_named_as_a_file() {
    let scratch = Scratch::new();
    let mut child = scratch.qar("answer /dev/stdin --from dlgp").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(PETS.as_bytes()).unwrap();
    assert_eq!(Done::from(child.wait_with_output().unwrap()).out, ANSWERS);
}

#[test]
fn control_characters_are_spelled_out() {
    let scratch = Scratch::with("q.dlgp", "?(X) :- name(X).");
    scratch.write("name.csv", "a\x1b[2J\u{9b}\u{202e}b\n");
    for arguments in
        ["q.dlgp name.csv", "q.dlgp name.csv --format json", "q.dlgp no\x1b[2J.csv", "q.dlgp --query \x1b[2J"]
    {
        let done = scratch.run(&format!("answer {arguments}"));
        let screen = done.out + &done.err;
        assert!(screen.contains("[2J") && !screen.contains(['\x1b', '\u{9b}', '\u{202e}']), "{screen:?}");
    }
}

#[test]
fn statistics_and_the_trace_go_to_standard_error() {
    let rules = "owner(X, Y), person(Y) :- pet(X). pet(tom). [owned] ?(X) :- owner(X, Y), person(Y).";
    let done = Scratch::with("pets.dlgp", rules).run("answer pets.dlgp --stats --trace");
    assert_eq!(done.out, "owned(X)\ntom\n(1 answer)\n");
    for start in ["reading", "saturating", "evaluating", "solving", "writing", "total", "Q-Trans", "Delete", "C1 = "] {
        assert!(done.err.lines().any(|line| line.starts_with(start)), "no {start} in {}", done.err);
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Scratch::new().run(&format!("completions {shell}")).out.contains("max-memory"));
    }
}

#[test]
fn a_slow_reader_gets_no_cut_value() {
    let scratch =
        Scratch::with("n.csv", String::from_iter((1_000_000..1_040_000).map(|number| format!("n{number}x\n"))));
    scratch.write("q.dlgp", "?(X) :- n(X).");
    let mut child = scratch.qar("answer q.dlgp n.csv --format csv --timeout 1").spawn().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(5));
    let done = Done::from(child.wait_with_output().unwrap());
    assert!(done.out.lines().skip(1).all(|row| row.ends_with('x')), "{:?}", done.out.lines().last());
}
