//! Times two parsers on one job, and prints their ratio.

use std::env;
use std::fmt::Debug;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use wait4::Wait4;

/// A name, and a run that gives its CPU time and a summary of its tree.
pub type Entrant<'e, T> = (&'e str, &'e mut dyn FnMut() -> (Duration, T));

/// The result of some work, after the CPU time that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = ThreadTime::now();
    let result = work();
    (start.elapsed(), result)
}

/// The CPU time and the output of a command, which must succeed.
pub fn run_process(command: &mut Command) -> (Duration, String) {
    let mut child = command.stdout(Stdio::piped()).spawn().expect("the program starts");
    let mut output = String::new();
    child.stdout.take().expect("a pipe").read_to_string(&mut output).expect("text");
    let used = child.wait4().expect("the program ends");
    assert!(used.status.success(), "{command:?} failed");
    (used.rusage.utime + used.rusage.stime, output)
}

/// Entrants take turns for this long, and at least this often.
const TURNS: (Duration, usize) = (Duration::from_secs(4), 5);

/// Prints a row for each race.
pub struct Races {
    /// If there are any, a job runs only if its name holds one.
    filters: Vec<String>,
}

impl Races {
    /// Takes filters from the command line, and prints the head of the table.
    pub fn from_args() -> Self {
        println!("| Job | Onetree | Peer | Times as fast | Target |\n|---|---|---|---|---|");
        Self { filters: env::args().skip(1).filter(|word| !word.starts_with("--")).collect() }
    }

    /// Whether a job is to run.
    pub fn wants(&self, job: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| job.contains(filter))
    }

    /// Checks that both entrants build the same tree, and prints how many times as fast as the peer
    /// the first is. Taking turns lets both see the same spells of quiet, and each counts with its
    /// best run.
    pub fn run<T: Debug + PartialEq>(
        &mut self,
        job: &str,
        target: Option<f64>,
        [(_, ours), (peer, theirs)]: [Entrant<'_, T>; 2],
    ) {
        if !self.wants(job) {
            return;
        }
        let (began, mut turns, mut best) = (Instant::now(), 0, [Duration::MAX; 2]);
        while began.elapsed() < TURNS.0 || turns < TURNS.1 {
            let [(time, tree), (peer_time, peer_tree)] = [ours(), theirs()];
            assert_eq!(tree, peer_tree, "{job}: {peer} built another tree");
            (turns, best) = (turns + 1, [best[0].min(time), best[1].min(peer_time)]);
        }
        let [time, peer_time] = best.map(|time| time.as_secs_f64() * 1e3);
        let ratio = peer_time / time;
        let verdict = target.map_or(String::new(), |it| verdict(&format!("{it:.2}"), ratio >= it));
        println!("| {job} | {time:.1} ms | {peer} {peer_time:.1} ms | {ratio:.2} | {verdict} |");
    }

    /// Prints the most memory that a command holds, which GNU time measures. This process's own
    /// peak would count for a child of its own.
    pub fn weigh(&mut self, job: &str, most_megabytes: f64, command: impl FnOnce() -> Command) {
        if !self.wants(job) {
            return;
        }
        let (command, mut timer) = (command(), Command::new("time"));
        timer.args(["-f", "%M", "-o", "/dev/stdout"]).arg(command.get_program());
        let (_, kilobytes) = run_process(timer.args(command.get_args()));
        let megabytes = kilobytes.trim().parse::<f64>().expect("a number") * 1024.0 / 1e6;
        let verdict = verdict(&format!("{most_megabytes} MB"), megabytes <= most_megabytes);
        println!("| {job} | {megabytes:.0} MB | | | {verdict} |");
    }
}

fn verdict(target: &str, is_met: bool) -> String {
    format!("{target}, {}", if is_met { "met" } else { "MISSED" })
}
