//! Time, memory, states and solver calls of `caesar verify`, beside `--strict` as the baseline.
//!
//! `cargo bench --bench verification [-- NAME...]` prints Markdown tables; `docs/performance.md`
//! holds the current ones.

mod families;
mod measure;

use std::path::{Path, PathBuf};

use measure::{Measurement, measure};

/// Each optimisation, and a workload on which it pays.
const ABLATIONS: [(&str, &str); 8] = [
    ("sharing", "majority 31"),
    ("pruning", "resend 40"),
    ("joining", "clamps 10"),
    ("summaries", "digits 20"),
    ("quantifier-elimination", "examples"),
    ("boolification", "examples"),
    ("bound-cases", "rejection 7"),
    ("case-analysis", "resend-refuted 20"),
];

struct Workload {
    name: String,
    path: PathBuf,
    verifies: bool,
}

impl Workload {
    fn run(&self, flags: &[&str]) -> Option<Measurement> {
        measure(&self.path, flags, self.verifies)
    }
}

fn workloads(folder: &Path) -> Vec<Workload> {
    let mut all = Vec::new();
    for family in families::FAMILIES {
        for &size in family.sizes {
            let path = folder.join(format!("{}-{size}.heyvl", family.name));
            std::fs::write(&path, (family.generate)(size)).expect("a writable temporary folder");
            all.push(Workload {
                name: format!("{} {size}", family.name),
                path,
                verifies: family.verifies,
            });
        }
    }
    let examples = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"))
        .expect("the examples");
    let copies = folder.join("examples");
    std::fs::create_dir(&copies).expect("a writable temporary folder");
    for example in examples.flatten().filter(|entry| entry.path().is_file()) {
        std::fs::copy(example.path(), copies.join(example.file_name()))
            .expect("a readable example");
    }
    all.push(Workload { name: "examples".into(), path: copies, verifies: true });
    all
}

fn time(measurement: Option<&Measurement>) -> String {
    measurement.map_or(format!("> {} s", measure::LIMIT_SECONDS), |measured| {
        format!("{:.0} ms", measured.seconds * 1000.0)
    })
}

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut workloads = workloads(folder.path());
    workloads.retain(|workload| {
        wanted.is_empty() || wanted.iter().any(|name| workload.name.starts_with(name))
    });

    println!(
        "| workload | time | memory | states | Z3 calls | `--strict` time | its states |\n| --- |{}",
        " --: |".repeat(6)
    );
    for workload in &workloads {
        let (default, strict) = (workload.run(&[]), workload.run(&["--strict"]));
        let counts = default.as_ref().map_or("| |".into(), |run| {
            format!("{} MB | {} | {}", run.megabytes, run.states, run.solver_calls)
        });
        let strict_states = strict.as_ref().map(|run| run.states.to_string()).unwrap_or_default();
        println!(
            "| {} | {} | {counts} | {} | {strict_states} |",
            workload.name,
            time(default.as_ref()),
            time(strict.as_ref())
        );
    }

    println!("\n| switched off | workload | with | without |\n| --- | --- | --: | --: |");
    let switches = ABLATIONS.map(|(name, workload)| (name, workload, vec!["--without", name]));
    let others = [
        ("second core", "library 10000", vec!["--jobs", "1"]),
        ("warnings", "examples", vec!["--no-sanity-checks"]),
    ];
    for (name, workload, flags) in switches.into_iter().chain(others) {
        if let Some(found) = workloads.iter().find(|candidate| candidate.name == workload) {
            println!(
                "| {name} | {workload} | {} | {} |",
                time(found.run(&[]).as_ref()),
                time(found.run(&flags).as_ref())
            );
        }
    }
}
