//! A library and its sites in a temporary folder, and the programs that update them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use itertools::Itertools;
use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

use crate::bench::programs::Cost;

const FOLDERS: usize = 20;

/// Each site's folder is made afresh from hard links to a pristine one, which neither program
/// writes through. So fifty sites take no more room than one.
pub(super) struct Fleet {
    pub(super) ldic: PathBuf,
    root: TempDir,
    /// For each site, the folders that it wants, unless it wants all.
    pub(super) wants: Vec<Vec<String>>,
}

pub(super) struct Packed {
    pub(super) report: Value,
    pub(super) inventory: Cost,
    pub(super) pack: Cost,
}

pub(super) fn number(report: &Value, key: &str) -> Result<u64> {
    report[key].as_u64().with_context(|| format!("there is no {key} in {report}"))
}

fn link(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to.parent().context("a file is in a folder")?)?;
    Ok(fs::hard_link(from, to)?)
}

impl Fleet {
    pub(super) fn new(ldic: &Path, sites: usize) -> Result<Self> {
        Ok(Self { ldic: ldic.into(), root: tempfile::tempdir()?, wants: vec![Vec::new(); sites] })
    }

    pub(super) fn root(&self) -> &Path {
        self.root.path()
    }

    fn pristine(&self, site: usize) -> PathBuf {
        self.root().join(format!("pristine/s{site}"))
    }

    /// Makes a library of copies of the files. Each site has those that it `holds`.
    pub(super) fn share(
        &self,
        files: &[(PathBuf, u64)],
        holds: impl Fn(&mut Rng) -> bool,
    ) -> Result<()> {
        let (library, mut rng) = (self.root().join("library"), Rng::with_seed(2));
        (0..FOLDERS)
            .try_for_each(|folder| fs::create_dir_all(library.join(format!("d{folder}"))))?;
        for (number, (source, _)) in files.iter().enumerate() {
            let name = source.file_name().unwrap_or_default().to_string_lossy();
            let path = format!("d{}/{number}-{name:.200}", number % FOLDERS);
            fs::copy(source, library.join(&path))?;
            for site in (0..self.wants.len()).filter(|_| holds(&mut rng)) {
                link(&library.join(&path), &self.pristine(site).join(&path))?;
            }
        }
        Ok(())
    }

    /// Makes a library of one file, which each site has with up to 100 bytes different somewhere.
    pub(super) fn share_edited(&self, content: &[u8], rng: &mut Rng) -> Result<()> {
        let write = |folder: PathBuf, bytes: &[u8]| {
            fs::create_dir_all(&folder).and_then(|()| fs::write(folder.join("file"), bytes))
        };
        for site in 0..self.wants.len() {
            let (mut older, at) = (content.to_vec(), rng.usize(..content.len() - 100));
            older.splice(at..at + 100, (0..rng.usize(1..100)).map(|_| rng.u8(..)));
            write(self.pristine(site), &older)?;
        }
        Ok(write(self.root().join("library"), content)?)
    }

    pub(super) fn want_some_folders(&mut self, count: usize) {
        let mut rng = Rng::with_seed(3);
        for wants in &mut self.wants {
            wants
                .extend(rng.choose_multiple(0..FOLDERS, count).iter().map(|own| format!("d{own}")));
        }
    }

    pub(super) fn reset(&self) -> Result<()> {
        (0..self.wants.len()).try_for_each(|site| self.reset_site(site))
    }

    pub(super) fn reset_site(&self, site: usize) -> Result<()> {
        let (pristine, folder) = (self.pristine(site), self.root().join(format!("s{site}")));
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        for entry in WalkDir::new(&pristine).into_iter().filter_ok(|own| own.file_type().is_file())
        {
            let path = entry?.into_path();
            link(&path, &folder.join(path.strip_prefix(&pristine)?))?;
        }
        Ok(())
    }

    fn ldic(&self, arguments: &[&str], cost: &mut Cost) -> Result<Value> {
        let arguments = [arguments, &["--json"]].concat();
        Ok(serde_json::from_str(&cost.measure(self.root(), &self.ldic, &arguments)?)?)
    }

    pub(super) fn pack(&self, locality: &str) -> Result<Packed> {
        let (mut inventory, mut pack) = Default::default();
        let outputs = (0..self.wants.len()).map(|site| format!("s{site}.json")).collect_vec();
        for (site, (wants, output)) in self.wants.iter().zip(&outputs).enumerate() {
            let folder = format!("pristine/s{site}");
            let mut arguments = vec!["inventory", &folder, "-o", output];
            arguments.extend(wants.iter().flat_map(|want| ["--want", want]));
            self.ldic(&arguments, &mut inventory)?;
        }
        let mut arguments = vec!["pack", "--locality", locality, "-o", "bundle", "library"];
        arguments.extend(outputs.iter().map(String::as_str));
        Ok(Packed { report: self.ldic(&arguments, &mut pack)?, inventory, pack })
    }

    pub(super) fn unpack(
        &self,
        site: usize,
        bundle: &str,
        flags: &[&str],
        cost: &mut Cost,
    ) -> Result<Value> {
        let name = format!("s{site}");
        self.ldic(&[&["unpack", bundle, "--site", &name, "--into", &name], flags].concat(), cost)
    }

    pub(super) fn rsync(&self, site: usize, flags: &[&str], cost: &mut Cost) -> Result<String> {
        let mut folders = self.wants[site].iter().map(|own| format!("library/{own}")).collect_vec();
        folders.extend(self.wants[site].is_empty().then(|| "library/".into()));
        folders.push(format!("s{site}/"));
        let arguments =
            ["-a"].iter().chain(flags).copied().chain(folders.iter().map(String::as_str));
        cost.measure(self.root(), "rsync".as_ref(), &arguments.collect_vec())
    }

    /// What rsync sends to all sites, as it would over a network, and the size of the files that it
    /// updates anywhere.
    pub(super) fn rsync_all(&self) -> Result<(u64, u64)> {
        self.reset()?;
        let flags = ["--no-whole-file", "--stats", "--no-human-readable", "--out-format=%i %l %n"];
        let (mut sent, mut files) = (0, BTreeMap::new());
        for site in 0..self.wants.len() {
            for line in self.rsync(site, &flags, &mut Cost::default())?.lines() {
                if let Some(bytes) = line.strip_prefix("Total bytes sent: ") {
                    sent += bytes.parse::<u64>()?;
                } else if let Some((_, bytes, name)) = line.splitn(3, ' ').collect_tuple()
                    && line.starts_with(">f")
                {
                    files.insert(name.to_owned(), bytes.parse::<u64>()?);
                }
            }
        }
        Ok((sent, files.values().sum()))
    }

    /// Has rsync confirm by checksum that a site has all that it wants.
    pub(super) fn check(&self, site: usize) -> Result<()> {
        let flags = ["--checksum", "--dry-run", "--itemize-changes"];
        let changes = self.rsync(site, &flags, &mut Cost::default())?;
        let wrong = changes.lines().find(|line| !line.starts_with('.'));
        ensure!(wrong.is_none(), "site {site} is not up to date: {wrong:?}");
        Ok(())
    }
}
