//! Times two parsers on one job, and keeps their ratio.

use std::fmt::Debug;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use criterion::{Criterion, SamplingMode};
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

/// How long the entrants of a race take turns, after criterion has run each alone.
const TURNS: Duration = Duration::from_secs(5);

struct Runner<'e, T> {
    name: &'e str,
    run: &'e mut dyn FnMut() -> (Duration, T),
    best: Duration,
    summary: Option<T>,
}

impl<T> Runner<'_, T> {
    fn lap(&mut self) -> Duration {
        let (time, summary) = (self.run)();
        (self.best, self.summary) = (self.best.min(time), Some(summary));
        time
    }
}

/// The races so far.
pub struct Races {
    criterion: Criterion,
    rows: Vec<String>,
}

impl Races {
    /// Takes criterion's arguments, such as a filter, from the command line.
    pub fn from_args() -> Self {
        let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
        let criterion = brief.measurement_time(Duration::from_secs(2)).configure_from_args();
        Self { criterion, rows: Vec::new() }
    }

    /// Checks that both entrants build the same tree, and records how many times as fast as the peer
    /// the first is. Each counts with its best run, the one that other load disturbed least.
    pub fn run<T: Debug + PartialEq>(
        &mut self,
        job: &str,
        target: Option<f64>,
        entrants: [Entrant<'_, T>; 2],
    ) {
        let mut group = self.criterion.benchmark_group(job);
        group.sampling_mode(SamplingMode::Flat);
        let mut runners =
            entrants.map(|(name, run)| Runner { name, run, best: Duration::MAX, summary: None });
        for runner in &mut runners {
            group.bench_function(runner.name, |bencher| {
                bencher.iter_custom(|laps| (0..laps).map(|_| runner.lap()).sum());
            });
        }
        let [ours, theirs] = &mut runners;
        if ours.summary.is_none() || theirs.summary.is_none() {
            return;
        }
        // Taking turns lets both see the same spells of quiet.
        let began = Instant::now();
        while began.elapsed() < TURNS {
            ours.lap();
            theirs.lap();
        }
        let peer = theirs.name;
        assert_eq!(ours.summary, theirs.summary, "{job}: {peer} built another tree");
        let [time, peer_time] = [ours, theirs].map(|runner| runner.best.as_secs_f64() * 1e3);
        let ratio = peer_time / time;
        let verdict = match target {
            Some(target) if ratio >= target => format!("{target:.2}, met"),
            Some(target) => format!("{target:.2}, MISSED"),
            None => String::new(),
        };
        self.rows.push(format!(
            "| {job} | {time:.1} | {peer} {peer_time:.1} | {ratio:.2} | {verdict} |"
        ));
    }

    /// Prints the table of ratios.
    pub fn finish(self) {
        println!(
            "\n| Job | Onetree, CPU ms | Peer, CPU ms | Times as fast | Target |\n|---|---|---|---|---|"
        );
        self.rows.iter().for_each(|row| println!("{row}"));
    }
}
