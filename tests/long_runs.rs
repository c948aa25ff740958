//! The `run`, `check` and `merge` commands as a user meets them: killed, interrupted and split.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use tempfile::TempDir;

const STUDY: &str = r#"{
    "radio": {"k1": [2, 3, 4, 5, 6], "cells": [{"count": 2, "tdd": "DDDDU"}]},
    "run": {"slots": 300000},
    "sweep": {"pdcch.miss_rate": [0.05, 0.1], "radio.dai_bits": [2, 3]},
    "plots": {"defaults": false}
}"#;

/// A folder with `study.json` in it.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::write(desk.path("study.json"), STUDY).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn start(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_harqsim"));
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path());
        command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    fn expect(&self, status: i32, arguments: &str) -> Output {
        let output = self.start(arguments).wait_with_output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments}: {}",
            stderr(&output)
        );
        output
    }

    /// Starts a run into `out` that is far from its end when this returns, with new work saved.
    fn start_and_let_save(&self, out: &str) -> Child {
        let before = bytes_under(&self.path(out).join("store"));
        let run = self.start(&format!("run study.json --out {out} --set run.slots=1e10"));
        let started = Instant::now();
        while bytes_under(&self.path(out).join("store")) <= before
            && started.elapsed().as_secs() < 60
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        run
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn assert_undisturbed(&self, out: &str) {
        self.expect(0, "run study.json --threads 1");
        for file in ["results.csv", "results.json"] {
            assert!(
                self.read(&format!("{out}/{file}")) == self.read(&format!("results/study/{file}")),
                "{file}"
            );
        }
    }
}

fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn bytes_under(path: &Path) -> u64 {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flatten()
            .map(|entry| bytes_under(&entry.path()))
            .sum(),
        Err(_) => path.metadata().map_or(0, |file| file.len()),
    }
}

#[test]
fn a_run_killed_three_times_ends_as_an_undisturbed_one() {
    let desk = Desk::new();
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..3 {
        let mut run = desk.start_and_let_save("killed");
        std::thread::sleep(Duration::from_millis(rng.random_range(0..100)));
        run.kill().unwrap();
        assert!(!run.wait().unwrap().success());
    }
    desk.expect(0, "run study.json --out killed --threads 3");
    desk.assert_undisturbed("killed");
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_partial_results_and_a_busy_folder_is_refused() {
    let desk = Desk::new();
    let run = desk.start_and_let_save("out");
    let second = desk
        .start("run study.json --out out")
        .wait_with_output()
        .unwrap();
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", run.id())])
        .status()
        .unwrap();
    assert_eq!(run.wait_with_output().unwrap().status.code(), Some(130));
    assert!(second.status.code() == Some(1) && stderr(&second).contains("in use"));
    assert_eq!(desk.read("out/results.csv").matches(",partial,").count(), 4);
    assert!(
        desk.read("out/report.html")
            .to_lowercase()
            .contains("partial")
    );
}

#[test]
fn three_shards_merge_into_an_undisturbed_run() {
    let desk = Desk::new();
    for shard in [0, 2] {
        desk.expect(
            0,
            &format!("run study.json --shard {shard}/3 --out {shard}"),
        );
    }
    assert!(stderr(&desk.expect(2, "merge 2 0 --out merged")).contains("shard 1/3 is missing"));
    desk.expect(0, "merge 2 0 --out merged --partial");
    assert!(desk.read("merged/results.csv").contains(",partial,"));
    desk.expect(0, "run study.json --shard 1/3 --out 1");
    desk.expect(2, "merge 2 0 1 0 --out merged");
    desk.expect(0, "merge 2 0 1 --out merged");
    desk.assert_undisturbed("merged");

    fs::remove_dir_all(desk.path("1/store")).unwrap();
    assert!(stderr(&desk.expect(0, "merge 0 1 2 --out mended")).contains("lost some batches"));
    desk.assert_undisturbed("mended");
}

#[test]
fn the_checked_study_gives_the_same_table_with_what_ifs_marked() {
    let desk = Desk::new();
    let checked = desk.expect(0, "check study.json --set run.slots=2e4 --json");
    fs::write(desk.path("whole.json"), checked.stdout).unwrap();
    desk.expect(0, "run whole.json");
    let run = desk.expect(0, "run study.json --set run.slots=2e4");
    let table = desk.read("results/study/results.csv");
    assert_eq!(desk.read("results/whole/results.csv"), table);
    assert!(table.starts_with("pdcch.miss_rate,radio.dai_bits,codebook_error,codebook_error_low,"));
    let marked: Vec<_> = table
        .lines()
        .map(|row| row.contains("not standard"))
        .collect();
    assert_eq!(marked, [false, false, true, false, true]);
    assert!(stderr(&run).contains("not standard"));
    desk.expect(0, "codebook results/study/cases/row-3-size_mismatch-1.json");
}

#[test]
fn bad_input_writes_nothing() {
    let desk = Desk::new();
    for arguments in [
        "missing.json",
        "study.json --set pdsch.bler=2",
        "study.json --threads 0",
        "study.json --shard 3/3",
    ] {
        desk.expect(2, &format!("run {arguments} --out out"));
    }
    assert!(!desk.path("out").exists());
}

#[test]
fn the_published_schemas_are_current() {
    for kind in ["study", "case"] {
        let file = format!("schema/{kind}.schema.json");
        let published =
            fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(&file)).unwrap();
        let generated = Desk::new().expect(0, &format!("schema {kind}")).stdout;
        assert!(
            published.replace('\r', "").as_bytes() == generated,
            "run: cargo run -- schema {kind} > {file}"
        );
    }
}
