use std::fs;

use tempfile::TempDir;

use super::*;

const PLAIN: &str = "%token N\n%%\nsum: sum '+' N | N ;\n";
const AMBIGUOUS: &str = "%token N\n%%\nsum: sum '+' sum | N ;\n";
/// The `else` rule meets itself only in readings that a `%dprec` drops.
const UNDECIDED: &str = "%glr-parser %%\ns: 'i' s %dprec 2 | 'i' s 'e' s %dprec 1 | 'x' ;\n";

struct Package(TempDir);

impl Package {
    fn with(files: &[(&str, &str)]) -> Self {
        let package = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(package.path(name), text).unwrap());
        package
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Builds `sum.y`, and gives what Cargo is told, without the package's folder.
    fn build(&self, configure: impl FnOnce(Build) -> Build) -> Result<Vec<String>, BuildError> {
        let (folder, mut told) = (self.path(""), Vec::new());
        let mut tell = |line: String| told.push(line.replace(&*folder.to_string_lossy(), ""));
        configure(Build::new(self.path("sum.y"))).run_in(&folder, &mut tell)?;
        Ok(told)
    }
}

#[test]
fn a_safe_grammar_is_written_and_its_inputs_are_watched() {
    let package = Package::with(&[("sum.y", PLAIN), ("sum.l", "%%\n[0-9]+ \"N\"\n")]);
    let code = |name| fs::read_to_string(package.path(name)).unwrap();
    let told = package.build(|build| build).unwrap();
    assert_eq!(told, ["rerun-if-changed=sum.y", "rerun-if-changed=sum.l"]);
    assert!(code("sum.rs").contains("fn parse_text"));

    let told = package.build(|build| build.without_lexer().output("bare.rs")).unwrap();
    assert_eq!(told, ["rerun-if-changed=sum.y"]);
    assert!(!code("bare.rs").contains("fn parse_text"));
}

#[test]
fn an_unchanged_parser_is_not_written_again() {
    let package = Package::with(&[("sum.y", PLAIN)]);
    package.build(|build| build).unwrap();
    let output = fs::File::options().write(true).open(package.path("sum.rs")).unwrap();
    output.set_modified(std::time::UNIX_EPOCH).unwrap();
    package.build(|build| build).unwrap();
    let modified = fs::metadata(package.path("sum.rs")).unwrap().modified().unwrap();
    assert_eq!(modified, std::time::UNIX_EPOCH);
}

#[test]
fn an_error_finding_fails_the_build_with_the_whole_report() {
    let package = Package::with(&[("sum.y", AMBIGUOUS), ("sum.rs", "old")]);
    let error = package.build(|build| build).unwrap_err();
    let language = Language::read(package.path("sum.y")).unwrap();
    assert_eq!(error.to_string(), Checker::new().check(&language).unwrap().to_string());
    assert!(format!("{error:?}").contains("error[unhandled-ambiguity]"));
    assert_eq!(fs::read_to_string(package.path("sum.rs")).unwrap(), "old");

    let told = package.build(|build| build.on_error(Response::Warn)).unwrap();
    assert!(told[1].starts_with("warning=sum.y:3:6: error[unhandled-ambiguity]"), "{told:?}");
    assert_eq!(package.build(|build| build.on_error(Response::Allow)).unwrap().len(), 1);
}

#[test]
fn an_undecided_site_warns_unless_it_is_denied_or_allowed() {
    let package = Package::with(&[("sum.y", UNDECIDED)]);
    let build = |response| {
        package
            .build(|build| build.work(200_000).on_warning(Response::Allow).on_undecided(response))
    };
    let told = package.build(|build| build.work(200_000)).unwrap();
    assert!(told.iter().any(|line| line.contains("warning[possible-ambiguity]")), "{told:?}");
    assert!(build(Response::Deny).unwrap_err().to_string().contains("possible-ambiguity"));
    assert_eq!(build(Response::Allow).unwrap(), ["rerun-if-changed=sum.y"]);
}

#[test]
fn a_baseline_accepts_old_findings_and_no_new_one() {
    let package = Package::with(&[("sum.y", AMBIGUOUS)]);
    let language = Language::read(package.path("sum.y")).unwrap();
    Checker::new().check(&language).unwrap().to_baseline().write(package.path("known")).unwrap();
    let build = |grammar: &str| {
        fs::write(package.path("sum.y"), grammar).unwrap();
        package.build(|build| build.baseline(package.path("known")))
    };
    assert_eq!(build(AMBIGUOUS).unwrap(), ["rerun-if-changed=sum.y", "rerun-if-changed=known"]);
    assert!(build(&AMBIGUOUS.replace("| N", "| sum '*' sum | N")).is_err());
    assert!(build(PLAIN).unwrap()[2].ends_with("matches no finding"));
}

#[test]
fn a_lexer_s_warnings_are_passed_on() {
    let package = Package::with(&[("sum.y", PLAIN), ("sum.l", "%%\n[a-z] ;\nx ;\n")]);
    let told = package.build(|build| build).unwrap();
    assert!(told[2].starts_with("warning=sum.l:3:1: this pattern can never match"), "{told:?}");
    assert!(told[3].starts_with("warning=sum.y:1:8: token N has no pattern"), "{told:?}");
    let error = package.build(|build| build.on_warning(Response::Deny)).unwrap_err();
    assert!(error.to_string().contains("sum.l:3:1"));
}

#[test]
fn a_mistake_or_a_limit_names_its_cause() {
    let package = Package::with(&[("sum.y", "%%\nsum: term ;\n")]);
    assert!(package.build(|build| build).unwrap_err().to_string().contains("sum.y:2:6"));
    let package = Package::with(&[("sum.y", PLAIN)]);
    let error = package.build(|build| build.loader(Loader::new().max_states(2))).unwrap_err();
    assert!(error.to_string().contains("max_states"));
    let error = package.build(|build| build.lexer("missing.l")).unwrap_err();
    assert!(error.to_string().contains("cannot read `missing.l`"));
}

#[test]
fn two_grammars_cannot_have_one_output_and_folders_are_made() {
    let package = Package::with(&[("sum.y", PLAIN)]);
    fs::create_dir(package.path("other")).unwrap();
    fs::write(package.path("other/sum.y"), "%%\nother: 'x' ;\n").unwrap();
    let other = || Build::new(package.path("other/sum.y"));
    package.build(|build| build).unwrap();
    let error = package.build(|_| other()).unwrap_err().to_string();
    assert!(error.contains("sum.y` and `") && error.contains("other/sum.y` would both"), "{error}");
    assert!(fs::read_to_string(package.path("sum.rs")).unwrap().contains("Plus"));

    package.build(|_| other().output("made/here/sum.rs")).unwrap();
    assert!(package.path("made/here/sum.rs").is_file());
}

#[test]
fn no_parser_is_generated_from_a_guess_at_its_lexer() {
    let lexer = "%%\n[0-9]+ { if (wanted) return N; }\n";
    let package = Package::with(&[("sum.y", PLAIN), ("sum.l", lexer)]);
    let error = package.build(|build| build.on_warning(Response::Allow)).unwrap_err().to_string();
    assert!(error.contains("error: this may give N or no token") && error.contains("sum.l:2:8"));
    assert!(!package.path("sum.rs").exists());
}
