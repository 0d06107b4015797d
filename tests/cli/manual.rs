//! Keeps the output that the README and the manual show true.
//!
//! In a `console` block, each line that starts with `$ ` is run by `sh`, and must print the lines
//! below it, standard error included. A line of only `...` stands for any lines. Each page has a
//! scratch folder that links to `grammars` and `examples`. A block that opens like
//! ```` ```yacc file=sum.y ```` is written there. Commands of Cargo run only in the test that
//! builds the tutorial.
//!
//! `ONETREE_BLESS=1` rewrites the output that has changed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::{Folder, repository};

fn pages() -> impl Iterator<Item = PathBuf> {
    let docs = fs::read_dir(repository("docs")).unwrap();
    let pages = docs.map(|entry| entry.unwrap().path()).chain([repository("README.md")]);
    pages.filter(|page| page.is_file() && page.extension() == Some("md".as_ref()))
}

#[test]
fn the_pages_show_what_the_commands_print() {
    let mut stale = String::new();
    for page in pages() {
        let mut session = Session::new();
        let refreshed = session.page(&fs::read_to_string(&page).unwrap());
        for difference in &session.differences {
            if env::var_os("ONETREE_BLESS").is_some() {
                fs::write(&page, &refreshed).unwrap();
            } else {
                stale += &format!("{}: {difference}\n", page.display());
            }
        }
    }
    assert!(stale.is_empty(), "{stale}ONETREE_BLESS=1 rewrites the pages");
}

#[test]
#[ignore = "compiles Onetree again"]
fn the_tutorial_and_the_readme_build_from_their_own_text() {
    let page = |name| {
        let dependency = r#"git = "URL of this repository""#;
        let path = |folder| format!("path = {:?}", repository(folder));
        let text = fs::read_to_string(repository(name)).unwrap();
        let text = text.replacen(dependency, &path("glr/runtime"), 1);
        text.replacen(dependency, &path("."), 1)
    };
    let mut session =
        Session { folder: Folder::new(), runs_cargo: true, status: 0, differences: Vec::new() };
    // The versions that the workspace has downloaded.
    fs::copy(repository("Cargo.lock"), session.folder.path("Cargo.lock")).unwrap();
    session.page(&page("docs/tutorial.md"));
    assert_eq!(session.differences, [""; 0]);

    // The README leaves the manifest to the tutorial.
    session.page(page("README.md").split_once("To embed").unwrap().1);
    session.step("$ cargo run -q", &[]);
    assert_eq!((session.status, session.differences), (0, vec![]));
}

struct Session {
    folder: Folder,
    runs_cargo: bool,
    /// The last exit status, for `echo $?`.
    status: i32,
    differences: Vec<String>,
}

impl Session {
    fn new() -> Self {
        let folder = Folder::new();
        for name in ["grammars", "examples"] {
            std::os::unix::fs::symlink(repository(name), folder.path(name)).unwrap();
        }
        Self { folder, runs_cargo: false, status: 0, differences: Vec::new() }
    }

    /// The page as it should be.
    fn page(&mut self, text: &str) -> String {
        let mut refreshed = Vec::new();
        let mut lines = text.lines();
        while let Some(line) = lines.next() {
            refreshed.push(line.to_owned());
            let Some(info) = line.strip_prefix("```") else { continue };
            let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            if let Some((_, name)) = info.split_once(" file=") {
                let path = self.folder.path(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, block.join("\n") + "\n").unwrap();
            }
            if info == "console" {
                for step in block.chunk_by(|_, next| !next.starts_with("$ ")) {
                    refreshed.push(step[0].to_owned());
                    refreshed.extend(self.step(step[0], &step[1..]));
                }
            } else {
                refreshed.extend(block.into_iter().map(str::to_owned));
            }
            refreshed.push("```".to_owned());
        }
        refreshed.join("\n") + "\n"
    }

    /// The lines that should stand below a command.
    fn step(&mut self, prompt: &str, shown: &[&str]) -> Vec<String> {
        let command = prompt.strip_prefix("$ ").expect("a console block begins with a command");
        if command.starts_with("cargo ") && !self.runs_cargo {
            return shown.iter().map(|line| line.to_string()).collect();
        }
        let binaries = Path::new(env!("CARGO_BIN_EXE_onetree")).parent().unwrap();
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1; (exit {}); {command}", self.status)])
            .env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()))
            .env("NO_COLOR", "1")
            .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("tutorial"))
            .current_dir(self.folder.path(""))
            .stdin(Stdio::null())
            .output()
            .unwrap();
        self.status = output.status.code().expect("a signal ended it");
        let text = String::from_utf8(output.stdout).unwrap();
        let printed: Vec<_> = text.trim_end().lines().map(str::trim_end).collect();
        let last = shown.iter().rposition(|line| !line.is_empty());
        let agrees = matches(&shown[..last.map_or(0, |last| last + 1)], &printed);
        if !agrees {
            self.differences.push(format!("`{command}` prints:\n{text}"));
        }
        if agrees { shown } else { &printed }.iter().map(|line| line.to_string()).collect()
    }
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        ([one, rest @ ..], [other, others @ ..]) => one == other && matches(rest, others),
        _ => shown.is_empty() && printed.is_empty(),
    }
}

#[test]
fn stale_output_is_noticed_and_refreshed() {
    let page =
        |shown: &str| format!("```text file=f\na\nb\nc\n```\n```console\n$ cat f\n{shown}\n```\n");
    for (shown, refreshed) in [("...\nc", "...\nc"), ("a\nc", "a\nb\nc"), ("...\nb", "a\nb\nc")] {
        let mut session = Session::new();
        assert_eq!(session.page(&page(shown)), page(refreshed));
        assert_eq!(session.differences.is_empty(), shown == refreshed);
    }
}

#[test]
fn every_flag_is_documented_and_every_limit_has_its_default() {
    let [cli, check, limits] = ["docs/cli.md", "docs/check.md", "docs/limits.md"]
        .map(|page| fs::read_to_string(repository(page)).unwrap());
    let limits = limits.replace(',', "");
    for command in ["check", "parse", "tables", "generate"] {
        let help = Folder::new().run(&format!("{command} --help")).exits(0).stdout;
        for entry in help.split("  --").skip(1) {
            let flag = format!("`--{}", entry.split_whitespace().next().unwrap());
            assert!(
                [&cli, &check, &limits].iter().any(|page| page.contains(&flag)),
                "{flag}` of `{command}` is missing"
            );
            let default = entry
                .split_once("[default: ")
                .and_then(|(_, rest)| rest.split_once(']')?.0.parse::<u64>().ok());
            if let Some(default) = default.filter(|_| flag.starts_with("`--max-")) {
                assert!(
                    limits.contains(&format!("{flag}` | {default} |")),
                    "{flag}` has the default {default}"
                );
            }
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&next| next.is_alphanumeric() || next == '-').collect()
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for (target, _) in prose.split("](").skip(1).filter_map(|rest| rest.split_once(')')) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&path).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            let leads = path.exists() && (heading.is_empty() || has_heading());
            assert!(leads || target.contains("://"), "{}: {target}", page.display());
        }
    }
}
