use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ldic_code::Rational;
use ldic_fleet::{Inventory, Packer};

use crate::bundle::{self, classified, working};
use crate::input::Source;
use crate::progress;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  ldic pack library north.json south.json -o update.bundle
  ldic pack library sites/*.json --locality 1.5 -o update.bundle";

/// Make one bundle that brings every site up to date with a library of files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Pack {
    /// The folder with the files as they should be
    library: PathBuf,
    /// What `ldic inventory` wrote at each site
    #[arg(value_name = "SITE.json", required = true)]
    sites: Vec<PathBuf>,
    /// Let a site read up to R times what it lacks, if that shortens the bundle
    #[arg(long, value_name = "R", default_value = "1", allow_negative_numbers = true)]
    locality: Rational,
    /// The file to write the bundle to
    #[arg(short, long, value_name = "BUNDLE")]
    output: PathBuf,
}

impl Pack {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let inputs: Vec<_> = self.sites.iter().map(PathBuf::as_path).collect();
        let output = session.output_beside_json(&self.output, &inputs)?.probed()?;
        ensure!(
            !output.is_within(&self.library),
            "{} is inside the library: write it elsewhere",
            self.output.display()
        );
        let bundle = working(session, |work| {
            let mut packer = Packer::new(&self.library, work).map_err(classified)?;
            for path in inputs {
                packer
                    .add_site(&read(path, session)?)
                    .with_context(|| path.display().to_string())?;
            }
            let plan = || packer.plan(&session.solver(), &self.locality);
            let plan = progress::during("finding a code".into(), plan).map_err(classified)?;
            output.write_at_offsets(|file| plan.write(file).map_err(classified))
        })?;
        bundle::print(&bundle, &format!("Packed {}", self.output.display()), session)
    }
}

fn read(path: &Path, session: &Session) -> Result<Inventory> {
    Source::open(path, session)?.parse(|text| Ok(Inventory::from_json(text)?))
}
