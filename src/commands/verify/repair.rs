//! The commands that have wrong reports counted again, ready to be pasted into a shell.

use seedcount_verify::WrongReport;
use std::collections::BTreeSet;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub fn advice(run: &Path, wrong: &[&WrongReport]) -> Vec<String> {
    if wrong.is_empty() {
        return Vec::new();
    }
    let run = run.as_os_str().as_bytes();
    let run = word(&[if run.starts_with(b"-") { &b"./"[..] } else { b"" }, run].concat());
    let revoke = |flag: &str, value: &str| {
        let joint = if value.starts_with('-') { '=' } else { ' ' };
        format!("  seedcount revoke {run} --{flag}{joint}{}", word(value.as_bytes()))
    };
    let author = |report: &&WrongReport| match &report.machine {
        Some(machine) => revoke("host", machine),
        None => revoke("worker", &report.worker),
    };
    let mut lines = vec!["\nTo queue the wrong work again:".to_owned()];
    lines.extend(wrong.iter().map(|report| revoke("report", &report.id)));
    lines.push("Only a sample was recomputed. To queue the other work from there too:".into());
    lines.extend(BTreeSet::from_iter(wrong.iter().map(author)));
    lines.push("Then resume the run, and verify it again.".into());
    lines
}

/// One word of a shell command, on one line and with no control code. Workers choose their names.
fn word(bytes: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-./:,+@".contains(byte);
    let is_visible = |c: char| c.is_alphanumeric() || c == ' ' || c.is_ascii_graphic();
    match str::from_utf8(bytes) {
        Ok(text) if !text.is_empty() && bytes.iter().all(is_plain) => text.to_owned(),
        Ok(text) if text.chars().all(is_visible) => format!("'{}'", text.replace('\'', r"'\''")),
        _ => {
            // A shell that lacks $'…' takes this for harmless text, since it holds no quote.
            let escaped = |byte: &u8| match is_plain(byte) {
                true => char::from(*byte).to_string(),
                false => format!("\\{byte:03o}"),
            };
            format!("$'{}'", String::from_iter(bytes.iter().map(escaped)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    #[test]
    fn a_shell_reads_each_word_back_as_it_was() {
        let words: [&[u8]; 9] = [
            b"run-1",
            b"",
            b"my run",
            b"it's",
            b"$(echo x) `echo y` $HOME; *",
            b"~root",
            "Amorós".as_bytes(),
            b"two\nlines\x1b[2J'\\7",
            b"\xff",
        ];
        for bytes in words {
            let word = word(bytes);
            assert!(!word.contains(char::is_control), "{word}");
            let output =
                Command::new("bash").arg("-c").arg(format!("printf '<%s>' {word}")).output();
            assert_eq!(output.unwrap().stdout, [b"<", bytes, b">"].concat(), "{word}");
        }
    }

    #[test]
    fn no_name_is_taken_for_a_flag() {
        let report = |id: &str, machine: Option<&str>| WrongReport {
            id: id.into(),
            worker: "--all".into(),
            machine: machine.map(str::to_owned),
        };
        let lines = advice(Path::new("-run"), &[&report("7", None), &report("9", Some("node 3"))]);
        let commands =
            Vec::from_iter(lines.iter().filter_map(|it| it.strip_prefix("  seedcount ")));
        assert_eq!(
            commands,
            [
                "revoke ./-run --report 7",
                "revoke ./-run --report 9",
                "revoke ./-run --host 'node 3'",
                "revoke ./-run --worker=--all",
            ]
        );
    }
}
