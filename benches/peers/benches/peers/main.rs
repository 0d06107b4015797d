//! Onetree beside its peers. `benches/run` builds and downloads what this needs.

mod generated;
mod real;
mod repair;
mod tables;

use onetree_peers::Races;

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

fn main() {
    let mut races = Races::from_args();
    real::run(&mut races);
    tables::run(&mut races);
    generated::run(&mut races);
    repair::run(&mut races);
}
