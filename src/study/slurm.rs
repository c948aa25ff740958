//! A study as a Slurm job array, with a job that merges its shards.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::file::quoted;
use super::{Plan, Shard};
use crate::error::Error;
use crate::output::write_atomically;

/// The cores that Slurm granted to the job.
const THREADS: &str = r#"--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}""#;

/// The two jobs, with their scripts and the study already written to `OUT/slurm/`.
#[derive(Debug)]
pub(crate) struct Jobs {
    /// Absent if every shard has finished.
    array: Option<Job>,
    merge: Job,
    /// Where the scripts and logs are.
    pub folder: PathBuf,
    pub shards_to_run: usize,
}

#[derive(Debug)]
struct Job {
    options: Vec<String>,
    path: String,
    script: String,
}

impl Jobs {
    /// `options` are the user's own, for both jobs.
    pub fn prepare(
        plan: &Plan,
        out: &Path,
        shards: u32,
        options: &[String],
    ) -> Result<Self, Error> {
        let is_ours = |option: &&String| {
            ["-a", "--array", "--wrap"]
                .iter()
                .any(|ours| option.starts_with(ours))
        };
        if let Some(option) = options.iter().find(is_ours) {
            return Err(Error::input(format!(
                "{option} cannot be passed on: harqsim makes the array, with --shards tasks"
            )));
        }
        let out = std::path::absolute(out).map_err(|cause| Error::io("find", out, cause))?;
        let program = std::env::current_exe()
            .map_err(|cause| Error::failure(format!("cannot find this program: {cause}")))?;
        let folder = out.join("slurm");
        let shard_folder = |shard: Shard| {
            out.join("shards")
                .join(format!("{}-of-{shards}", shard.index()))
        };
        let word = |path: &Path| text_of(path).map(quoted);

        // Jobs read a copy, named by its content, so that editing the study changes none that waits.
        let text = plan.to_text();
        let study = folder.join(format!(
            "study-{:08x}.json",
            crc32fast::hash(text.as_bytes())
        ));
        write_atomically(&study, text.as_bytes())?;
        let job = |name: &str, id: &str, command: String| -> Result<Job, Error> {
            let path = folder.join(format!("{name}.sh"));
            let script = format!(
                "#!/bin/sh\nset -eu\ncd {}\nexec {} {command} {THREADS}\n",
                word(&out)?,
                word(&program)?
            );
            write_atomically(&path, script.as_bytes())?;
            let defaults = [
                format!("--job-name=harqsim-{name}"),
                format!("--output={}", log_pattern(text_of(&folder)?, name, id)),
                "--open-mode=append".to_owned(),
                "--requeue".to_owned(),
            ];
            Ok(Job {
                options: [&defaults, options].concat(),
                path: text_of(&path)?.to_owned(),
                script,
            })
        };
        let run = format!(
            "run {} --reproduced-by {} \\\n  --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" \
             --out \"shards/$SLURM_ARRAY_TASK_ID-of-{shards}\"",
            word(&study)?,
            quoted(&plan.command)
        );
        let mut array = job("shard", "%A_%a", run)?;
        let parts: Vec<_> = (0..shards)
            .map(|index| format!("shards/{index}-of-{shards}"))
            .collect();
        let merge = job("merge", "%j", format!("merge {} --out .", parts.join(" ")))?;

        let unfinished =
            Shard::all(shards).filter(|&shard| !shard.is_finished(plan, &shard_folder(shard)));
        let tasks: Vec<_> = unfinished.map(|shard| shard.index().to_string()).collect();
        array.options.push(format!("--array={}", tasks.join(",")));
        Ok(Self {
            array: (!tasks.is_empty()).then_some(array),
            merge,
            folder,
            shards_to_run: tasks.len(),
        })
    }

    /// The scripts, each under the command that submits it.
    pub fn listing(&self) -> String {
        let mut listing = String::new();
        if let Some(array) = &self.array {
            listing += &format!("# array=$({})\n{}\n", array.command_line(""), array.script);
        }
        let dependency = self
            .array
            .as_ref()
            .map(|_| format!("{} ", dependency("\"${array%%;*}\"")));
        listing
            + &format!(
                "# {}\n{}",
                self.merge.command_line(&dependency.unwrap_or_default()),
                self.merge.script
            )
    }

    /// Returns the id of the array, if one was needed, and of the merge job.
    pub fn submit(&self) -> Result<(Option<String>, String), Error> {
        let array = self
            .array
            .as_ref()
            .map(|array| array.submit(None))
            .transpose()?;
        let merge = self
            .merge
            .submit(array.as_deref().map(dependency))
            .map_err(|error| match &array {
                Some(id) => Error::failure(format!(
                    "{error}; the array is job {id}, so submit again when it has ended"
                )),
                None => error,
            })?;
        Ok((array, merge))
    }
}

/// sbatch expands `%` in a log's path, unless the path has a backslash; then all tasks share a log.
fn log_pattern(folder: &str, name: &str, id: &str) -> String {
    match folder.contains('\\') {
        true => format!("{}/{name}.log", folder.replace('\\', r"\\")),
        false => format!("{}/{name}-{id}.log", folder.replace('%', "%%")),
    }
}

/// Even after a failed shard: the merge job then names it, where `afterok` would wait for ever.
fn dependency(array: &str) -> String {
    format!("--dependency=afterany:{array}")
}

impl Job {
    fn command_line(&self, dependency: &str) -> String {
        let options: Vec<_> = self.options.iter().map(|option| quoted(option)).collect();
        format!(
            "sbatch --parsable {} {dependency}{}",
            options.join(" "),
            quoted(&self.path)
        )
    }

    fn submit(&self, dependency: Option<String>) -> Result<String, Error> {
        let mut sbatch = Command::new("sbatch");
        sbatch
            .arg("--parsable")
            .args(&self.options)
            .args(dependency)
            .arg(&self.path);
        let output = sbatch.stderr(Stdio::inherit()).output().map_err(|cause| {
            Error::failure(format!(
                "cannot run sbatch: {cause}; --print shows the scripts without it"
            ))
        })?;
        // The answer is `ID` or `ID;CLUSTER`.
        let answer = String::from_utf8_lossy(&output.stdout);
        let id = answer
            .lines()
            .last()
            .and_then(|line| line.trim().split(';').next());
        match id.filter(|id| output.status.success() && id.parse::<u64>().is_ok()) {
            Some(id) => Ok(id.to_owned()),
            None => Err(Error::failure(format!(
                "sbatch did not take {} ({})",
                self.path, output.status
            ))),
        }
    }
}

fn text_of(path: &Path) -> Result<&str, Error> {
    let refuse = || {
        Error::input(format!(
            "{} cannot be written in a script; use a path in UTF-8",
            path.display()
        ))
    };
    path.to_str().ok_or_else(refuse)
}
