//! The examples that end each command's help.

use clap::Command;

/// What an example does, and its command line.
type Example = (&'static str, &'static str);

const FIRST_STEPS: &[Example] = &[
    ("Print n_0 to n_60", "seedcount count 60"),
    ("Find out what a larger job would cost", "seedcount estimate 100 --cores 512"),
    ("Start a run that can be stopped, resumed and watched", "seedcount count 85 --dir run85"),
    ("Read about one command", "seedcount help count"),
];

fn of(command: &str) -> &'static [Example] {
    match command {
        "count" => &[
            ("Print n_0 to n_60", "seedcount count 60"),
            ("Keep checkpoints; the same command resumes", "seedcount count 85 --dir run85"),
            ("Count by Frobenius number", "seedcount count --frobenius 1..90 --sequence frobenius"),
            ("Count by another invariant", "seedcount count 40 --by type --grid"),
            ("Keep to a condition", "seedcount count 36 --where 'right_generators = 0'"),
            ("Count a semigroup's descendants", "seedcount count 40 --generators 5,8,9,11,12"),
            (
                "Keep to some multiplicities",
                "seedcount count 150 --multiplicity 5..8 --by multiplicity",
            ),
            (
                "Test Wilf's conjecture up to a conductor",
                "seedcount count --only eliahou --conductor 1..160",
            ),
        ],
        "coordinator" => &[
            ("Share a job among workers", "seedcount coordinator 100 --dir run100"),
            ("Resume it, with a status page", "seedcount coordinator --dir run100 --http 8080"),
            ("Compute all of it twice", "seedcount coordinator 90 --dir run90 --double-check 100"),
        ],
        "worker" => &[
            ("Join through a shared file system", "seedcount worker --join run100"),
            ("Join with a copy of the join file", "seedcount worker --join join.toml --threads 8"),
        ],
        "status" => &[
            ("See how far a run has come", "seedcount status run100"),
            ("Follow it to its end", "seedcount status run100 --watch"),
            ("Read it from a script", "seedcount status run100 --format json"),
        ],
        "results" => &[
            ("Print a finished run as an OEIS b-file", "seedcount results run85 --format bfile"),
            ("Ask more of it", "seedcount results run85 --by depth --where 'F > 3*m'"),
            ("Or as a table for a paper", "seedcount results run85 --format latex"),
            (
                "Export the table",
                "seedcount results run85 --by frobenius,multiplicity --format csv",
            ),
        ],
        "verify" => &[
            ("Check a run from its files", "seedcount verify run85"),
            (
                "Compare it with published values too",
                "seedcount verify run85 --against b007323.txt",
            ),
            ("List its reports", "seedcount verify run85 --list-reports"),
            ("Count one of them again", "seedcount verify run85 --report 9f3c2a71d04b68e5"),
        ],
        "revoke" => &[
            ("Count again what a faulty machine did", "seedcount revoke run100 --host node17"),
            (
                "Or one report that verify named",
                "seedcount revoke run100 --report 9f3c2a71d04b68e5",
            ),
        ],
        "readmit" => &[("Lift the bar on a machine", "seedcount readmit run100 --host node17")],
        "merge" => {
            &[("Join the runs of two sites", "seedcount merge f1-140 f141-160 --dir f1-160")]
        }
        "estimate" => &[
            ("How long would n_90 take here?", "seedcount estimate 90"),
            (
                "And n_110 on a cluster, all twice?",
                "seedcount estimate 110 --cores 4096 --double-check 100",
            ),
            ("Sample for longer, to narrow the range", "seedcount estimate 128 --time 1m"),
        ],
        "inspect" => &[
            (
                "Show a semigroup, its seeds and its children",
                "seedcount inspect --generators 5,8,9,11,12",
            ),
            ("The same, from its gaps, as JSON", "seedcount inspect --gaps 1..4,6,7 --format json"),
            ("Paste one from a paper", "seedcount inspect --generators '<14,22,23>_56'"),
        ],
        "list" => &[
            ("List the semigroups up to genus 5", "seedcount list 5 --format generators"),
            ("Write those with F = 11 for GAP", "seedcount list --frobenius 11 --format gap"),
            ("Search for a class", "seedcount list 67 --only eliahou --format generators"),
            (
                "Find examples",
                "seedcount list 34 --where 'e = m and t > 20' --limit 5 --show weight",
            ),
            ("Print what a finished run counted", "seedcount list --dir leaves --where 't > 20'"),
        ],
        "sample" => &[
            ("Draw one semigroup of genus 80", "seedcount sample 80 --format generators"),
            (
                "Many, with their types",
                "seedcount sample 80 -n 10000 --seed 1 --format csv --show t",
            ),
            ("Draw from a class", "seedcount sample --frobenius 101 --only symmetric -n 5"),
        ],
        "tree" => &[
            ("Print the first levels of the tree", "seedcount tree 4"),
            ("Draw a subtree", "seedcount tree 8 --gaps 1,2,3,4,6,7 --format svg"),
        ],
        "selftest" => &[("Test every vector path of this CPU", "seedcount selftest")],
        "bench" => &[("Time the algorithms side by side", "seedcount bench")],
        "completions" => &[
            (
                "Bash",
                "seedcount completions bash > ~/.local/share/bash-completion/completions/seedcount",
            ),
            ("Zsh, with ~/.zfunc in fpath", "seedcount completions zsh > ~/.zfunc/_seedcount"),
            ("Fish", "seedcount completions fish > ~/.config/fish/completions/seedcount.fish"),
        ],
        "man" => &[
            ("Read the manual", "seedcount man | man -l -"),
            ("Install it", "seedcount man > ~/.local/share/man/man1/seedcount.1"),
        ],
        _ => &[],
    }
}

/// Gives examples to the program, and to each command that has none of its own.
pub fn attach(program: Command) -> Command {
    program.after_help(section(FIRST_STEPS)).mut_subcommands(|command| {
        if command.get_after_help().is_some() {
            return command;
        }
        let examples = section(of(command.get_name()));
        command.after_help(examples)
    })
}

fn section(examples: &[Example]) -> String {
    let entries = examples.iter().map(|(purpose, line)| format!("  # {purpose}\n  {line}"));
    format!("Examples:\n{}", entries.collect::<Vec<_>>().join("\n\n"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_command_has_a_summary_and_examples_that_parse() {
        let program = crate::command_line();
        for command in program.get_subcommands().chain([&program]) {
            assert!(command.get_about().is_some(), "{command}");
            let help = command.get_after_help().unwrap().to_string();
            let lines: Vec<_> =
                help.lines().map(str::trim).filter(|line| line.starts_with("seedcount ")).collect();
            assert!(lines.iter().any(|line| line.contains(command.get_name())), "{command}");
            for line in lines {
                let words = shlex::split(line).unwrap();
                let words = words.into_iter().take_while(|word| word != "|" && word != ">");
                if let Err(error) = program.clone().try_get_matches_from(words) {
                    assert_eq!(error.exit_code(), 0, "{line}\n{error}");
                }
            }
        }
    }
}
