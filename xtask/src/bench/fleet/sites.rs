//! A library and its sites in a temporary folder, and the programs that update them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use itertools::Itertools;
use serde_json::Value;
use tempfile::TempDir;

use super::library::files_in;
use crate::bench::programs::Cost;

const FOLDERS: usize = 20;

/// A site's folder is made when it is needed, from hard links to the library's files, which no
/// program writes through. Its inventory is cut from the library's.
pub(super) struct Fleet {
    pub(super) ldic: PathBuf,
    root: TempDir,
    pub(super) files: Vec<(String, u64)>,
    /// For each site, whether it holds each file, and the folders that it wants unless it wants all.
    pub(super) holds: Vec<Vec<bool>>,
    pub(super) wants: Vec<Vec<String>>,
}

pub(super) fn number(report: &Value, key: &str) -> Result<u64> {
    report[key].as_u64().with_context(|| format!("there is no {key} in {report}"))
}

/// A figure of each site in what `pack` reports.
pub(super) fn of_sites(report: &Value, key: &str) -> Result<Vec<u64>> {
    report["sites"].as_array().into_iter().flatten().map(|site| number(site, key)).collect()
}

impl Fleet {
    /// With no library yet.
    pub(super) fn new(ldic: &Path) -> Result<Self> {
        let (files, holds, wants) = Default::default();
        Ok(Self { ldic: ldic.into(), root: tempfile::tempdir()?, files, holds, wants })
    }

    pub(super) fn root(&self) -> &Path {
        self.root.path()
    }

    /// Runs a line of the shell in its folder.
    pub(super) fn shell(&self, line: &str, cost: &mut Cost) -> Result<String> {
        cost.measure(self.root(), "sh".as_ref(), &["-c", line])
    }

    pub(super) fn size_of(&self, name: &str) -> Result<u64> {
        Ok(self.root().join(name).metadata()?.len())
    }

    /// Makes a library with these names and contents, dealt round its folders.
    pub(super) fn fill(
        &mut self,
        files: impl Iterator<Item = Result<(String, Vec<u8>)>>,
    ) -> Result<()> {
        for (number, file) in files.enumerate() {
            let ((name, bytes), folder) =
                (file?, self.root().join(format!("library/d{}", number % FOLDERS)));
            fs::create_dir_all(&folder)?;
            fs::write(folder.join(format!("{number}-{name:.200}")), bytes)?;
        }
        self.list()
    }

    /// Takes what is in the folder `library`.
    pub(super) fn list(&mut self) -> Result<()> {
        self.files = files_in(&self.root().join("library"))?;
        Ok(())
    }

    pub(super) fn library_bytes(&self) -> u64 {
        self.files.iter().map(|file| file.1).sum()
    }

    /// Makes so many sites, which hold each file with this chance and want so many folders, or all.
    pub(super) fn scatter(&mut self, sites: usize, chance: f64, folders: Option<usize>) {
        let mut rng = Rng::with_seed(2);
        self.holds =
            (0..sites).map(|_| self.files.iter().map(|_| rng.f64() < chance).collect()).collect();
        let mut wants = || {
            rng.choose_multiple(0..FOLDERS, folders.unwrap_or(0))
                .iter()
                .map(|folder| format!("d{folder}"))
                .collect()
        };
        self.wants = (0..sites).map(|_| wants()).collect();
    }

    /// The files that a site wants and does not hold.
    pub(super) fn lacked(&self, site: usize) -> impl Iterator<Item = &(String, u64)> {
        let wants = &self.wants[site];
        let is_wanted = move |path: &str| {
            wants.is_empty() || wants.iter().any(|folder| path.split('/').next() == Some(folder))
        };
        self.files
            .iter()
            .zip(&self.holds[site])
            .filter(move |(file, holds)| !**holds && is_wanted(&file.0))
            .map(|file| file.0)
    }

    pub(super) fn reset(&self) -> Result<()> {
        (0..self.wants.len()).try_for_each(|site| self.reset_site(site))
    }

    pub(super) fn reset_site(&self, site: usize) -> Result<()> {
        let (library, folder) = (self.root().join("library"), self.root().join(format!("s{site}")));
        self.shell(&format!("rm -rf s{site}"), &mut Cost::default())?;
        for ((path, _), &holds) in self.files.iter().zip(&self.holds[site]) {
            fs::create_dir_all(folder.join(path).parent().context("a file is in a folder")?)?;
            if holds {
                fs::hard_link(library.join(path), folder.join(path))?;
            }
        }
        // Otherwise a contestant would share the disk with the write-back of the one before.
        self.shell("sync", &mut Cost::default()).map(drop)
    }

    pub(super) fn ldic(&self, arguments: &str, cost: &mut Cost) -> Result<Value> {
        let arguments = arguments.split_whitespace().chain(["--json"]).collect_vec();
        Ok(serde_json::from_str(&cost.measure(self.root(), &self.ldic, &arguments)?)?)
    }

    /// Writes each site's inventory, and gives their names.
    pub(super) fn inventories(&self) -> Result<String> {
        self.ldic("inventory library -o all.json", &mut Cost::default())?;
        let all: Value = serde_json::from_slice(&fs::read(self.root().join("all.json"))?)?;
        let listed = all["files"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|file| (file["path"].as_str(), file.to_string()));
        let listed: std::collections::HashMap<_, _> = listed.collect();
        let lines = self.files.iter().map(|file| &listed[&Some(&file.0[..])][..]).collect_vec();
        for (site, (holds, wants)) in self.holds.iter().zip(&self.wants).enumerate() {
            let files = lines
                .iter()
                .zip(holds)
                .filter(|line| *line.1)
                .map(|line| *line.0)
                .collect_vec()
                .join(",");
            let (version, folders, wants) =
                (&all["version"], &all["folders"], Value::from(&wants[..]));
            let text = format!(
                r#"{{"format":"ldic-inventory","version":{version},"name":"s{site}","wants":{wants},"folders":{folders},"files":[{files}]}}"#
            );
            fs::write(self.root().join(format!("s{site}.json")), text)?;
        }
        Ok((0..self.holds.len()).map(|site| format!("s{site}.json")).join(" "))
    }

    pub(super) fn pack(&self, arguments: &str) -> Result<(Value, Cost)> {
        let mut cost = Cost::default();
        self.shell("sync", &mut Cost::default())?;
        Ok((self.ldic(&format!("pack library {arguments} -o bundle"), &mut cost)?, cost))
    }

    /// Updates a site afresh, and checks the result.
    pub(super) fn unpack(&self, site: usize, bundle: &str, cost: &mut Cost) -> Result<Value> {
        self.reset_site(site)?;
        let done = self.ldic(&format!("unpack {bundle} --site s{site} --into s{site}"), cost)?;
        self.check(site).map(|()| done)
    }

    pub(super) fn rsync(&self, site: usize, flags: &str, cost: &mut Cost) -> Result<String> {
        let mut folders =
            self.wants[site].iter().map(|folder| format!("library/{folder}")).collect_vec();
        folders.extend(self.wants[site].is_empty().then(|| "library/".into()));
        self.shell(&format!("rsync -a {flags} {} s{site}/", folders.join(" ")), cost)
    }

    /// Has rsync confirm by checksum that a site has all that it wants.
    pub(super) fn check(&self, site: usize) -> Result<()> {
        let changes =
            self.rsync(site, "--checksum --dry-run --itemize-changes", &mut Cost::default())?;
        let wrong = changes.lines().find(|line| !line.starts_with('.'));
        ensure!(wrong.is_none(), "site {site} is not up to date: {wrong:?}");
        Ok(())
    }
}
