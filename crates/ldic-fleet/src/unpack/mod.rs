//! Bringing a site's folder up to date.
//!
//! ```text
//! survey the folder → choose a state → fetch and decode → check → commit
//! ```

mod changes;
mod commit;
mod goal;
mod holdings;
mod profile;
mod record;
mod report;
mod run;
mod stage;
mod supply;
mod update;
mod workspace;

use std::path::Path;

use self::commit::Folder;
use self::goal::Goal;
use self::record::Records;
pub use self::report::{Shortfall, Unpacked};
use self::run::Run;
pub use self::update::Update;
use self::workspace::Earlier;
use crate::bundle::{self, Contents};
use crate::error::Result;
use crate::payload::Payload;
use crate::tree::{self, Detail, Tree};
use crate::{Error, Source, Work, ways};

/// Brings the folder of the site of this name up to date, with the defaults of an [`Update`].
pub fn unpack(source: &mut Source, site: &str, folder: &Path, work: &Work) -> Result<Unpacked> {
    Update { site: Some(site.into()), ..Update::new(folder) }.run(source, work)
}

impl Update {
    /// Makes the folder a copy of all that its site wants of the library, reading only the site's
    /// share of the bundle. Success means that every such file has been checked by its content.
    ///
    /// If that cannot be done, nothing changes, and the error is [`Error::Incomplete`]. Whenever it
    /// is cut short, each file is wholly old or wholly new, and running it again finishes the job.
    pub fn run(&self, source: &mut Source, work: &Work) -> Result<Unpacked> {
        self.check_base()?;
        // A broadcast may be long in coming, and the folder is free until then.
        let locked = source.is_at_hand().then(|| Folder::lock(&self.folder)).transpose()?;
        let mut contents = bundle::open(source)?;
        let folder = locked.map_or_else(|| Folder::lock(&self.folder), Ok)?;
        let record = self.check_age(&*contents, source)?;
        let share = contents.share(self.site.as_deref(), source)?;

        let (mut here, mut earlier) = (Tree::default(), Earlier::default());
        here.path.clone_from(&self.folder);
        if let Some(Folder { top, path, .. }) = &folder {
            here = Tree::read(top.clone(), path, Detail::Hash, work)?;
            earlier = Earlier::read(top, path, contents.hash(), work)?;
        }
        let survey = |base: &Path| Tree::read(tree::open_folder(base)?, base, Detail::Hash, work);
        let base = self.base.as_deref().map(survey).transpose()?;
        let side = base.as_ref().unwrap_or(&here);

        let choose = || profile::choose(self.site.as_deref(), side, (&*contents, &share), source);
        let number = earlier.begun.map_or_else(choose, Ok)?;
        let profile = contents.profile(number, source)?;
        let goal = Goal::new(&share.index, profile, side, || contents.unchanged(source))?;
        let payload = Payload::new(source, share.payload.clone());
        ways::check(&share.index, payload.length())
            .map_err(|reason| payload.source.malformed(reason))?;

        let (contents, index) = (&*contents, &share.index);
        let run = Run {
            update: self,
            contents,
            index,
            goal: &goal,
            profile: number,
            here: &here,
            side,
            earlier: &earlier,
            record,
            work,
        };
        run.finish(folder, payload)
            .map(|done| Unpacked { is_checked_whole: share.is_whole, ..done })
    }

    fn check_base(&self) -> Result<()> {
        let Some(base) = &self.base else { return Ok(()) };
        match (record::real(base), record::real(&self.folder)) {
            (Ok(old), Ok(new)) if old.starts_with(&new) || new.starts_with(&old) => {
                Err(Error::Input(format!(
                    "the base {} is to stay as it is, so it must be apart from {}",
                    base.display(),
                    self.folder.display()
                )))
            }
            _ => Ok(()),
        }
    }

    /// For a trusted bundle, the records and the time that they are to have once it is taken.
    fn check_age(
        &self,
        contents: &dyn Contents,
        source: &Source,
    ) -> Result<Option<(Records, u64)>> {
        let Some(signed_at) = contents.signed_at() else { return Ok(None) };
        let records = Records::new(self.records.as_deref())?;
        records.check_outside(&self.folder)?;
        let mut newest = signed_at;
        for folder in [&self.folder].into_iter().chain(&self.base) {
            newest = newest.max(records.newest(folder)?);
            if newest > signed_at && !self.allows_older {
                return Err(Error::Refused(format!(
                    "{source} was signed before a bundle that {} has taken: --allow-older goes back to it",
                    folder.display()
                )));
            }
        }
        Ok(Some((records, newest)))
    }
}
